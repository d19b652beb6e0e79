import { setImmediate as yieldToEventLoop } from "node:timers/promises";

const SLICE_MS = 5;

/**
 * For many small synchronous steps, such as `lstat`, which would be several times slower with a promise each. It yields
 * to the event loop every few milliseconds.
 */
export async function forEachInSlices<T>(items: Iterable<T>, step: (item: T) => void): Promise<void> {
  let deadline = performance.now() + SLICE_MS;
  for (const item of items) {
    step(item);
    if (performance.now() < deadline) continue;
    await yieldToEventLoop();
    deadline = performance.now() + SLICE_MS;
  }
}
