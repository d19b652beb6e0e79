import { join } from "node:path";
import { errorCode } from "../lib/errors.ts";
import { openSqlite } from "./sqlite.ts";

/**
 * Makes this process the home's one head, and returns the way to give that up; or nothing, if another is.
 * The lock is SQLite's, which the system releases however a process ends, so there is never a stale one.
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
