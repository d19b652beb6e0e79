// A stand-in for the model APIs, on which the real agent CLIs run offline.
//
// The newest user message that holds a MOCK_ word is the script, one word to a line. Tool words run in order, one
// per request, and the closing reply quotes the last tool's result. Lines quoted with `> ` are not obeyed.
//
//   MOCK_SAY text          reply with this text; \n is a line break
//   MOCK_THINK             think first
//   MOCK_WORDS n [gates]   stream n numbered words, and stop at each gate, evenly spaced, until the test opens it
//   MOCK_HISTORY           reply with the model's name and the numbers of scripts and images in the conversation
//   MOCK_HTTP status       fail every request with this status; 400 says that the context is full
//   MOCK_RUN command       run a shell command
//   MOCK_WRITE path        create a file
//   MOCK_READ path         read a file
//   MOCK_ASK               ask which colour
//   MOCK_PLAN              propose a plan
//   MOCK_TOOL name json    call any tool
//   MOCK_TOGETHER          make all the tool calls at once
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { anthropic } from "./model/anthropic.ts";
import { chatCompletions } from "./model/chat-completions.ts";
import type { Body, Dialect, Reply, ToolCall } from "./model/dialect.ts";
import { gemini } from "./model/gemini.ts";
import { responses } from "./model/responses.ts";
import { sendJson } from "./stage.ts";

export interface ModelOptions {
  /** Gives a script to a prompt that has none. */
  improvise?(prompt: string): string;
  wordDelayMs?: number;
}

export const numberedWords = (count: number) => Array.from({ length: count }, (_, index) => `word${index}`).join(" ");

const ERRORS: Record<number, string> = { 401: "Incorrect API key provided.", 429: "Rate limit reached for requests." };

const wordsOf = (text: string) =>
  [...text.replace(/^> .*/gm, "").matchAll(/\bMOCK_([A-Z]+)\b[ \t]*(.*)/g)].map(([, word, arg]) => ({ word, arg }));
const anyTool = (arg: string): ToolCall[] => [
  { name: arg.split(" ")[0], input: JSON.parse(arg.slice(arg.indexOf(" "))) },
];

export async function startScriptedModel({ improvise, wordDelayMs = 0 }: ModelOptions = {}) {
  /** Each script, every time that a turn began with it. */
  const begun: string[] = [];
  const remembered: string[] = [];
  let lastRequest = "";
  const gates = new Map<string, { opened: Promise<void>; open(): void }>();
  const gate = (name: string) => {
    let open = () => {};
    const made = gates.get(name) ?? { opened: new Promise<void>((resolve) => (open = resolve)), open };
    gates.set(name, made);
    return made;
  };

  async function* speak(text: string, stops: string[] = []) {
    const words = text.split(/(?<= )/);
    for (const [position, word] of words.entries()) {
      const closed = stops.find((_, nth) => position === Math.floor((words.length * (nth + 1)) / (stops.length + 1)));
      if (closed) await gate(closed).opened;
      if (wordDelayMs) await sleep(wordDelayMs);
      yield word;
    }
  }

  function scriptIn(said: string | undefined) {
    if (said === undefined || wordsOf(said).length > 0) return said;
    return /^\s*[<[]/.test(said) ? undefined : improvise?.(said);
  }

  /** A number is the status to fail with. */
  function decide(dialect: Dialect, body: Body, path: string): Reply | number {
    const { model, hasTools, steps } = dialect.read(body, path);
    if (hasTools) lastRequest = JSON.stringify(body);
    const scripts = steps.map(({ said }) => scriptIn(said));
    const at = scripts.findLastIndex(Boolean);
    const later = steps.slice(at + 1);
    if (!hasTools || at < 0 || later.some(({ answered }) => answered)) {
      return { calls: [], words: speak("Hello from the mock.") };
    }

    const script = scripts[at] as string;
    const words = wordsOf(script.replace(/REMEMBERED(\d+)/g, (_all, index) => remembered[index]));
    const arg = (wanted: string) => words.find(({ word }) => word === wanted)?.arg;
    const results = later.flatMap(({ result }) => result ?? []);
    if (results.length === 0) begun.push(script);
    if (arg("HTTP")) return Number(arg("HTTP"));
    const think = arg("THINK") !== undefined && results.length === 0;
    const tools: ReturnType<Dialect["tools"]> = { ...dialect.tools(body), TOOL: anyTool };
    const calls = words.flatMap(({ word, arg }) => tools[word]?.(arg) ?? []).slice(results.length);
    if (calls.length > 0) return { think, calls: arg("TOGETHER") === undefined ? calls.slice(0, 1) : calls, words: [] };

    const [count, ...stops] = arg("WORDS")?.split(" ") ?? [];
    const history = `model=${model} prompts=${scripts.filter(Boolean).length} images=${steps.filter(({ image }) => image).length}`;
    const text =
      (count && numberedWords(Number(count))) ??
      (arg("HISTORY") === undefined ? undefined : history) ??
      arg("SAY")?.replaceAll("\\n", "\n") ??
      (arg("PLAN") === undefined ? undefined : dialect.planInWords) ??
      `Tool said: ${results.at(-1)?.slice(0, 400)}`;
    return { think, calls: [], words: speak(text, stops) };
  }

  async function respond(dialect: Dialect, body: Body, path: string, response: ServerResponse) {
    const move = decide(dialect, body, path);
    if (typeof move === "number") {
      // OpenCode has no setting for its retries, and waits as long as this says.
      if (dialect === chatCompletions) response.setHeader("retry-after-ms", 1);
      return sendJson(response, move, dialect.error(move, ERRORS[move] ?? "The server had an error."));
    }
    await dialect.write(response, move, body, path);
    response.end();
  }

  const server = createServer((request, response) => {
    const [path] = (request.url ?? "").split("?");
    const dialect = [anthropic, responses, gemini, chatCompletions].find((each) => each.path.test(path));
    if (request.method !== "POST" || !dialect) return sendJson(response, 404, {});
    json(request)
      .then((body) => respond(dialect, body, path, response))
      .catch(() => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    url,
    /** All that Claude Code needs to use this model, and to reach nothing else. */
    env: {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: "dummy-key",
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      DISABLE_AUTOUPDATER: "1",
    },
    timesBegun: (script: string) => begun.filter((each) => each.includes(script)).length,
    /** All that the model was last told in a turn, as JSON. */
    lastRequest: () => lastRequest,
    /** Returns a word that stands for a long text in a script, which then fits in one chat message. */
    remember: (text: string) => `REMEMBERED${remembered.push(text) - 1}`,
    openGate: (name: string) => gate(name).open(),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
