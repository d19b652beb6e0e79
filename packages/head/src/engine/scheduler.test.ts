import { afterEach, beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { ADA, CHAT, createServices } from "../../../../tests/support/services.ts";
import { Scheduler } from "./scheduler.ts";

const HOUR_MS = 3_600_000;
const NOON = Date.parse("2027-01-04T12:00:00Z");

beforeEach(() => {
  vi.useFakeTimers({ now: NOON, toFake: ["Date", "setTimeout", "clearTimeout", "performance"] });
});
afterEach(() => {
  vi.useRealTimers();
});

async function setUp(timer) {
  const { store, platforms, log } = await createServices();
  const scheduler = new Scheduler(store, platforms, log);
  onTestFinished(() => scheduler.stop());
  const invocation = { command: "ping", args: {} };
  await store.timers.add({ chat: CHAT, sender: ADA, isPrivate: true, invocation, timezone: "UTC", ...timer });
  return { store, platforms, scheduler, fired: () => store.inbox.unfinished() };
}

it("puts a timer's command in the inbox when it is due, as its owner's input", async () => {
  const { store, fired } = await setUp({ dueAt: NOON + 10_000 });
  await vi.advanceTimersByTimeAsync(9000);
  expect(await fired()).toEqual([]);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await fired()).toMatchObject([{ chat: CHAT, sender: ADA, content: { invocation: { command: "ping" } } }]);
  expect(await store.timers.all()).toEqual([]);
});

it("runs a repeating timer once for all the times that it missed", async () => {
  const { store, fired } = await setUp({ dueAt: NOON - 5 * HOUR_MS, cron: "0 * * * *" });
  await vi.advanceTimersByTimeAsync(1000);
  expect(await fired()).toHaveLength(1);
  expect(await store.timers.all()).toMatchObject([{ dueAt: NOON + HOUR_MS }]);
});

it("notices within 30 seconds that the computer has slept past a timer", async () => {
  const { fired } = await setUp({ dueAt: NOON + 8 * HOUR_MS });
  await vi.advanceTimersByTimeAsync(1000);
  vi.setSystemTime(NOON + 9 * HOUR_MS);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(await fired()).toHaveLength(1);
});

it("drops the timer of someone who is no longer admitted", async () => {
  const { store, fired } = await setUp({ dueAt: NOON, cron: "0 * * * *", sender: { id: "p:9", name: "Eve" } });
  await vi.advanceTimersByTimeAsync(1000);
  expect([await fired(), await store.timers.all()]).toEqual([[], []]);
});

it("leaves a timer to the head that serves its chat", async () => {
  const { platforms, scheduler, fired } = await setUp({ dueAt: NOON + 1000 });
  platforms[0].isServedElsewhere = true;
  await vi.advanceTimersByTimeAsync(5000);
  expect(await fired()).toEqual([]);
  platforms[0].isServedElsewhere = false;
  scheduler.catchUp();
  await vi.advanceTimersByTimeAsync(1000);
  expect(await fired()).toHaveLength(1);
});
