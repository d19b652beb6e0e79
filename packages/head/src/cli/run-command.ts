import { randomUUID } from "node:crypto";
import { text as readAll } from "node:stream/consumers";
import { showHidden } from "../chat/reply.ts";
import { UserError } from "../lib/errors.ts";
import type { Args } from "../lib/invocation.ts";
import type { TerminalInput, TerminalMessage, TurnReport } from "../platforms/terminal/wire.ts";
import { HeadClient } from "./head-client.ts";
import { MessagePrinter } from "./message-printer.ts";
import { askLine } from "./terminal.ts";

const EXIT_CODES = { result: 0, error: 1, interrupted: 130 } as const;

export interface RunOptions {
  readonly configFile: string | undefined;
  readonly start: Args;
  /** `-` reads it from standard input. */
  readonly prompt: string;
  readonly json: boolean;
}

/** One turn in a new session. Only the answer goes to standard output. */
export async function runTurn({ configFile, start, prompt: given, json }: RunOptions): Promise<number> {
  const prompt = given === "-" ? await readAll(process.stdin) : given;
  if (prompt.trim() === "") {
    throw new UserError("bad_arguments", { message: "The prompt is empty.", next: "Say what the agent should do." });
  }
  const run = new Run(configFile);
  await run.client.open();
  try {
    const turn = await run.complete(start, prompt);
    const outcome = turn?.outcome ?? (run.interrupted ? "interrupted" : "error");
    const error =
      outcome === "error" ? (turn?.error ?? { reason: "not_started", message: run.errors.join("\n") }) : undefined;
    if (json) console.log(JSON.stringify({ text: "", ...turn, outcome, error, declined: run.declined }));
    else if (turn?.text) console.log(process.stdout.isTTY ? showHidden(turn.text) : turn.text);
    if (turn) await run.client.say({ kind: "command", command: "exit", args: {} });
    return EXIT_CODES[outcome];
  } finally {
    await run.client.close();
  }
}

class Run {
  readonly client: HeadClient;
  readonly errors: string[] = [];
  declined = 0;
  interrupted = false;
  private readonly transcript = new MessagePrinter(false);
  private readonly canAsk = process.stdin.isTTY === true && process.stderr.isTTY === true;
  private readonly requests = new Map<string, TerminalMessage>();
  private wantsWords = false;
  private lastError: TerminalMessage | undefined;

  constructor(configFile: string | undefined) {
    this.client = new HeadClient({
      configFile,
      chat: `run-${randomUUID()}`,
      colour: false,
      onMessage: (message) => this.hear(message),
    });
    process.on("SIGINT", () => this.interrupt()).on("SIGTERM", () => this.interrupt());
  }

  /** Returns nothing when the prompt never became a turn. */
  async complete(start: Args, prompt: string): Promise<TurnReport | undefined> {
    await this.client.say({ kind: "command", command: "start", args: start });
    // As for a new host key, which a person can accept.
    while (this.canAsk && this.lastError?.buttons.length) {
      const choice = await this.ask();
      if (choice?.kind !== "button") break;
      this.lastError = undefined;
      await this.client.say(choice);
    }
    if (this.lastError || this.interrupted) return undefined;
    let turn = await this.client.say({ kind: "text", text: prompt, literal: true });
    while (turn && !turn.outcome) turn = await this.client.say(this.interrupted ? undefined : await this.answer());
    return turn;
  }

  private hear(message: TerminalMessage): void {
    if (message.asks) this.requests.set(message.ref, message);
    else if (this.requests.delete(message.ref)) this.transcript.remove(message.ref);
    if (message.isError) {
      this.lastError = message;
      this.errors.push(message.blocks.join(" ").replace(/^⚠️ /, ""));
    }
    if (message.asks || message.isError) {
      process.stderr.write(this.transcript.take(this.canAsk ? message : { ...message, buttons: [] }));
    }
  }

  private async answer(): Promise<TerminalInput | undefined> {
    if (this.canAsk) {
      const choice = await this.ask();
      if (choice?.kind !== "text" || this.wantsWords) {
        // Some buttons ask for the answer in words, which is then the next line.
        const buttons = [...this.requests.values()].flatMap((request) => request.buttons);
        this.wantsWords = buttons.some(
          ({ id, asksFor }) => asksFor && choice?.kind === "button" && id === choice.buttonId,
        );
        return choice;
      }
      console.error("Give the number of a choice.");
      return undefined;
    }
    const [request] = this.requests.values();
    const decline = request?.buttons.find(({ stance }) => stance === "decline");
    if (!decline) return undefined;
    this.declined++;
    console.error("Declined, as nobody is here to ask. `--mode auto` allows every command and edit.\n");
    return { kind: "button", buttonId: decline.id };
  }

  /** Returns nothing when the person gives up instead. */
  private async ask(): Promise<TerminalInput | undefined> {
    const line = await askLine();
    if (line !== undefined) return this.transcript.read(line);
    this.interrupt();
    return undefined;
  }

  private interrupt(): void {
    if (this.interrupted) process.exit(EXIT_CODES.interrupted);
    this.interrupted = true;
    this.client.say({ kind: "command", command: "stop", args: {} }).catch(() => {});
  }
}
