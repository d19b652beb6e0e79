import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import { KeyedWorkQueue } from "./keyed-work-queue.ts";

const DAY_MS = 24 * 60 * 60 * 1000;

it("waits for work that is due in 30 days, which is more than one timer can hold", async () => {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const dueAt = Date.now() + 30 * DAY_MS;
  const work = vi.fn(async () => (Date.now() < dueAt ? dueAt - Date.now() : undefined));
  new KeyedWorkQueue(work, pino({ enabled: false })).wake("check");
  await vi.advanceTimersByTimeAsync(1000);
  expect(work).toHaveBeenCalledTimes(1);
  await vi.advanceTimersByTimeAsync(30 * DAY_MS);
  expect(work).toHaveLastResolvedWith(undefined);
});
