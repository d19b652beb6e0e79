import { setTimeout as sleep } from "node:timers/promises";

const TIMEOUT_MS = 2000;
const POLL_MS = 5;

/** Waits for an update that an agent sends at about this time, in no set order, or perhaps not at all. */
export async function pollUntil(condition: () => boolean): Promise<void> {
  for (const deadline = performance.now() + TIMEOUT_MS; !condition() && performance.now() < deadline; ) {
    await sleep(POLL_MS);
  }
}
