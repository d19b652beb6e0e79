import type { Invocation } from "../../lib/invocation.ts";
import type { Scope } from "../tables.ts";
import type { Input } from "./inbox.ts";

/** A command that is to be run later, as if its sender gave it then. */
export interface NewTimer extends Pick<Input, "sender" | "isPrivate" | "parentChat"> {
  readonly chat: string;
  readonly invocation: Invocation;
  readonly dueAt: number;
  /** Without one, it runs once. */
  readonly cron?: string;
  readonly timezone: string;
  /** It was overdue when the store was restored, so it may have fired since the backup was made. */
  readonly mayHaveRun?: boolean;
}

export interface Timer extends NewTimer {
  readonly id: number;
}

export class Timers {
  constructor(private readonly scope: Scope) {}

  /** Returns its id. */
  async add({ chat, dueAt, ...rest }: NewTimer): Promise<number> {
    const row = { chat, due_at: dueAt, data: JSON.stringify(rest) };
    const { id } = await this.scope.db.insertInto("timers").values(row).returning("id").executeTakeFirstOrThrow();
    this.scope.announce("timer.added", chat);
    return id;
  }

  /** The soonest first. */
  async all(): Promise<Timer[]> {
    const rows = await this.scope.db.selectFrom("timers").selectAll().orderBy("due_at").execute();
    return rows.map(({ id, chat, due_at, data }) => ({ ...(JSON.parse(data) as NewTimer), id, chat, dueAt: due_at }));
  }

  async change({ id, chat: _chat, dueAt: _dueAt, ...rest }: Timer): Promise<void> {
    await this.scope.db
      .updateTable("timers")
      .set({ data: JSON.stringify(rest) })
      .where("id", "=", id)
      .execute();
  }

  async moveChat(from: string, to: string): Promise<void> {
    await this.scope.db.updateTable("timers").set({ chat: to }).where("chat", "=", from).execute();
  }

  async postpone(id: number, dueAt: number): Promise<void> {
    await this.scope.db.updateTable("timers").set({ due_at: dueAt }).where("id", "=", id).execute();
  }

  /** False when it was gone already. */
  async remove(id: number): Promise<boolean> {
    return (await this.scope.db.deleteFrom("timers").where("id", "=", id).executeTakeFirst()).numDeletedRows > 0;
  }
}
