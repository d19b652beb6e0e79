import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { newestRecord } from "./instance.ts";

/** The names of the executables that a head installs, and of the temporary folders in which it builds them. */
const INSTALLED = /^farhand-daemon-[\d.]+-\w+$/;
const TEMP_FOLDER = /^install\.\d+\./;
/** A newer file is kept, because another head may have just installed it and be about to start it. */
const MIN_AGE_MS = 60 * 60 * 1000;

/**
 * Removes the executables in this one's folder that no host sharing this home is running. Over NFS, removing an
 * executable would crash a daemon that runs it on another host. Does nothing if this executable was installed by hand.
 */
export function removeUnusedExecutables(stateFolder: string, { includeCurrent }: { includeCurrent: boolean }): void {
  if (!INSTALLED.test(basename(process.execPath))) return;
  const folder = dirname(process.execPath);
  const hosts = dirname(stateFolder);
  try {
    const others = fs.existsSync(hosts) ? fs.readdirSync(hosts) : [];
    const inUse = others.map((host) => newestRecord(join(hosts, host))?.executable);
    for (const name of fs.readdirSync(folder).filter((each) => INSTALLED.test(each) || TEMP_FOLDER.test(each))) {
      const path = join(folder, name);
      const isWanted =
        !includeCurrent && (path === process.execPath || Date.now() - fs.statSync(path).mtimeMs < MIN_AGE_MS);
      if (!isWanted && !inUse.includes(path)) fs.rmSync(path, { recursive: true, force: true });
    }
    if (includeCurrent) for (const emptied of [folder, dirname(folder)]) fs.rmdirSync(emptied);
  } catch {
    // This is best effort: a file that stays only takes up space.
  }
}
