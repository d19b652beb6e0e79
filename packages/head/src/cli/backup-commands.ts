import fs from "node:fs";
import { join, resolve } from "node:path";
import { backUpStore, restoreStore } from "../db/backup.ts";
import { lockHome } from "../db/lock.ts";
import { UserError } from "../lib/errors.ts";
import { count, size } from "../lib/format.ts";
import { homeFolder, storeFile } from "../lib/paths.ts";
import { configInUse } from "./offline.ts";
import { HOW_TO_STOP } from "./terminal.ts";

/** `given` is a new file, or a folder to put one in. */
export async function backUpDatabase(configFile: string | undefined, given = "."): Promise<string> {
  await refusePostgres(configFile, "pg_dump");
  const file = storeFile(homeFolder());
  if (!fs.existsSync(file)) {
    throw new UserError("no_store", {
      message: `There is no ${file} to back up.`,
      next: "Run this on the computer and as the user that runs the head, or set FARHAND_HOME.",
    });
  }
  const isFolder = given.endsWith("/") || fs.statSync(given, { throwIfNoEntry: false })?.isDirectory();
  const target = resolve(isFolder ? join(given, `farhand-${timestamp()}.db`) : given);
  if (fs.existsSync(target)) {
    throw new UserError("backup_exists", {
      message: `${target} exists already, so no backup was made.`,
      next: "Name a new file, or a folder.",
    });
  }
  const sessions = backUpStore(file, target);
  return `Backed up ${count(sessions, "session")} to ${target} (${size(fs.statSync(target).size)}).\nIt holds every conversation, so keep it private.`;
}

export async function restoreDatabase(configFile: string | undefined, backup: string): Promise<string> {
  await refusePostgres(configFile, "pg_restore");
  if (!fs.statSync(backup, { throwIfNoEntry: false })?.isFile()) {
    throw new UserError("no_store", {
      message: fs.existsSync(backup) ? `${backup} is a folder, not a backup.` : `There is no file ${backup}.`,
      next: "Name a file that `farhand db backup` has made.",
    });
  }
  const home = homeFolder();
  fs.mkdirSync(home, { recursive: true, mode: 0o700 });
  const unlock = lockHome(home);
  if (!unlock) {
    throw new UserError("head_running", {
      message: "A head is running, so nothing was restored.",
      next: `${HOW_TO_STOP} Work on the machines goes on.`,
    });
  }
  try {
    const file = storeFile(home);
    const keptAs = `${file}.replaced-${timestamp()}`;
    const lines = [`Restored ${count(restoreStore(backup, file, keptAs), "session")} from ${backup}.`];
    if (fs.existsSync(keptAs)) lines.push(`The old database is kept as ${keptAs}.`);
    lines.push("Start the head, and send /recover to get back the sessions and jobs that began after the backup.");
    return lines.join("\n");
  } finally {
    unlock();
  }
}

async function refusePostgres(configFile: string | undefined, tool: string): Promise<void> {
  if (!(await configInUse(configFile)).config.database) return;
  throw new UserError("not_sqlite", {
    message: "The config names a PostgreSQL database, and this command is for SQLite.",
    next: `Use \`${tool}\`, as docs/storage.md shows.`,
  });
}

/** A timestamp for a file name, such as 2026-01-31T073000Z. */
function timestamp(): string {
  return new Date().toISOString().replace(/:|\.\d+/g, "");
}
