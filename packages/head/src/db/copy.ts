import { type Kysely, sql } from "kysely";
import { UserError } from "../lib/errors.ts";
import type { Secret } from "../lib/secrets.ts";
import { openPostgres } from "./postgres/open.ts";
import { openFile } from "./sqlite.ts";
import type { Tables } from "./tables.ts";

/** A row has about twenty values at most, so this is well inside the limit for one statement. */
const ROWS_AT_ONCE = 500;
/** Matches `"id" integer primary key autoincrement`. */
const SERIAL_COLUMN = /"(\w+)" integer primary key autoincrement/;

type AnyTables = Record<string, Record<string, unknown>>;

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
  for (const { table, serial } of await listTables(source)) {
    if (REPLACEABLE.includes(table)) await target.deleteFrom(table).execute();
    if (await target.selectFrom(table).selectAll().limit(1).executeTakeFirst()) {
      throw new UserError("database_in_use", {
        message: "That database already holds a store. Nothing was changed.",
        next: "Copy to an empty one; `createdb` makes it.",
      });
    }
    counts.set(table, await copyRows(source, target, table));
    if (serial === null) continue;
    // The ids of deleted rows must not be reused, since a message's retry key is derived from one.
    const last = await source.selectFrom("sqlite_sequence").select("seq").where("name", "=", table).executeTakeFirst();
    await sql`select setval(pg_get_serial_sequence(${table}, ${serial}), ${Number(last?.seq ?? 0) + 1}, false)`.execute(
      target,
    );
  }
  return counts;
}

/** In the order of their creation, so each follows those that it refers to. `serial` is its auto-increment column. */
async function listTables(source: Kysely<AnyTables>): Promise<{ table: string; serial: string | null }[]> {
  const { rows } = await sql<{ name: string; definition: string }>`select name, sql as definition from sqlite_master
    where type = 'table' and name not like 'sqlite%' order by rowid`.execute(source);
  return rows.map(({ name, definition }) => ({ table: name, serial: SERIAL_COLUMN.exec(definition)?.[1] ?? null }));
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
