import type { Mode } from "@farhand/protocol";
import { type RawBuilder, type Selectable, type SelectQueryBuilder, sql } from "kysely";
import type { InTransaction, Scope, Tables } from "../tables.ts";

export type Session = Readonly<Selectable<Tables["sessions"]>>;
export type NewSession = Pick<
  Session,
  "id" | "name" | "machine" | "host" | "conversation_id" | "path" | "cli" | "mode" | "model"
> &
  Partial<Pick<Session, "issue" | "kind">>;

// Each condition matches a partial index exactly, so the cost depends on the active sessions and not on all that ever
// existed.
const BUSY_IDS = sql`select session_id from turns where state != 'ended'
  union all select id from sessions where has_open_work = 1
  union all select id from sessions where stop_through is not null
  union all select id from sessions where needs_replay = 1`;
const ACTIVE_IDS = sql`${BUSY_IDS} union all select id from sessions where attached = 1`;

export class Sessions {
  constructor(private readonly scope: Scope) {}

  async add(session: NewSession, chat: string): Promise<void> {
    const now = Date.now();
    await this.scope.db
      .insertInto("sessions")
      .values({ ...session, chat, attached: 0, created_at: now, used_at: now })
      .execute();
  }

  /**
   * Adds a session that only its machine knew. A destroyed one is a placeholder for the session of a job that outlived
   * it.
   */
  async addRecovered(session: NewSession & Pick<Session, "used_at" | "destroyed">, chat: string): Promise<void> {
    await this.scope.db
      .insertInto("sessions")
      .values({ ...session, chat, attached: 0, created_at: Date.now(), needs_replay: 1 })
      .execute();
    this.scope.announce("session.changed", session.id);
  }

  async markReplayed(id: string): Promise<void> {
    await this.update(id, { needs_replay: 0 });
    this.scope.announce("session.changed", id);
  }

  /** Includes destroyed sessions. */
  async allIds(): Promise<Set<string>> {
    const rows = await this.scope.db.selectFrom("sessions").select("id").execute();
    return new Set(rows.map(({ id }) => id));
  }

  byId(id: string): Promise<Session | undefined> {
    return this.select().where("id", "=", id).executeTakeFirst();
  }

  attachedTo(chat: string): Promise<Session | undefined> {
    return this.select().where("chat", "=", chat).where("attached", "=", 1).executeTakeFirst();
  }

  /** The most recently used first. Managed and destroyed sessions are left out. */
  all(): Promise<Session[]> {
    return this.listed({});
  }

  /** As `all`, limited to some ids or to one page. */
  async listed({ ids, limit, offset = 0 }: { ids?: string[]; limit?: number; offset?: number }): Promise<Session[]> {
    if (ids?.length === 0) return [];
    let query = this.listable().selectAll().orderBy("used_at", "desc");
    if (ids) query = query.where("id", "in", [...new Set(ids)]);
    if (limit !== undefined) query = query.limit(limit).offset(offset);
    return query.execute();
  }

  async count(): Promise<number> {
    const counted = this.listable().select(({ fn }) => fn.countAll<number>().as("count"));
    return (await counted.executeTakeFirstOrThrow()).count;
  }

  /** The sessions with unfinished work: a turn, a feature's open work, an undelivered `/stop`, or a replay. */
  busy(machine?: string): Promise<Session[]> {
    return this.among(BUSY_IDS, machine).selectAll().execute();
  }

  /** The sessions whose machine must be followed: the busy and the attached ones. */
  active(machine?: string): Promise<Session[]> {
    return this.among(ACTIVE_IDS, machine).selectAll().execute();
  }

  /** This is called after each failed reconnect, so it stops at the first attached session. */
  async hasActive(machine: string): Promise<boolean> {
    const attached = this.select().where(sql<boolean>`attached = 1`).where("machine", "=", machine).limit(1);
    return (await attached.executeTakeFirst()) !== undefined || (await this.busy(machine)).length > 0;
  }

  /** The id of one active session for each machine that has any. */
  async oneActivePerMachine(machine?: string): Promise<string[]> {
    const perMachine = this.among(ACTIVE_IDS, machine).groupBy("machine");
    const rows = await perMachine.select(({ fn }) => fn.min("id").as("id")).execute();
    return rows.map(({ id }) => id);
  }

  /** A session is in one chat at a time, and a chat has one session. */
  async attach(this: Sessions & InTransaction, id: string, chat: string): Promise<void> {
    await this.detach(chat);
    await this.update(id, { chat, attached: 1, attached_at: Date.now(), used_at: Date.now() });
    // Earlier messages in the chat were not meant for this session, so they must not be read back.
    await this.scope.db.updateTable("chats").set({ cursor: null }).where("chat", "=", chat).execute();
    this.scope.announce("session.changed", id);
  }

  async detach(chat: string): Promise<void> {
    const session = await this.attachedTo(chat);
    if (!session) return;
    await this.update(session.id, { attached: 0 });
    // The chat's next message is no longer an answer to this session's agent.
    await this.scope.db.updateTable("chats").set({ awaiting: null }).where("chat", "=", chat).execute();
    this.scope.announce("session.changed", session.id);
  }

  async moveChat(this: Sessions & InTransaction, from: string, to: string): Promise<void> {
    const attached = await this.attachedTo(from);
    if (attached) await this.attach(attached.id, to);
    await this.scope.db.updateTable("sessions").set({ chat: to }).where("chat", "=", from).execute();
    await this.scope.db
      .updateTable("turns")
      .set({ chat: to })
      .where("chat", "=", from)
      .where("parked", "=", 1)
      .execute();
  }

  /** Marks it as destroyed, and frees its name. */
  async destroy(id: string): Promise<void> {
    await this.update(id, { destroyed: 1, attached: 0, stop_through: null, name: id, used_at: Date.now() });
    this.scope.announce("session.destroyed", id);
    this.scope.announce("session.changed", id);
  }

  rename(id: string, name: string): Promise<void> {
    return this.update(id, { name });
  }

  setModel(id: string, model: string | null): Promise<void> {
    return this.update(id, { model });
  }

  async setMode(id: string, mode: Mode): Promise<void> {
    await this.update(id, { mode });
    this.scope.announce("session.changed", id);
  }

  async setOpenWork(id: string, hasOpenWork: boolean): Promise<void> {
    const has_open_work = Number(hasOpenWork);
    const update = this.scope.db.updateTable("sessions").set({ has_open_work }).where("id", "=", id);
    const { numUpdatedRows } = await update.where("has_open_work", "!=", has_open_work).executeTakeFirst();
    if (numUpdatedRows > 0n) this.scope.announce("session.changed", id);
  }

  setConversation(id: string, conversationId: string): Promise<void> {
    return this.update(id, { conversation_id: conversationId });
  }

  touch(id: string): Promise<void> {
    return this.update(id, { used_at: Date.now() });
  }

  async requestStop(id: string, throughTurn: number): Promise<void> {
    await this.update(id, { stop_through: throughTurn });
    this.scope.announce("session.changed", id);
  }

  /** Does not clear a later `/stop`. */
  async clearStop(id: string, throughTurn: number): Promise<void> {
    await this.scope.db
      .updateTable("sessions")
      .set({ stop_through: null })
      .where("id", "=", id)
      .where("stop_through", "=", throughTurn)
      .execute();
    this.scope.announce("session.changed", id);
  }

  private listable(): SelectQueryBuilder<Tables, "sessions", object> {
    return this.scope.db.selectFrom("sessions").where("destroyed", "=", 0).where("kind", "=", "interactive");
  }

  private among(ids: RawBuilder<unknown>, machine: string | undefined): SelectQueryBuilder<Tables, "sessions", object> {
    const sessions = this.scope.db.selectFrom("sessions").where(sql<boolean>`id in (${ids})`);
    return machine === undefined ? sessions : sessions.where("machine", "=", machine);
  }

  private select(): SelectQueryBuilder<Tables, "sessions", Session> {
    return this.scope.db.selectFrom("sessions").selectAll();
  }

  private async update(id: string, change: Partial<Session>): Promise<void> {
    await this.scope.db.updateTable("sessions").set(change).where("id", "=", id).execute();
  }
}
