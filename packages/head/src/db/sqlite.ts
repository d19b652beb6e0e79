import fs from "node:fs";
import Sqlite from "better-sqlite3";
import { Kysely, type SqliteDatabase, SqliteDialect, type SqliteStatement } from "kysely";
import { messageOf, UserError } from "../lib/errors.ts";
import { type Database, migrate } from "./database.ts";
import { StoreHealth } from "./health.ts";
import { SqliteFile } from "./sqlite-file.ts";
import type { Tables } from "./tables.ts";

const LONGEST_KEPT_SQL = 400;
const MAX_IDLE_LOG_BYTES = 8 * 2 ** 20;

/** Opens a SQLite file that only this account can read. */
export function openSqlite(file: string): Sqlite.Database {
  try {
    // Not opened when it exists: closing any handle on a file drops the locks that this process holds on it.
    if (file !== ":memory:" && !fs.existsSync(file)) fs.writeFileSync(file, "", { mode: 0o600, flag: "a" });
    return new Sqlite(file, { timeout: 0 });
  } catch (cause) {
    throw explain(file, cause);
  }
}

export async function openFile(file: string): Promise<Database> {
  const database = openSqlite(file);
  const health = StoreHealth.ofFile(file);
  try {
    database.pragma("busy_timeout = 5000");
    // This can be chosen only before anything is written.
    if (database.pragma("page_count", { simple: true }) === 0) database.pragma("auto_vacuum = INCREMENTAL");
    database.pragma("journal_mode = WAL");
    database.pragma(`journal_size_limit = ${MAX_IDLE_LOG_BYTES}`);
    // Otherwise what is erased could still be read from the file.
    database.pragma("secure_delete = ON");
    // A platform is told that its message is stored, so a commit must survive a power cut.
    database.pragma("synchronous = FULL");
    database.pragma("foreign_keys = ON");
    const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: adapt(database, health) }) });
    const id = await db.transaction().execute((tx) => migrate(tx, file));
    return { db, id, health, file: new SqliteFile(db, health, (statement) => database.exec(statement)) };
  } catch (cause) {
    database.close();
    const error = health.explain(cause);
    throw error instanceof UserError ? error : explain(file, cause);
  }
}

/** What Kysely runs its queries on. */
function adapt(database: Sqlite.Database, health: StoreHealth): SqliteDatabase {
  const explained = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw health.explain(error);
    }
  };
  const prepare = (sql: string): SqliteStatement => {
    const statement = explained(() => database.prepare(sql));
    return {
      reader: statement.reader,
      all: (parameters) => explained(() => statement.all(parameters)),
      iterate: (parameters) => statement.iterate(parameters),
      run(parameters) {
        // On a full disk SQLite rolls back by itself. A second rollback would fail, and hide the first error.
        if (sql === "rollback" && !database.inTransaction) return { changes: 0, lastInsertRowid: 0 };
        return explained(() => statement.run(parameters));
      },
    };
  };
  // Preparing a statement costs more than running it. The long ones are made for one batch, and are not kept.
  const statements = new Map<string, SqliteStatement>();
  return {
    close: () => database.close(),
    prepare(sql) {
      const statement = statements.get(sql) ?? prepare(sql);
      if (sql.length < LONGEST_KEPT_SQL) statements.set(sql, statement);
      return statement;
    },
  };
}

function explain(file: string, cause: unknown): UserError {
  if (/bindings file|NODE_MODULE_VERSION/.test(messageOf(cause))) {
    return new UserError("sqlite_missing", {
      message: "SQLite's addon is missing, or was built for another version of Node.",
      next: "Run `npm rebuild better-sqlite3 --ignore-scripts=false` where Farhand is installed (with `-g` after a global install).",
      cause,
    });
  }
  return new UserError("store_unreadable", {
    message: `Cannot open ${file}: ${messageOf(cause)}.`,
    next: "Check that this account may write there and that the disk has room, or set FARHAND_HOME.",
    cause,
  });
}
