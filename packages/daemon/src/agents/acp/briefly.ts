import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = 2000;
const CHECK_MS = 5;

/** Waits for an update that an agent sends at about this time, in no set order, or perhaps not at all. */
export async function briefly(hasCome: () => boolean): Promise<void> {
  for (const deadline = performance.now() + PATIENCE_MS; !hasCome() && performance.now() < deadline; ) {
    await sleep(CHECK_MS);
  }
}
