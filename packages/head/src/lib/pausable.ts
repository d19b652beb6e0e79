import { setImmediate } from "node:timers/promises";

/** A long computation, which yields wherever it may be paused. */
export type Pausable<Result> = Generator<undefined, Result, undefined>;

const SLICE_MS = 15;

/** Runs it to the end without pausing, for places where nothing may be awaited, such as a transaction. */
export function runAtOnce<Result>(work: Pausable<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Gives the event loop a turn every few milliseconds. Short work is not delayed. */
export async function runInSlices<Result>(work: Pausable<Result>): Promise<Result> {
  let pauseAt = performance.now() + SLICE_MS;
  for (;;) {
    const step = work.next();
    if (performance.now() > pauseAt) {
      await yieldToEventLoop();
      pauseAt = performance.now() + SLICE_MS;
    }
    if (step.done) return step.value;
  }
}

/**
 * Call it after work that cannot pause, so that the next work does not lengthen the same stall. `began` is monotonic.
 */
export async function yieldIfSlow(began: number): Promise<void> {
  if (performance.now() - began > SLICE_MS) await yieldToEventLoop();
}

/** Resolves once timers and sockets have been served. */
export async function yieldToEventLoop(): Promise<void> {
  // When called from a socket's callback, the first `setImmediate` resolves before any timer or other socket is served.
  await setImmediate();
  await setImmediate();
}
