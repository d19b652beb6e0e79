import { setTimeout as sleep } from "node:timers/promises";

/** Node runs a timer with a longer delay at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** How long to wait after the `failures`-th failure in a row. The jitter keeps many retriers out of step. */
export function backOffMs(failures: number, { firstMs = 250, maxMs = 30_000 } = {}): number {
  return Math.min(firstMs * 2 ** (failures - 1), maxMs) * (0.75 + Math.random() / 4);
}

/** Sleeps, and resolves early without an error when the signal aborts. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(Math.min(ms, MAX_TIMER_MS), undefined, { signal }).catch(() => {});
}

/** Waits for `work`, but no longer than `ms`. */
export async function withTimeout<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  const timer = new AbortController();
  return Promise.race([work, pause(ms, timer.signal).then(() => undefined)]).finally(() => timer.abort());
}
