import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { newestRecord } from "./instance.ts";

/** The names under which a head installs executables, and the folders in which it makes them. */
const INSTALLED = /^farhand-daemon-[\d.]+-\w+$/;
const TEMP_FOLDER = /^install\.\d+\./;
/** Another head may have made a file this young, and be about to start it. */
const MIN_AGE_MS = 60 * 60 * 1000;

/**
 * Removes the executables beside this one that no host of this home runs. Over NFS, removing one would crash the
 * daemon that runs it elsewhere. Does nothing for an executable that was put there by hand.
 */
export function removeUnusedExecutables(
  stateFolder: string,
  { includeCurrent: evenOwn }: { includeCurrent: boolean },
): void {
  if (!INSTALLED.test(basename(process.execPath))) return;
  const folder = dirname(process.execPath);
  const hosts = dirname(stateFolder);
  try {
    const others = fs.existsSync(hosts) ? fs.readdirSync(hosts) : [];
    const inUse = others.map((host) => newestRecord(join(hosts, host))?.executable);
    for (const name of fs.readdirSync(folder).filter((each) => INSTALLED.test(each) || TEMP_FOLDER.test(each))) {
      const path = join(folder, name);
      const isWanted = !evenOwn && (path === process.execPath || Date.now() - fs.statSync(path).mtimeMs < MIN_AGE_MS);
      if (!isWanted && !inUse.includes(path)) fs.rmSync(path, { recursive: true, force: true });
    }
    if (evenOwn) for (const emptied of [folder, dirname(folder)]) fs.rmdirSync(emptied);
  } catch {
    // What cannot be judged or removed stays, and costs only room.
  }
}
