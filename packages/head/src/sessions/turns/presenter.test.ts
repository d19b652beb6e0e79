import type { TurnEvent } from "@farhand/protocol";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { ORDINARY_SHAPES } from "../../../../../tests/support/markdown-shapes.ts";
import {
  maskSecret,
  PRINTERS,
  type Printer,
  SECRET,
  startPresenting,
  stepOf,
  storeWithTurn,
} from "../../../../../tests/support/presenting.ts";
import type { Outgoing } from "../../chat/adapter.ts";
import { PLAIN, printMessage } from "../../chat/markdown/print.ts";
import { OutboxParts } from "../../db/repositories/outbox.ts";

const STYLES = ["buffer", "append", "batch", "timer"] as const;

function useSimulatedClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance", "Date"] });
  onTestFinished(() => {
    vi.useRealTimers();
    vi.restoreAllMocks();
  });
}

const textsOf = (messages: Map<string, Outgoing>) =>
  [...messages.values()].map((message) => message.file?.name ?? printMessage(message, PLAIN, String));

/** What is masked, measured and handed to the store, when every step of a turn is drawn. */
async function workFor(steps: number, printer: Printer, style: (typeof STYLES)[number], asks: boolean) {
  const work = { masked: 0, measured: 0, stored: 0 };
  const want = vi.spyOn(OutboxParts.prototype, "want");
  const { store, add } = await storeWithTurn(style);
  const fits = (message: Outgoing) => {
    work.measured += JSON.stringify(message).length;
    return printer.fits(message);
  };
  const redact = (text: string) => {
    work.masked++;
    return text;
  };
  const chat = await startPresenting(store, { ...printer, fits }, { redact });
  for (let step = 0; step < steps; step++) {
    for (const events of stepOf(step, { asks })) await add(events);
    await vi.advanceTimersByTimeAsync(1000);
  }
  await add([{ type: "result" }]);
  await vi.advanceTimersByTimeAsync(1000);
  expect(
    textsOf(chat.messages)
      .join()
      .match(/step\d+\.py/g),
  ).toHaveLength(steps);
  for (const [, , parts] of want.mock.calls) for (const { content } of parts) work.stored += content.length;
  want.mockRestore();
  await chat.stop();
  return work;
}

describe("a turn with a sentence between tool calls", () => {
  const SMALL_MESSAGES: Printer = {
    print: String,
    fits: (message) => printMessage(message, PLAIN, String).length <= 1000,
  };

  it.each([
    ...STYLES.map((style) => ({ name: style, printer: SMALL_MESSAGES, style, asks: false })),
    { name: "approvals", printer: SMALL_MESSAGES, style: "buffer", asks: true },
    { name: "a terminal", printer: PRINTERS.Terminal, style: "append", asks: false },
  ] as const)("costs twice the work for twice the steps, with $name", async ({ printer, style, asks }) => {
    useSimulatedClock();
    const short = await workFor(80, printer, style, asks);
    const long = await workFor(160, printer, style, asks);
    for (const kind of ["masked", "measured", "stored"] as const) {
      expect(long[kind], kind).toBeLessThanOrEqual(2.4 * short[kind]);
    }
  });

  it("is redrawn at the platform's pace, and not for each sentence", async () => {
    useSimulatedClock();
    const { store, add } = await storeWithTurn();
    await startPresenting(store, PRINTERS.GitHub);
    const want = vi.spyOn(OutboxParts.prototype, "want");
    for (let step = 0; step < 100; step++) {
      await add(stepOf(step).flat());
      await vi.advanceTimersByTimeAsync(20);
    }
    expect(want.mock.calls.length).toBeLessThan(10);
  });

  it("is replayed in transactions of a bounded size", async () => {
    const { store, add } = await storeWithTurn();
    await add([...Array.from({ length: 150 }, (_, step) => stepOf(step, { asks: true })).flat(2), { type: "result" }]);
    const want = vi.spyOn(OutboxParts.prototype, "want");
    onTestFinished(() => want.mockRestore());
    const chat = await startPresenting(store, PRINTERS.Telegram);
    await vi.waitFor(async () => expect(await chat.isSettled()).toBe(true), { timeout: 60_000 });
    expect(chat.messages.size).toBe(301);
    const written = new Set<string>();
    for (const [, , parts] of want.mock.calls) {
      expect(parts.filter(({ key }) => !written.has(key)).length).toBeLessThanOrEqual(50);
      for (const { key } of parts) written.add(key);
    }
  });
});

it("leaves the messages that a new head would make, whatever happened and failed on the way", async () => {
  useSimulatedClock();
  const moves = fc.array(
    fc.constantFrom("words", "block", "tool", "fail", "ask", "answer", "wait", "fault", ...STYLES),
    { maxLength: 30, size: "max" },
  );
  const printer: Printer = { print: String, fits: (message) => printMessage(message, PLAIN, String).length <= 260 };
  await fc.assert(
    fc.asyncProperty(moves, async (chosen) => {
      const live = await storeWithTurn();
      const chat = await startPresenting(live.store, printer);
      const events: TurnEvent[] = [];
      const last = { block: 0, tool: 0, ask: 0 };
      for (const [nth, move] of [...chosen, "end"].entries()) {
        if (move in last) last[move] = nth;
        const event: TurnEvent | undefined = {
          words: { type: "partial", blockId: `b${last.block}`, content: `${nth} ${SECRET} **and so on, ` },
          tool: stepOf(nth)[0][1],
          fail: { type: "tool_result", toolUseId: `step${last.tool}`, content: "", isError: true },
          ask: stepOf(nth, { asks: true })[1][0],
          answer: stepOf(last.ask, { asks: true })[2][0],
          end: { type: "result" },
        }[move];
        if (event) await live.add([event]);
        if (event) events.push(event);
        if (STYLES.includes(move)) await live.store.chats.setToolDisplay("chat:1", move);
        if (move === "fault") vi.spyOn(OutboxParts.prototype, "want").mockRejectedValueOnce(new Error("disk full"));
        await vi.advanceTimersByTimeAsync(move === "wait" ? 2000 : 1);
      }
      vi.restoreAllMocks();
      const replay = await storeWithTurn((await live.store.chats.get("chat:1")).toolDisplay);
      await replay.add(events);
      const fresh = await startPresenting(replay.store, printer);
      await vi.advanceTimersByTimeAsync(60_000);
      const shown = ({ messages }: typeof chat) =>
        textsOf(messages)
          .map((text) => text.replace(/Done · \d+ s/, ""))
          .sort();
      expect(shown(chat)).toEqual(shown(fresh));
      expect(maskSecret(shown(chat).join())).toBe(shown(chat).join());
      await Promise.all([chat.stop(), fresh.stop()]);
    }),
    { numRuns: 40 },
  );
});

it("lets other work run while it draws a large reply", async () => {
  const { store, add } = await storeWithTurn();
  await add([{ type: "text", blockId: "b", content: ORDINARY_SHAPES.list(40_000) }, { type: "result" }]);
  let time = 0;
  let rounds = 0;
  const roundsSeen = new Set<number>();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
  const fits = (message: Outgoing) => {
    time += 100;
    roundsSeen.add(rounds);
    setImmediate(() => rounds++);
    return PRINTERS.Telegram.fits(message);
  };
  const chat = await startPresenting(store, { ...PRINTERS.Telegram, fits });
  await vi.waitFor(() => expect(chat.messages.size).toBeGreaterThan(0), { timeout: 60_000 });
  expect(roundsSeen.size).toBe(time / 100);
});

it("sends a long plan to a terminal as one message, with its buttons", async () => {
  useSimulatedClock();
  const { store, add } = await storeWithTurn();
  const { messages } = await startPresenting(store, PRINTERS.Terminal);
  await add([{ type: "request", requestId: "r", request: { kind: "plan", plan: "A step.\n\n".repeat(120) } }]);
  await vi.advanceTimersByTimeAsync(100);
  expect([...messages.values()].map(({ asks, body }) => [asks, body.length])).toEqual([[true, 121]]);
});

it("does not read again, at each start, a turn that ended after its chat had left", async () => {
  const { store, add } = await storeWithTurn();
  await store.sessions.detach("chat:1");
  await add([{ type: "text", blockId: "b", content: "the answer" }, { type: "result" }]);
  const first = await startPresenting(store, PRINTERS.Telegram);
  await vi.waitFor(() => expect(textsOf(first.messages)).toEqual(["calm-otter has finished."]));
  await first.stop();
  expect(await store.turns.sessionsToPresent()).toEqual([]);

  await store.sessions.attach("s", "chat:1");
  const second = await startPresenting(store, PRINTERS.Telegram);
  await vi.waitFor(() => expect(textsOf(second.messages).join()).toContain("the answer"));
});
