import { setImmediate } from "node:timers/promises";

/** A long computation, which yields wherever it may be paused. */
export type Pausable<Result> = Generator<undefined, Result, undefined>;

const SLICE_MS = 15;

/** For where nothing may be awaited, as in a transaction. */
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

/** For after work that cannot pause, so that what follows it does not lengthen the same stall. `began` is monotonic. */
export async function yieldIfSlow(began: number): Promise<void> {
  if (performance.now() - began > SLICE_MS) await yieldToEventLoop();
}

/** Resolves once timers and sockets have been served. */
export async function yieldToEventLoop(): Promise<void> {
  // From a socket's callback, the first of these comes before any timer or other socket.
  await setImmediate();
  await setImmediate();
}
