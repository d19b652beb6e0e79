import { setTimeout as sleep } from "node:timers/promises";

const TIMEOUT_MS = 2000;
const POLL_MS = 5;

/**
 * Polls until `condition` holds, or gives up silently. For updates that an agent sends in no fixed order, or not at
 * all.
 */
export async function pollUntil(condition: () => boolean): Promise<void> {
  for (const deadline = performance.now() + TIMEOUT_MS; !condition() && performance.now() < deadline; ) {
    await sleep(POLL_MS);
  }
}
