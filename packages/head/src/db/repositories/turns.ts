import { randomUUID } from "node:crypto";
import { type Delta, type Intent, isClosingType, isDelta, type TurnEvent } from "@farhand/protocol";
import { type Selectable, type SelectQueryBuilder, sql } from "kysely";
import { inChunks } from "../../lib/lists.ts";
import type { InTransaction, Scope, Tables } from "../tables.ts";
import { History } from "./history.ts";
import type { Actor } from "./inbox.ts";
import type { Session } from "./sessions.ts";

export type Turn = Readonly<Selectable<Tables["turns"]>>;
/** An event that the head adds itself: an option of a multiple-choice question was ticked or unticked. */
interface Ticked {
  readonly type: "ticked";
  readonly requestId: string;
  readonly option: string;
}
/** A file in the head's pool. */
export interface StoredFile {
  readonly path: string;
  readonly name: string;
  readonly type: string;
}
/** What a person sends the agent. */
export interface Prompt {
  readonly text: string;
  readonly files?: readonly StoredFile[];
  readonly intent?: Intent;
}
/** `at` is by the machine's clock and `receivedAt` by the head's. The two are never compared. */
export type StoredEvent = (TurnEvent | Ticked) & { readonly at: number; readonly receivedAt: number };
type Streaming = Pick<Turn, "id" | "session_id">;
type Presentation = Partial<Pick<Turn, "chat" | "showing" | "parked" | "asking" | "drawn_event">>;

/**
 * A value of `parked`: the turn has ended while its session was detached, and the chat has been told. Nothing more is
 * shown until the session is resumed.
 */
export const PARKED_AND_NOTIFIED = 2;

/** Three values a row, well inside every database's limit for one statement. */
const ROWS_PER_INSERT = 500;

/** This must match the partial index `turns_unsettled` exactly, or the index is not used. */
const UNSETTLED = sql<boolean>`(state != 'ended' or drawn_event < last_event)`;

const WANTED = sql<boolean>`state = 'pending'
  and turns.id > (select coalesce(stop_through, 0) from sessions where sessions.id = turns.session_id)`;

export class Turns {
  constructor(private readonly scope: Scope) {}

  async addPrompt(
    session: Session,
    { text, files = [], intent = "queue" }: Prompt,
    author: Pick<Actor, "id" | "name">,
  ): Promise<void> {
    const fields = {
      prompt: text,
      intent,
      author: author.id,
      author_name: author.name,
      files: files.length > 0 ? JSON.stringify(files) : null,
    };
    await this.add(session, { state: "pending", message_id: randomUUID(), ...fields });
    this.scope.announce("prompt.added", session.id);
  }

  /** Adds a turn that the agent or another store began. */
  addRemote(session: Session, remoteId: string): Promise<Turn> {
    return this.add(session, { state: "open", remote_id: remoteId });
  }

  byId(id: number): Promise<Turn | undefined> {
    return this.select().where("id", "=", id).executeTakeFirst();
  }

  /** Erased ones count too. */
  async hasAny(sessionId: string): Promise<boolean> {
    const turns = this.scope.db.selectFrom("turns").select("id").where("session_id", "=", sessionId);
    return (await turns.limit(1).executeTakeFirst()) !== undefined;
  }

  lastPrompted(sessionId: string): Promise<Turn | undefined> {
    return this.select()
      .where("session_id", "=", sessionId)
      .where("prompt", "is not", null)
      .orderBy("id", "desc")
      .limit(1)
      .executeTakeFirst();
  }

  /** Without those that have been erased. */
  ofSession(sessionId: string): Promise<Turn[]> {
    return this.select().where("session_id", "=", sessionId).where("storage", "!=", "erased").orderBy("id").execute();
  }

  /** The turns with events after this one, and the unfinished turns. */
  changedSince(sessionId: string, event: number): Promise<Turn[]> {
    return this.select()
      .where("session_id", "=", sessionId)
      .where("storage", "!=", "erased")
      .where(({ or, eb }) => or([eb("last_event", ">", event), eb("state", "!=", "ended")]))
      .orderBy("id")
      .execute();
  }

  unfinished(sessionId: string): Promise<Turn[]> {
    return this.select()
      .where("session_id", "=", sessionId)
      .where("state", "in", ["pending", "open"])
      .orderBy("id")
      .execute();
  }

  /** The turns that the chat does not yet show in their final form, for one session or for all. */
  unsettled(sessionId?: string): Promise<Turn[]> {
    const all = this.select().where(UNSETTLED).orderBy("id");
    return (sessionId === undefined ? all : all.where("session_id", "=", sessionId)).execute();
  }

  /** The sessions that have a turn to show or to report. Detached sessions whose chats have been told are not read. */
  async sessionsToPresent(): Promise<string[]> {
    const rows = await this.scope.db
      .selectFrom("turns")
      .innerJoin("sessions", "sessions.id", "turns.session_id")
      .select("session_id")
      .distinct()
      .where(UNSETTLED)
      .where(({ or, eb }) =>
        or([eb("parked", "!=", PARKED_AND_NOTIFIED), eb("attached", "=", 1), eb("destroyed", "=", 1)]),
      )
      .execute();
    return rows.map(({ session_id }) => session_id);
  }

  /** The unfinished turns of all sessions. */
  allUnfinished(): Promise<Turn[]> {
    return this.select().where(UNSETTLED).where("state", "!=", "ended").orderBy("id").execute();
  }

  async hasEnded(sessionId: string, remoteId: string): Promise<boolean> {
    const ended = this.select().where("session_id", "=", sessionId).where("state", "=", "ended");
    return (await ended.where("remote_id", "=", remoteId).executeTakeFirst()) !== undefined;
  }

  /** Unlinks the turn from the daemon's id, so that any further events under that id become a new turn. */
  async forgetRemote(turn: Turn): Promise<void> {
    await this.scope.db.updateTable("turns").set({ remote_id: null }).where("id", "=", turn.id).execute();
  }

  /** False when its prompt has been sent again before. */
  async markResent(turn: Turn): Promise<boolean> {
    const update = this.scope.db.updateTable("turns").set({ resent: 1 }).where("id", "=", turn.id);
    return (await update.where("resent", "=", 0).executeTakeFirst()).numUpdatedRows > 0;
  }

  /** Whether it is still pending, and no `/stop` covers it. */
  async isWanted(turn: Turn): Promise<boolean> {
    return (await this.select().where("id", "=", turn.id).where(WANTED).executeTakeFirst()) !== undefined;
  }

  /** False when it is no longer wanted, and must not be sent. */
  async markAttempted(turn: Turn): Promise<boolean> {
    const update = this.scope.db.updateTable("turns").set({ attempted: 1, upload_progress: null });
    return (await update.where("id", "=", turn.id).where(WANTED).executeTakeFirst()).numUpdatedRows > 0;
  }

  /** In a restored store, any pending prompt may have been sent since the backup was made. */
  async markPendingAsAttempted(): Promise<void> {
    await this.scope.db.updateTable("turns").set({ attempted: 1 }).where("state", "=", "pending").execute();
  }

  async setUploadProgress(turn: Turn, progress: string): Promise<void> {
    await this.scope.db.updateTable("turns").set({ upload_progress: progress }).where("id", "=", turn.id).execute();
    this.scope.announce("turn.changed", turn.session_id);
  }

  /** Records that the daemon has the prompt. The call's answer and the journal both report that, in either order. */
  async markOpen(turn: Turn, remoteId: string): Promise<void> {
    await this.scope.db
      .updateTable("turns")
      .set({ state: "open", remote_id: remoteId })
      .where("id", "=", turn.id)
      .where("state", "=", "pending")
      .execute();
  }

  async addEvents(
    this: Turns & InTransaction,
    turn: Turn,
    events: readonly ((TurnEvent | Ticked) & { at?: number })[],
  ): Promise<void> {
    const { db } = this.scope;
    const last = (await this.insert(events.map((event) => [turn.id, event]))) ?? turn.last_event;
    // A finished block replaces its deltas.
    const finished = events.flatMap((event) =>
      event.type === "text" || event.type === "thinking" ? [event.blockId] : [],
    );
    for (const blockIds of inChunks(finished, ROWS_PER_INSERT)) {
      await db.deleteFrom("events").where("turn_id", "=", turn.id).where("block_id", "in", blockIds).execute();
    }
    const ending = events.some(({ type }) => isClosingType(type)) ? ({ state: "ended" } as const) : {};
    await db
      .updateTable("turns")
      .set({ last_event: last, ...ending })
      .where("id", "=", turn.id)
      .execute();
    this.scope.announce("turn.changed", turn.session_id);
  }

  /** A machine's open turns, by the machine's ids for them. */
  async openOn(machine: string, remoteIds: readonly string[]): Promise<Map<string | null, Streaming>> {
    const turns = await this.scope.db
      .selectFrom("turns")
      .innerJoin("sessions", "sessions.id", "turns.session_id")
      .select(["turns.id", "session_id", "remote_id"])
      .where("remote_id", "in", remoteIds)
      .where("state", "=", "open")
      .where("machine", "=", machine)
      .execute();
    return new Map(turns.map((turn) => [turn.remote_id, turn]));
  }

  /** As `addEvents`, for the streamed text of many turns in one statement. */
  async addDeltas(this: Turns & InTransaction, deltas: readonly (readonly [Streaming, Delta])[]): Promise<void> {
    const last = await this.insert(deltas.map(([{ id }, delta]) => [id, delta]));
    if (last === undefined) return;
    const turns = [...new Set(deltas.map(([turn]) => turn))];
    const ids = turns.map(({ id }) => id);
    await this.scope.db.updateTable("turns").set({ last_event: last }).where("id", "in", ids).execute();
    for (const turn of turns) this.scope.announce("turn.streamed", turn.session_id);
  }

  /** The turn's events up to its `last_event`, after the one numbered `after`. */
  async events(turn: Turn, after = 0): Promise<StoredEvent[]> {
    if (after >= turn.last_event) return [];
    const history = new History(this.scope);
    const rows = await history.rows(turn.id, after, turn.last_event);
    // It may have been compacted since `turn` was read.
    const compacted = turn.storage === "compacted" || rows.length === 0 ? await history.compactedRows(turn.id) : [];
    const wanted = compacted.filter(({ id }) => id > after && id <= turn.last_event).concat(rows);
    return wanted.map(({ data }) => JSON.parse(data) as StoredEvent);
  }

  async setPresentation(turn: Turn, change: Presentation): Promise<void> {
    await this.scope.db.updateTable("turns").set(change).where("id", "=", turn.id).execute();
    this.scope.announce("outbox.changed", change.chat ?? turn.chat);
  }

  /** Returns the id of the last event. */
  private async insert(events: readonly [turnId: number, event: TurnEvent | Ticked][]): Promise<number | undefined> {
    const receivedAt = Date.now();
    let last: number | undefined;
    for (let start = 0; start < events.length; start += ROWS_PER_INSERT) {
      const rows = events.slice(start, start + ROWS_PER_INSERT).map(([turn_id, event]) => ({
        turn_id,
        block_id: isDelta(event) ? event.blockId : null,
        data: JSON.stringify({ at: receivedAt, ...event, receivedAt }),
      }));
      const inserted = await this.scope.db.insertInto("events").values(rows).returning("id").execute();
      last = Math.max(...inserted.map(({ id }) => id));
    }
    return last;
  }

  private async add(session: Session, fields: Partial<Turn> & Pick<Turn, "state">): Promise<Turn> {
    const isFirst = !(await this.hasAny(session.id));
    const turn = await this.scope.db
      .insertInto("turns")
      .values({
        ...fields,
        is_first: Number(isFirst),
        session_id: session.id,
        chat: session.chat,
        created_at: Date.now(),
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    this.scope.announce("turn.changed", session.id);
    return turn;
  }

  private select(): SelectQueryBuilder<Tables, "turns", Turn> {
    return this.scope.db.selectFrom("turns").selectAll();
  }
}

export function promptOf({ prompt, files, intent }: Turn): Required<Prompt> {
  return { text: prompt ?? "", files: JSON.parse(files ?? "[]") as StoredFile[], intent };
}
