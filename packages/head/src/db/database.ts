import { randomUUID } from "node:crypto";
import type { Kysely } from "kysely";
import { UserError } from "../lib/errors.ts";
import type { StoreHealth } from "./health.ts";
import type { Leases } from "./leases.ts";
import { MIGRATIONS } from "./migrations.ts";
import type { Scope, Tables } from "./tables.ts";

/** An open, migrated database. Its transactions run one at a time, also across heads. */
export interface Database {
  readonly db: Kysely<Tables>;
  /** The id by which daemons know this store. */
  readonly id: string;
  readonly health: StoreHealth;
  readonly sharing?: Sharing;
  readonly file?: DatabaseFile;
}

/** File maintenance, which only SQLite needs. A database server does this itself. */
export interface DatabaseFile {
  /** Throws if it is damaged. */
  verify(): Promise<void>;
  /** Gives some unused space back to the system. Returns whether there is more. */
  shrink(): Promise<boolean>;
  /** Empties the write-ahead log, which still holds what was deleted. False when another process is reading it. */
  checkpoint(): Promise<boolean>;
  /** Whether it is from release 0.1, which made files that cannot shrink, and is now mostly unused space. */
  needsRebuild(): Promise<boolean>;
  /** Rewrites it as a file that can shrink. Nothing else can use it meanwhile. */
  rebuild(): Promise<void>;
}

/** What a database adds when several heads use it. */
export interface Sharing {
  readonly headId: string;
  isHeadAlive(headId: string): Promise<boolean>;
  readonly leases: Leases;
  /** Resolves with the cause when the connection is lost. Every later query fails. */
  readonly lost: Promise<string>;
  publish: Scope["announce"];
  subscribe(listener: Scope["announce"]): void;
  close(): Promise<void>;
}

/** Applies the missing migrations, and returns the store's id. `beforeChange` may throw to prevent them. */
export async function migrate(db: Kysely<Tables>, name: string, beforeChange?: () => Promise<void>): Promise<string> {
  await db.schema
    .createTable("meta")
    .ifNotExists()
    .addColumn("key", "text", (column) => column.primaryKey().notNull())
    .addColumn("value", "text", (column) => column.notNull())
    .execute();
  const meta = new Map((await db.selectFrom("meta").selectAll().execute()).map(({ key, value }) => [key, value]));
  const format = Number(meta.get("format") ?? 0);
  const id = meta.get("id") ?? randomUUID();
  if (format === MIGRATIONS.length) return id;
  refuseNewerFormat(name, format);
  await beforeChange?.();
  for (const migration of MIGRATIONS.slice(format)) await migration(db as Kysely<unknown>);
  await db
    .insertInto("meta")
    .values([
      { key: "format", value: String(MIGRATIONS.length) },
      { key: "id", value: id },
    ])
    .onConflict((conflict) => conflict.column("key").doUpdateSet((row) => ({ value: row.ref("excluded.value") })))
    .execute();
  return id;
}

export function refuseNewerFormat(name: string, format: number): void {
  if (format <= MIGRATIONS.length) return;
  throw new UserError("store_too_new", {
    message: `${name} was written by a newer Farhand (format ${format}; this one reads up to ${MIGRATIONS.length}).`,
    next: "Install the newer version again.",
  });
}
