import { type Kysely, sql } from "kysely";
import { UserError } from "../lib/errors.ts";
import type { Secret } from "../lib/secrets.ts";
import { openPostgres } from "./postgres/open.ts";
import { openFile } from "./sqlite.ts";
import type { Tables } from "./tables.ts";

/** Of at most twenty values a row, well inside the limit for one statement. */
const ROWS_AT_ONCE = 500;
type AnyTables = Record<string, Record<string, unknown>>;

/** Every table, after those that it refers to, with the column that the database numbers. */
const TABLES: Readonly<Record<keyof Tables, string | null>> = {
  meta: null,
  inbox: "id",
  chats: null,
  sessions: null,
  turns: "id",
  events: "id",
  usage: null,
  jobs: null,
  runs: null,
  steps: "position",
  timers: "id",
  machines: null,
  cursors: null,
  outbox: "id",
  buttons: null,
  users: null,
  audit: "id",
  page_messages: "revision",
  sign_ins: null,
  pairing_codes: null,
  duties: "id",
  added_machines: null,
  host_keys: null,
  file_parts: null,
  compacted_events: null,
  session_starts: null,
};
/** A head that has only been started leaves rows in these. */
const REPLACEABLE = ["meta", "duties", "pairing_codes", "sign_ins"];

/** Copies all or nothing, with the id by which daemons know the store. Returns how many rows each table had. */
export async function copyStore(file: string, url: Secret): Promise<Map<string, number>> {
  const source = await openFile(file);
  try {
    const { db, sharing } = await openPostgres(url);
    try {
      if ((await sharing.leases.holders()).size > 0) {
        throw new UserError("head_running", { message: "A head is using that database.", next: "Stop it first." });
      }
      return await db.transaction().execute((target) => copyTables(untyped(source.db), untyped(target)));
    } finally {
      await sharing.close();
    }
  } finally {
    await source.db.destroy();
  }
}

function untyped(db: Kysely<Tables>): Kysely<AnyTables> {
  return db as Kysely<unknown> as Kysely<AnyTables>;
}

async function copyTables(source: Kysely<AnyTables>, target: Kysely<AnyTables>): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  for (const [table, serial] of Object.entries(TABLES)) {
    if (REPLACEABLE.includes(table)) await target.deleteFrom(table).execute();
    if (await target.selectFrom(table).selectAll().limit(1).executeTakeFirst()) {
      throw new UserError("database_in_use", {
        message: "That database already holds a store. Nothing was changed.",
        next: "Copy to an empty one; `createdb` makes it.",
      });
    }
    counts.set(table, await copyRows(source, target, table));
    if (serial === null) continue;
    // Numbers of deleted rows stay used: a message's retry key is made from one.
    const last = await source.selectFrom("sqlite_sequence").select("seq").where("name", "=", table).executeTakeFirst();
    await sql`select setval(pg_get_serial_sequence(${table}, ${serial}), ${Number(last?.seq ?? 0) + 1}, false)`.execute(
      target,
    );
  }
  return counts;
}

async function copyRows(source: Kysely<AnyTables>, target: Kysely<AnyTables>, table: string): Promise<number> {
  const all = source
    .selectFrom(table)
    .selectAll()
    .select("rowid as copied_through")
    .orderBy("rowid")
    .limit(ROWS_AT_ONCE);
  let count = 0;
  for (let rows = await all.execute(); rows.length > 0; ) {
    await target
      .insertInto(table)
      .values(rows.map(({ copied_through: _through, ...row }) => row))
      .execute();
    count += rows.length;
    rows = await all.where("rowid", ">", rows.at(-1)?.copied_through).execute();
  }
  return count;
}
