import { type Selectable, sql } from "kysely";
import { CODE_LENGTH, fingerprint, shortCode } from "../../lib/hash.ts";
import type { Invocation } from "../../lib/invocation.ts";
import type { InTransaction, Scope, Tables } from "../tables.ts";

export type OutboxPart = Readonly<Selectable<Tables["outbox"]>>;

export interface WantedPart {
  readonly key: string;
  readonly content: string;
  readonly live: boolean;
  readonly buttons: ReadonlyMap<string, Invocation>;
}

/** Which chat message shows which part of a reply, and which messages are out of date. */
export class OutboxParts {
  constructor(private readonly scope: Scope) {}

  /** Sets the group's parts. Its other parts are marked for deletion; with `keys`, only those among `keys` are. */
  async want(
    this: OutboxParts & InTransaction,
    chat: string,
    group: string,
    parts: readonly WantedPart[],
    { keys, isNotice = false }: { keys?: readonly string[]; isNotice?: boolean } = {},
  ): Promise<void> {
    if (keys?.length === 0) return;
    const { db } = this.scope;
    const rows = await db
      .selectFrom("outbox")
      .select(["id", "part_key", "hash"])
      .where("chat", "=", chat)
      .where("group_key", "=", group)
      .$if(keys !== undefined, (query) => query.where("part_key", "in", keys ?? []))
      .execute();
    const existing = new Map(rows.map((row) => [row.part_key, row]));
    const due = { dirty: 1, is_notice: Number(isNotice), updated_at: Date.now() };
    for (const { key, content, live, buttons } of parts) {
      const row = existing.get(key);
      existing.delete(key);
      const fields = { ...due, content, hash: fingerprint(content), live: Number(live) };
      if (row?.hash === fields.hash) continue;
      await this.addButtons(chat, buttons);
      if (row) await db.updateTable("outbox").set(fields).where("id", "=", row.id).execute();
      else {
        await db
          .insertInto("outbox")
          .values({ ...fields, chat, group_key: group, part_key: key })
          .execute();
      }
    }
    // Even an unsent part is only marked, because its send may be in progress.
    for (const { id } of existing.values()) {
      await db
        .updateTable("outbox")
        .set({ ...due, content: null, hash: null, live: 0 })
        .where("id", "=", id)
        .execute();
    }
    this.scope.announce("outbox.changed", chat);
  }

  /** In this order: new replies and their final forms, new notices, the progress of replies, and edits of notices. */
  next(chat: string): Promise<OutboxPart | undefined> {
    return this.scope.db
      .selectFrom("outbox")
      .selectAll()
      .where("dirty", "=", 1)
      .where("chat", "=", chat)
      .orderBy(sql`(ref is not null and (live = 1 or is_notice = 1))`)
      .orderBy("is_notice")
      .orderBy("id")
      .limit(1)
      .executeTakeFirst();
  }

  async chatsBehind(): Promise<string[]> {
    const rows = await this.scope.db.selectFrom("outbox").select("chat").distinct().where("dirty", "=", 1).execute();
    return rows.map(({ chat }) => chat);
  }

  /** The part needs nothing more: the message `ref` shows it, or it was dropped. A part that has changed since stays due. */
  async markSettled(part: OutboxPart, ref: string | null): Promise<void> {
    const { id, chat, hash } = part;
    const { numUpdatedRows } = await this.scope.db
      .updateTable("outbox")
      .set({ ref, dirty: 0, content: null })
      .where("id", "=", id)
      .where("hash", "=", hash)
      .executeTakeFirst();
    if (numUpdatedRows === 0n) await this.markNeedsEdit(part, ref);
    this.scope.announce("outbox.changed", chat);
  }

  /** The part has the message `ref`, which may show an earlier form of it. */
  async markNeedsEdit({ id }: OutboxPart, ref: string | null): Promise<void> {
    await this.scope.db.updateTable("outbox").set({ ref }).where("id", "=", id).execute();
  }

  async newestId(): Promise<number> {
    const row = await this.scope.db.selectFrom("outbox").select("id").orderBy("id", "desc").limit(1).executeTakeFirst();
    return row?.id ?? 0;
  }

  /** The part's message has been deleted. If the part is still wanted, it is sent again. */
  async markGone({ id, chat, generation }: OutboxPart): Promise<void> {
    await this.scope.db.deleteFrom("outbox").where("id", "=", id).where("hash", "is", null).execute();
    await this.scope.db
      .updateTable("outbox")
      .set({ ref: null, generation: generation + 1 })
      .where("id", "=", id)
      .execute();
    this.scope.announce("outbox.changed", chat);
  }

  /** Finds a button by its id or short code. Only a button that was offered in this chat can be pressed in it. */
  async button(chat: string, id: string): Promise<Invocation | undefined> {
    const row = await this.scope.db
      .selectFrom("buttons")
      .select("invocation")
      .where(id.length === CODE_LENGTH ? "code" : "id", "=", id)
      .where("chat", "=", chat)
      .orderBy("created_at", "desc")
      .executeTakeFirst();
    return row && (JSON.parse(row.invocation) as Invocation);
  }

  /**
   * The old chat's messages can no longer be edited, so parts that are due or change later are sent as new messages.
   */
  async moveChat(this: OutboxParts & InTransaction, from: string, to: string): Promise<void> {
    const { db } = this.scope;
    // The parts of turns are not moved, since the presenter moves a turn with its session.
    await db
      .updateTable("outbox")
      .set({ chat: to, ref: null })
      .where("chat", "=", from)
      .where("dirty", "=", 1)
      .where("group_key", "not like", "turn %")
      .execute();
    await db.updateTable("buttons").set({ chat: to }).where("chat", "=", from).execute();
    this.scope.announce("outbox.changed", to);
  }

  async forgetBefore(time: number): Promise<void> {
    await this.scope.db.deleteFrom("outbox").where("updated_at", "<", time).execute();
  }

  /** A chat in which work is under way keeps its buttons, since a question may wait there for any length of time. */
  async forgetButtonsBefore(time: number, busyChats: readonly string[]): Promise<void> {
    await this.scope.db
      .deleteFrom("buttons")
      .where("created_at", "<", time)
      .where(sql<boolean>`chat not in (select chat from turns where state != 'ended')`)
      .$if(busyChats.length > 0, (query) => query.where("chat", "not in", busyChats))
      .execute();
  }

  private async addButtons(chat: string, buttons: WantedPart["buttons"]): Promise<void> {
    if (buttons.size === 0) return;
    await this.scope.db
      .insertInto("buttons")
      .values(
        [...buttons].map(([id, invocation]) => ({
          id,
          chat,
          code: shortCode(id),
          invocation: JSON.stringify(invocation),
          created_at: Date.now(),
        })),
      )
      .onConflict((conflict) => conflict.column("id").doUpdateSet({ created_at: Date.now() }))
      .execute();
  }
}
