// Finds the longest time for which the event loop was blocked. A head loads it with `--import`.
import fs from "node:fs";

/** The time for which this thread was ready but had no core, which other processes are to blame for. */
const waitedMs = () => Number(fs.readFileSync("/proc/thread-self/schedstat", "utf8").split(" ")[1]) / 1e6;
const now = () => performance.now() - waitedMs();

/** Returns a function that gives the longest stall since it was last called. */
export function watchStalls(signal) {
  let last = now();
  let longest = 0;
  const tick = () => {
    const time = now();
    longest = Math.max(longest, time - last);
    last = time;
  };
  const timer = setInterval(tick, 2).unref();
  signal?.addEventListener("abort", () => clearInterval(timer));
  return () => {
    tick();
    const found = longest;
    longest = 0;
    return found;
  };
}

if (import.meta.url.endsWith("?head")) {
  const takeLongest = watchStalls();
  process.on("SIGUSR2", () => console.log(`stall ${takeLongest()}`));
}
