import fs from "node:fs";
import { dirname } from "node:path";
import Sqlite from "better-sqlite3";
import { errorCode, messageOf, UserError } from "../lib/errors.ts";
import { refuseNewerFormat } from "./database.ts";

/** Files that belong to a SQLite database, by their ending. */
const PARTS = ["", "-wal", "-shm"];

/**
 * Copies a store as it is at one moment, also while a head is writing to it, and marks the copy as a backup. It
 * does not migrate, so a backup from before an upgrade still opens in the earlier release. Returns how many sessions it has.
 */
export function backUpStore(source: string, target: string): number {
  const draft = `${target}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
    fs.writeFileSync(draft, "", { mode: 0o600 });
    withDatabase(source, { readonly: true }, (database) => {
      refuseNewerFormat(source, Number(database.prepare("select value from meta where key = 'format'").pluck().get()));
      database.prepare("vacuum into ?").run(draft);
    });
    const sessions = withDatabase(draft, {}, (database) => {
      database.exec("insert or replace into meta values ('is_backup', '1')");
      return Number(database.prepare("select count(*) from sessions where destroyed = 0").pluck().get());
    });
    fs.renameSync(draft, target);
    return sessions;
  } catch (cause) {
    fs.rmSync(draft, { force: true });
    throw cause instanceof UserError ? cause : explain(source, target, cause);
  }
}

/** The store that was there is moved to `keptAs`. No head may be running. Returns how many sessions the backup has. */
export function restoreStore(backup: string, file: string, keptAs: string): number {
  const restored = `${file}.restored`;
  const sessions = backUpStore(backup, restored);
  // A write-ahead log that stayed behind would be applied to the restored file, and damage it.
  for (const ending of PARTS) if (fs.existsSync(file + ending)) fs.renameSync(file + ending, keptAs + ending);
  fs.renameSync(restored, file);
  return sessions;
}

function withDatabase<T>(file: string, options: Sqlite.Options, work: (database: Sqlite.Database) => T): T {
  const database = new Sqlite(file, { ...options, fileMustExist: true });
  try {
    return work(database);
  } finally {
    database.close();
  }
}

function explain(source: string, target: string, cause: unknown): UserError {
  const isUnreadable = /^SQLITE_(NOTADB|CORRUPT|ERROR)/.test(errorCode(cause) ?? "");
  if (isUnreadable) {
    return new UserError("store_unreadable", {
      message: `${source} is damaged, or is not a Farhand database (${messageOf(cause)}). Nothing was changed.`,
      next: "Use an earlier backup. Without one, /recover takes over what the machines still have.",
      cause,
    });
  }
  return new UserError("backup_failed", {
    message: `Cannot copy ${source} to ${target}: ${messageOf(cause)}. Nothing was changed.`,
    next: "Check that you may write there, and that the disk has room.",
    cause,
  });
}
