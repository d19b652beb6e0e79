import { setImmediate as yieldToEventLoop } from "node:timers/promises";

const SLICE_MS = 5;

/**
 * For very many small synchronous steps, such as `lstat`, which cost several times as much with a promise each.
 * Other work gets its turn between slices.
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
