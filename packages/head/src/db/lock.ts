import { join } from "node:path";
import { errorCode } from "../lib/errors.ts";
import { openSqlite } from "./sqlite.ts";

/**
 * Takes the lock that allows one head per home folder. Returns a function that releases it, or nothing if it is taken.
 * It is a SQLite lock, which the system releases however a process ends, so it is never stale.
 */
export function lockHome(home: string): (() => void) | undefined {
  const lock = openSqlite(join(home, "head.lock"));
  try {
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
    return () => {
      lock.close();
    };
  } catch (error) {
    lock.close();
    if (errorCode(error) === "SQLITE_BUSY") return undefined;
    throw error;
  }
}
