import { type Kysely, sql } from "kysely";
import type { DatabaseFile } from "./database.ts";
import type { StoreHealth } from "./health.ts";
import type { Tables } from "./tables.ts";

/** Its statements go through Kysely, which keeps them out of other callers' transactions. */
export class SqliteFile implements DatabaseFile {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly health: StoreHealth,
  ) {}

  async verify(): Promise<void> {
    const result = await this.pragma("quick_check(1)");
    if (result === "ok") return;
    const problem = String(result).split("\n").at(-1);
    throw this.health.explain(Object.assign(new Error(problem), { code: "SQLITE_CORRUPT" }));
  }

  /** Returns the first value of its answer. */
  private async pragma(statement: string): Promise<unknown> {
    const { rows } = await sql<Record<string, unknown>>`pragma ${sql.raw(statement)}`.execute(this.db);
    return Object.values(rows[0] ?? {})[0];
  }
}
