import type { Insertable } from "kysely";
import type { Invocation } from "../../lib/invocation.ts";
import type { Scope, Tables, ToolDisplay } from "../tables.ts";

/** A command that wants the chat's next message as one of its arguments. */
interface Awaiting {
  readonly invocation: Invocation;
  readonly argument: string;
  readonly senderId: string;
  /** The question ends with the next command that its sender types. */
  readonly isFleeting?: boolean;
}

export interface ChatState {
  readonly awaiting: Awaiting | undefined;
  readonly toolDisplay: ToolDisplay;
}

/** A chat's own state, which does not depend on its session. */
export class Chats {
  constructor(private readonly scope: Scope) {}

  async get(chat: string): Promise<ChatState> {
    const row = await this.scope.db.selectFrom("chats").selectAll().where("chat", "=", chat).executeTakeFirst();
    const awaiting = row?.awaiting ? (JSON.parse(row.awaiting) as Awaiting) : undefined;
    return { awaiting, toolDisplay: row?.tool_display ?? "buffer" };
  }

  setAwaiting(chat: string, awaiting: Awaiting | undefined): Promise<void> {
    return this.update({ chat, awaiting: awaiting ? JSON.stringify(awaiting) : null });
  }

  setToolDisplay(chat: string, tool_display: ToolDisplay): Promise<void> {
    return this.update({ chat, tool_display });
  }

  setCursor(chat: string, cursor: string): Promise<void> {
    return this.update({ chat, cursor });
  }

  async clearCursors(): Promise<void> {
    await this.scope.db.updateTable("chats").set({ cursor: null }).execute();
  }

  async move(from: string, to: string): Promise<void> {
    const row = await this.scope.db.deleteFrom("chats").where("chat", "=", from).returningAll().executeTakeFirst();
    if (row) await this.update({ ...row, chat: to });
  }

  /** The chats that are attached to a session, each with its cursor and the time at which it was attached. */
  attached(): Promise<{ chat: string; cursor: string | null; attached_at: number }[]> {
    return this.scope.db
      .selectFrom("sessions")
      .leftJoin("chats", "chats.chat", "sessions.chat")
      .select(["sessions.chat", "chats.cursor", "sessions.attached_at"])
      .where("attached", "=", 1)
      .execute();
  }

  /** Stores a message that the next head sends to the chat when it starts, as after `/restart`. */
  expectReport(chat: string, report: string): Promise<void> {
    return this.update({ chat, report });
  }

  async takeReports(): Promise<{ chat: string; report: string | null }[]> {
    const { db } = this.scope;
    const due = await db.selectFrom("chats").select(["chat", "report"]).where("report", "is not", null).execute();
    if (due.length > 0) await db.updateTable("chats").set({ report: null }).execute();
    return due;
  }

  private async update(row: Insertable<Tables["chats"]>): Promise<void> {
    await this.scope.db
      .insertInto("chats")
      .values(row)
      .onConflict((conflict) => conflict.column("chat").doUpdateSet(row))
      .execute();
  }
}
