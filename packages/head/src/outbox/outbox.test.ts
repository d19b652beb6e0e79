import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import { checkedText } from "../../../../tests/support/telegram-rules.ts";
import { type ChatAdapter, DeliveryError, type Outgoing } from "../chat/adapter.ts";
import { say } from "../chat/reply.ts";
import { Store } from "../db/store.ts";
import { Secret } from "../lib/secrets.ts";
import { TelegramAdapter } from "../platforms/telegram/adapter.ts";
import { toHtml } from "../platforms/telegram/html.ts";
import { TurnPresenter } from "../sessions/turns/presenter.ts";
import { Outbox } from "./outbox.ts";

const CHAT = "telegram:-5";

/** Telegram's own adapter for its pace and limits, on a simulated clock, with the group's rule in the place of HTTP. */
async function group() {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const log = pino({ enabled: false });
  const access = { allowed_users: [], allowed_chats: [], admin_users: [] };
  const state = { calls: [] as { at: number; text: string }[], messages: [] as string[], refusals: 0, closedUntil: 0 };
  const write = async (index: number, message: Outgoing) => {
    const isOver = state.calls.filter(({ at }) => at > performance.now() - 60_000).length >= 20;
    if (isOver) state.refusals++;
    if (isOver || performance.now() < state.closedUntil) {
      throw new DeliveryError("rate_limited", "429", Math.max(state.closedUntil - performance.now(), 1000));
    }
    state.messages[index] = checkedText({ text: toHtml(message), parse_mode: "HTML" });
    state.calls.push({ at: performance.now(), text: state.messages[index] });
    return String(index);
  };
  const adapter: ChatAdapter = Object.assign(new TelegramAdapter({ token: new Secret("1:a"), ...access }, log), {
    send: (_chat: string, message: Outgoing) => write(state.messages.length, message),
    edit: async (_chat: string, ref: string, message: Outgoing) => {
      await write(Number(ref), message);
    },
    typing: async () => {},
  });
  const store = await Store.open(":memory:");
  const platforms = [{ name: "telegram", adapter, access }];
  const outbox = new Outbox(store, platforms, { resolve: async (file) => file }, String, log);
  new TurnPresenter({ store, outbox, platforms, config: { tool_batch_size: 15 }, hooks: () => [], log });
  return { state, store, outbox };
}

async function openTurn(store: Store) {
  await store.sessions.add(
    {
      id: "s",
      name: "calm-otter",
      machine: "m",
      host: "h",
      conversation_id: null,
      path: "/",
      cli: "claude",
      mode: "code",
      model: null,
    },
    CHAT,
  );
  await store.sessions.attach("s", CHAT);
  const [session] = await store.sessions.all();
  const turn = await store.turns.addRemote(session, "t");
  await store.turns.addEvents(turn, [{ type: "turn_start", mode: "code" }]);
  return turn;
}

it("causes no 429 from a five-minute stream into a Telegram group, and keeps up with it", async () => {
  const { state, store } = await group();
  const turn = await openTurn(store);
  const words = Array.from({ length: 1500 }, (_, index) => `word${index}`);
  for (const word of words) {
    await store.turns.addEvents(turn, [{ type: "partial", blockId: "b", content: `${word} ` }]);
    await vi.advanceTimersByTimeAsync(200);
  }
  await store.turns.addEvents(turn, [{ type: "result" }]);
  await vi.advanceTimersByTimeAsync(100);
  expect(state.refusals).toBe(0);
  expect(state.calls.length).toBeGreaterThan(70);
  expect(state.messages.join(" ").match(/word\d+/g)).toEqual(words);
  expect(state.messages.at(-1)).toContain("✓ Done · 5 min");
});

it("sends a final answer first after a wait of minutes, and only the newest progress", async () => {
  const { state, outbox } = await group();
  const progress = (text: string) => outbox.show(CHAT, "other", { ...say(text), live: true });
  await progress("begun");
  await outbox.show(CHAT, "turn", { ...say("half"), live: true });
  await vi.advanceTimersByTimeAsync(10_000);
  state.closedUntil = performance.now() + 300_000;
  for (const text of ["stale", "newest"]) await progress(text).then(() => vi.advanceTimersByTimeAsync(60_000));
  await outbox.show(CHAT, "turn", say("final"));
  await vi.advanceTimersByTimeAsync(200_000);
  expect(state.calls.map(({ text }) => text)).toEqual(["begun", "half", "final", "newest"]);
});

it("goes on streaming after the clock is set back an hour", async () => {
  const { state, store } = await group();
  const turn = await openTurn(store);
  await store.turns.addEvents(turn, [{ type: "partial", blockId: "b", content: "before " }]);
  await vi.advanceTimersByTimeAsync(5000);
  vi.setSystemTime(Date.now() - 3_600_000);
  await store.turns.addEvents(turn, [{ type: "partial", blockId: "b", content: "after" }]);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(state.messages).toEqual([expect.stringContaining("before after")]);
});

it("shows that a silent turn is working after the clock is set back an hour", async () => {
  const { state, store } = await group();
  await openTurn(store);
  vi.setSystemTime(Date.now() - 3_600_000);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(state.messages).toEqual([expect.stringContaining("Working")]);
});
