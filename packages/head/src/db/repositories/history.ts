import { sql } from "kysely";
import { type EventRow, unpackEvents } from "../event-archive.ts";
import type { InTransaction, Scope } from "../tables.ts";

/**
 * Erasing waits until a destroyed session's last turn is shown as stopped, but only this long, in case no head serves
 * its chat.
 */
const MAX_WAIT_FOR_CHAT_MS = 24 * 60 * 60 * 1000;

/** The events of turns, and how finished turns are compacted and erased. */
export class History {
  constructor(private readonly scope: Scope) {}

  /** The turn's events that have not been compacted, in order. */
  rows(turnId: number, after = 0, through = Number.MAX_SAFE_INTEGER): Promise<EventRow[]> {
    return this.scope.db
      .selectFrom("events")
      .select(["id", "data"])
      .where("turn_id", "=", turnId)
      .where("id", ">", after)
      .where("id", "<=", through)
      .orderBy("id")
      .execute();
  }

  async compactedRows(turnId: number): Promise<EventRow[]> {
    const packed = this.scope.db.selectFrom("compacted_events").select("data").where("turn_id", "=", turnId);
    const row = await packed.executeTakeFirst();
    return row ? unpackEvents(row.data) : [];
  }

  async turnsToCompact(limit: number): Promise<number[]> {
    const turns = this.scope.db.selectFrom("turns").select("id").where("storage", "=", "rows");
    return (await turns.where("state", "=", "ended").limit(limit).execute()).map(({ id }) => id);
  }

  /** Replaces the turn's events, up to the one numbered `through`, with their packed form. */
  async compact(this: History & InTransaction, turnId: number, through: number, packed: Buffer): Promise<void> {
    const { db } = this.scope;
    const update = db.updateTable("turns").set({ storage: "compacted" }).where("id", "=", turnId);
    if ((await update.where("storage", "=", "rows").executeTakeFirst()).numUpdatedRows === 0n) return;
    await db.insertInto("compacted_events").values({ turn_id: turnId, data: packed }).execute();
    await db.deleteFrom("events").where("turn_id", "=", turnId).where("id", "<=", through).execute();
  }

  /** A managed session is left out: its turns are the record of the feature that ran it, such as a workflow. */
  async nextSessionToErase(): Promise<string | undefined> {
    const { db } = this.scope;
    const isShown = sql<boolean>`not exists (select 1 from turns where session_id = sessions.id and drawn_event < last_event)`;
    const row = await db
      .selectFrom("sessions")
      .select("id")
      .where("destroyed", "=", 1)
      .where("erased", "=", 0)
      .where("kind", "=", "interactive")
      .where(({ or, eb }) => or([eb("used_at", "<", Date.now() - MAX_WAIT_FOR_CHAT_MS), isShown]))
      .limit(1)
      .executeTakeFirst();
    return row?.id;
  }

  /** Erases up to `limit` of its turns. With the last of them, it erases the session's other content. */
  async eraseSession(this: History & InTransaction, id: string, limit: number): Promise<void> {
    const { db } = this.scope;
    const turns = db.selectFrom("turns").select("id").where("session_id", "=", id).where("storage", "!=", "erased");
    const ids = (await turns.limit(limit).execute()).map((turn) => turn.id);
    await this.eraseTurns(ids);
    if (ids.length === limit) return;
    await db.deleteFrom("page_messages").where("page", "=", id).execute();
    await db.updateTable("sessions").set({ erased: 1 }).where("id", "=", id).execute();
  }

  /** Finished turns from before `time`, except those of `sessionsInUse`. */
  async turnsToExpire(time: number, limit: number, sessionsInUse: readonly string[]): Promise<number[]> {
    const rows = await this.scope.db
      .selectFrom("turns")
      .select("id")
      .where("storage", "in", ["rows", "compacted"])
      .where("state", "=", "ended")
      .where("created_at", "<", time)
      .$if(sessionsInUse.length > 0, (query) => query.where("session_id", "not in", sessionsInUse))
      .limit(limit)
      .execute();
    return rows.map(({ id }) => id);
  }

  /** The turns' rows are kept, since their cost still counts. */
  async eraseTurns(this: History & InTransaction, ids: readonly number[]): Promise<void> {
    if (ids.length === 0) return;
    const { db } = this.scope;
    for (const table of ["events", "compacted_events"] as const) {
      await db.deleteFrom(table).where("turn_id", "in", ids).execute();
    }
    await db
      .updateTable("turns")
      .set(({ ref }) => ({
        storage: "erased",
        prompt: null,
        files: null,
        upload_progress: null,
        drawn_event: ref("last_event"),
      }))
      .where("id", "in", ids)
      .execute();
  }
}
