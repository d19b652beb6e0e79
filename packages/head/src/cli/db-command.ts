import fs from "node:fs";
import { copyStore } from "../db/copy.ts";
import { lockHome } from "../db/lock.ts";
import { Store } from "../db/store.ts";
import { UserError } from "../lib/errors.ts";
import { count } from "../lib/format.ts";
import { homeFolder, storeFile } from "../lib/paths.ts";
import { KnownHosts } from "../machines/ssh/known-hosts.ts";
import { loadConfig } from "../runtime/config.ts";
import { createFilePools } from "../runtime/file-pools.ts";
import { requireValidConfig } from "./head-options.ts";
import { HOW_TO_STOP } from "./terminal.ts";

/** Moves the home's SQLite store to the database that the config names. */
export async function copyDatabase(configFile: string | undefined): Promise<string> {
  const { config } = requireValidConfig(loadConfig(configFile));
  const home = homeFolder();
  const file = storeFile(home);
  if (!config.database) {
    throw new UserError("no_database", {
      message: "The config names no database to copy to.",
      next: "Add `database: postgres://USER:PASSWORD@HOST/NAME` to it.",
    });
  }
  if (!fs.existsSync(file)) {
    throw new UserError("no_store", {
      message: `There is no ${file} to copy.`,
      next: "Run this where the head ran. A new database needs no copy: the first head sets it up.",
    });
  }
  const unlock = lockHome(home);
  if (!unlock) {
    throw new UserError("head_running", {
      message: "A head is running, so nothing was copied. It would keep writing to the old store.",
      next: `${HOW_TO_STOP} Work on the machines goes on.`,
    });
  }
  try {
    const counts = await copyStore(file, config.database);
    await copyHomeFiles(await Store.open(config.database));
    const rows = [...counts.values()].reduce((sum, each) => sum + each, 0);
    const sessions = counts.get("sessions") ?? 0;
    const turns = counts.get("turns") ?? 0;
    return `Copied ${count(sessions, "session")} and ${count(turns, "turn")}, ${count(rows, "row")} in all. Start the heads now.\n${file} is no longer used. Keep it until you are sure that the new database works.`;
  } finally {
    unlock();
  }

  /** A single head keeps host keys and pooled files in its home. Several heads need them in the shared store. */
  async function copyHomeFiles(store: Store): Promise<void> {
    try {
      await store.firstHome(home);
      for (const [host, key] of KnownHosts.in(home).own()) await store.machines.setHostKey(host, key);
      for (const pool of Object.values(createFilePools(home, config, store))) await pool.shareAll();
    } finally {
      await store.close();
    }
  }
}
