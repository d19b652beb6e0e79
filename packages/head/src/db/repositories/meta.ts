import type { InTransaction, Scope } from "../tables.ts";

/**
 * - `is_backup`: set in a backup, until a head starts on it.
 * - `restored_at`: when a head last found that the store had been restored.
 * - `calls`: how many operations the command line has called. They leave no row in the inbox.
 */
type Key = "is_backup" | "restored_at" | "calls";

/** Numbers that describe the store as a whole. */
export class Meta {
  constructor(private readonly scope: Scope) {}

  /** Zero for one that was never set. */
  async get(key: Key): Promise<number> {
    const row = await this.scope.db.selectFrom("meta").select("value").where("key", "=", key).executeTakeFirst();
    return Number(row?.value ?? 0);
  }

  async countCall(this: Meta & InTransaction): Promise<void> {
    await this.set("calls", (await this.get("calls")) + 1);
    this.scope.announce("call.received", "");
  }

  async set(key: Key, number: number): Promise<void> {
    const value = String(number);
    await this.scope.db
      .insertInto("meta")
      .values({ key, value })
      .onConflict((conflict) => conflict.column("key").doUpdateSet({ value }))
      .execute();
  }
}
