import fs from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { removeUnusedExecutables } from "./executables.ts";
import { runningInstance } from "./instance.ts";
import { signal } from "./reaper.ts";

const STOP_TIMEOUT_MS = 15_000;
const POLL_MS = 50;

/** Stops this host's daemon, and removes its state and the executables that no other host runs. */
export async function uninstall(folder: string): Promise<void> {
  const deadline = performance.now() + STOP_TIMEOUT_MS;
  for (let instance = runningInstance(folder); instance; instance = runningInstance(folder)) {
    signal(instance.process.pid, performance.now() < deadline ? "SIGTERM" : "SIGKILL");
    await sleep(POLL_MS);
  }
  fs.rmSync(folder, { recursive: true, force: true });
  removeUnusedExecutables(folder, { includeCurrent: true });
  for (const above of [dirname(folder), dirname(dirname(folder))]) {
    // On systems with a quota, the folder is often a symbolic link to a larger disk, which must stay.
    const isFolder = fs.lstatSync(above, { throwIfNoEntry: false })?.isDirectory();
    if (isFolder && fs.readdirSync(above).length === 0) fs.rmdirSync(above);
  }
}
