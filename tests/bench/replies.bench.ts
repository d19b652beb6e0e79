import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { it, onTestFinished, vi } from "vitest";
import { PageFeed } from "../../packages/head/src/http/page-feed.ts";
import { toRedactedJson } from "../../packages/head/src/lib/secrets.ts";
import type { TurnEvent } from "../../packages/protocol/src/index.ts";
import { ORDINARY_SHAPES, PATHOLOGICAL_SHAPES, randomShapes } from "../support/markdown-shapes.ts";
import { maskSecret, PRINTERS, type Printer, startPresenting, stepOf, storeWithTurn } from "../support/presenting.ts";
import { cpuMicrosecondsOf } from "../support/processes.ts";
import { sendJson, startHttp } from "../support/stage.ts";
import { standInMethods } from "./event-source.ts";
import { report } from "./figures.ts";
import { prints, startBot } from "./setup.ts";
import { watchStalls } from "./stalls.mjs";

const MOST_STALL_MS = 250;
/** Just under what is parsed, so that it is the most work. */
const SIZE = 59_000;
const STEPS = [250, 500, 1000];
const SHAPES = Object.entries({ ...ORDINARY_SHAPES, ...PATHOLOGICAL_SHAPES, ...randomShapes(10, 1) });

const said = (content: string, blockId = "b"): TurnEvent => ({ type: "text", blockId, content });
const END: TurnEvent = { type: "result" };

/** Turns that are large in other ways than one block's shape. */
const LARGE_TURNS: Record<string, () => TurnEvent[]> = {
  "10 MB of words": () => [said(ORDINARY_SHAPES["one paragraph"](10e6))],
  "10 MB of log": () => [said(ORDINARY_SHAPES.log(10e6))],
  "20 tables": () => Array.from({ length: 20 }, (_, index) => said(ORDINARY_SHAPES.table(SIZE), `b${index}`)),
  "1,000 stored approvals": () => Array.from({ length: 1000 }, (_, step) => stepOf(step, { asks: true })).flat(2),
};

function reportStalls(figure: string, stalls: Map<string, number>) {
  const sorted = [...stalls].sort((a, b) => b[1] - a[1]);
  const longest = sorted.slice(0, 3).map(([name, ms]) => `${Math.round(ms)} ms (${name})`);
  report(figure, longest.join(", "), "", `at most ${MOST_STALL_MS} ms`, sorted[0][1] <= MOST_STALL_MS);
}

async function reportSteps(figure: string, cpuMsFor: (steps: number) => Promise<number>) {
  const times: number[] = [];
  for (const steps of STEPS) times.push(Math.round(await cpuMsFor(steps)));
  const ratio = times[2] / times[0];
  report(figure, `${times.join(", ")} ms`, "", `${ratio.toFixed(1)}× for 4× the steps, of at most 5×`, ratio <= 5);
}

/** The built head, with Telegram's emulator on one side, and a stand-in daemon that says what it is given on the other. */
async function startScriptedHead() {
  let stream: ServerResponse | undefined;
  let seq = 0;
  let newest = { sessionId: "", turnId: "" };
  let onStart = () => {};
  const emit = (events: readonly object[]) => {
    const lines = events.map((event) => JSON.stringify({ ...event, ...newest, seq: ++seq, at: Date.now() }));
    stream?.write(lines.map((line, index) => `id: a:${seq - lines.length + index + 1}\ndata: ${line}\n\n`).join(""));
  };
  const methods = {
    ...standInMethods("", () => seq),
    "session.enqueue"({ sessionId, messageId }) {
      newest = { sessionId, turnId: `t${seq}` };
      emit([{ type: "turn_start", messageId, mode: "code" }]);
      onStart();
      return { turnId: newest.turnId, duplicate: false };
    },
  };
  const http = await startHttp(({ body }, response) => {
    if (body.method === "events.subscribe") {
      stream = response.writeHead(200, { "content-type": "text/event-stream" });
      stream.write('data: {"type":"caught_up","openTurns":[]}\n\n');
    } else sendJson(response, 200, { jsonrpc: "2.0", id: 1, result: methods[body.method](body.params) });
  });
  const pings = setInterval(() => stream?.write('data: {"type":"ping"}\n\n'), 10_000);
  onTestFinished(() => {
    clearInterval(pings);
    http.close();
    vi.unstubAllEnvs();
  });
  vi.stubEnv("HEAD_OPTIONS", `${process.env.HEAD_OPTIONS ?? ""} --import=${import.meta.resolve("./stalls.mjs")}?head`);
  const bot = await startBot({ box: { address: http.address, token: "any" } });
  let person = 0;
  return {
    emit,
    cpuMs: () => cpuMicrosecondsOf(bot.head.child.pid) / 1000,
    /** Of the newest turn's chat. */
    shows: (wanted: RegExp) => bot.shows(person, wanted),
    async startTurn() {
      await bot.ask(++person, "/start box /project", /Started/);
      const started = new Promise<void>((resolve) => {
        onStart = resolve;
      });
      await Promise.all([started, bot.write(person, "go")]);
    },
    async takeLongestStall() {
      const printed = prints(bot.head, /stall \S+\n/);
      bot.head.child.kill("SIGUSR2");
      await printed;
      return Number(/stall (\S+)/.exec(bot.head.output.stdout)?.[1]);
    },
  };
}

it("replies in the built head", async () => {
  const head = await startScriptedHead();
  const stalls = new Map<string, number>();
  const endings: Promise<string>[] = [];
  await head.takeLongestStall();
  for (const [name, shape] of SHAPES) {
    const text = shape(SIZE);
    await head.startTurn();
    const begun = head.shows(/./);
    endings.push(head.shows(/Done/));
    head.emit([{ type: "partial", blockId: "b", content: text.slice(0, SIZE / 2) }]);
    await begun;
    head.emit([said(text), END]);
    stalls.set(name, await head.takeLongestStall());
  }
  await Promise.all(endings);
  stalls.set("the last messages", await head.takeLongestStall());
  reportStalls(`Longest stall of the head, over ${SHAPES.length} shapes of 59 kB`, stalls);

  stalls.clear();
  for (const [name, events] of Object.entries(LARGE_TURNS)) {
    await head.startTurn();
    const shown = head.shows(name.includes("MB") ? /reply.md/ : /./);
    head.emit([...events(), END]);
    await shown;
    await sleep(2000);
    stalls.set(name, await head.takeLongestStall());
  }
  reportStalls("The same, for very large turns", stalls);
});

it("steps in the built head", async () => {
  const head = await startScriptedHead();
  const cpuMsFor = async (steps: number) => {
    await head.startTurn();
    const before = head.cpuMs();
    for (let step = 0; step < steps; step++) {
      head.emit(stepOf(step).flat());
      await sleep(10);
    }
    const done = head.shows(/Done/);
    head.emit([END]);
    await done;
    return head.cpuMs() - before;
  };
  await cpuMsFor(100);
  await reportSteps("CPU of the head for 250, 500 and 1,000 steps, 10 ms apart", cpuMsFor);
});

/** Stores each turn whole, and has `show` draw it. */
async function stallsOf(show: (store: Awaited<ReturnType<typeof storeWithTurn>>["store"]) => Promise<void>) {
  const watching = new AbortController();
  onTestFinished(() => watching.abort());
  const takeLongest = watchStalls(watching.signal);
  const turns = [
    ...SHAPES.map(([name, shape]) => ({ name, events: () => [said(shape(SIZE))] })),
    ...Object.entries(LARGE_TURNS).map(([name, events]) => ({ name, events })),
  ];
  const stalls = new Map<string, number>();
  for (const { name, events } of turns) {
    const { store, add } = await storeWithTurn();
    await add([...events(), END]);
    takeLongest();
    await show(store);
    stalls.set(name, takeLongest());
    await store.close();
  }
  return stalls;
}

it.each(Object.entries(PRINTERS))("replies on %s", async (name, printer) => {
  const stalls = await stallsOf(async (store) => {
    const chat = await startPresenting(store, printer);
    while (!(await chat.isSettled())) await sleep(5);
    await chat.stop();
  });
  reportStalls(`Longest stall on ${name}`, stalls);
});

it("replies on the dashboard", async () => {
  const stalls = await stallsOf(async (store) => {
    toRedactedJson(await new PageFeed(store, "s", undefined).next(), maskSecret);
  });
  reportStalls("Longest stall on the dashboard", stalls);
});

const STEP_CASES: { name: string; printer?: Printer; style?: "append" | "batch" | "timer"; asks?: boolean }[] = [
  { name: "buffer", printer: PRINTERS.Telegram },
  { name: "append", printer: PRINTERS.Telegram, style: "append" },
  { name: "batch", printer: PRINTERS.Telegram, style: "batch" },
  { name: "timer", printer: PRINTERS.Telegram, style: "timer" },
  { name: "approvals", printer: PRINTERS.Telegram, asks: true },
  { name: "terminal", printer: PRINTERS.Terminal },
  { name: "dashboard" },
];

it.each(STEP_CASES)("steps that are each drawn: $name", async ({ name, printer, style, asks }) => {
  await reportSteps(`CPU for 250, 500 and 1,000 steps that are each drawn: ${name}`, async (steps) => {
    // A simulated clock lets a second pass after each step, so that no redraw is skipped.
    vi.useFakeTimers();
    onTestFinished(() => {
      vi.useRealTimers();
    });
    const { store, add } = await storeWithTurn(style);
    const chat = printer && (await startPresenting(store, printer));
    const conversation = new PageFeed(store, "s", undefined);
    const before = cpuMicrosecondsOf(process.pid);
    for (let step = 0; step < steps; step++) {
      for (const events of stepOf(step, { asks })) {
        await add(events);
        await vi.advanceTimersByTimeAsync(500);
        if (!chat) toRedactedJson(await conversation.next(), maskSecret);
      }
    }
    await chat?.stop();
    return (cpuMicrosecondsOf(process.pid) - before) / 1000;
  });
});
