import { type Kysely, sql } from "kysely";
import type { DatabaseFile } from "./database.ts";
import type { StoreHealth } from "./health.ts";
import type { Tables } from "./tables.ts";

const PAGES_AT_ONCE = 1000;
const REBUILD_SHARE = 1 / 3;

/** Its statements go through Kysely, which keeps them out of other callers' transactions. */
export class SqliteFile implements DatabaseFile {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly health: StoreHealth,
    private readonly exec: (statement: string) => void,
  ) {}

  async verify(): Promise<void> {
    const result = await this.pragma("quick_check(1)");
    if (result === "ok") return;
    const problem = String(result).split("\n").at(-1);
    throw this.health.explain(Object.assign(new Error(problem), { code: "SQLITE_CORRUPT" }));
  }

  async shrink(): Promise<boolean> {
    if (!(await this.canShrink()) || (await this.pragma("freelist_count")) === 0) return false;
    await this.db.connection().execute(async () => {
      // Kysely would run only its first step, which frees one page.
      this.exec(`pragma incremental_vacuum(${PAGES_AT_ONCE})`);
    });
    return true;
  }

  async checkpoint(): Promise<boolean> {
    // Waiting for a reader, such as a backup, would stop the whole head.
    const timeoutMs = await this.pragma("busy_timeout");
    await this.pragma("busy_timeout = 0");
    try {
      const isBusy = await this.pragma("wal_checkpoint(truncate)");
      return isBusy === 0;
    } finally {
      await this.pragma(`busy_timeout = ${timeoutMs}`);
    }
  }

  async needsRebuild(): Promise<boolean> {
    if (await this.canShrink()) return false;
    return Number(await this.pragma("freelist_count")) > Number(await this.pragma("page_count")) * REBUILD_SHARE;
  }

  async rebuild(): Promise<void> {
    await this.pragma("auto_vacuum = incremental");
    await sql`vacuum`.execute(this.db);
    await this.checkpoint();
  }

  private async canShrink(): Promise<boolean> {
    return (await this.pragma("auto_vacuum")) !== 0;
  }

  /** Returns the first value of its answer. */
  private async pragma(statement: string): Promise<unknown> {
    const { rows } = await sql<Record<string, unknown>>`pragma ${sql.raw(statement)}`.execute(this.db);
    return Object.values(rows[0] ?? {})[0];
  }
}
