import { randomUUID } from "node:crypto";
import {
  formatCursor,
  isClosingType,
  type JournalEvent,
  type ParsedParams,
  parseCursor,
  parseJournalEvent,
  type QueueStats,
  STREAM_DONE,
} from "@farhand/protocol";
import { parseJson } from "../host/files.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { Journal } from "../journal/journal.ts";
import type { Retention } from "../journal/retention.ts";
import type { Session } from "../sessions/session.ts";
import type { TurnPosition } from "../sessions/session-state.ts";
import type { Sessions } from "../sessions/sessions.ts";
import type { EventStream } from "./event-stream.ts";

/**
 * Writes a call's event stream. It is returned only after the call is accepted, so that an error can still be sent as
 * plain JSON.
 */
export type StreamWriter = (stream: EventStream) => Promise<void>;

/** The two ways to follow the journal: all of it from a cursor, or one message's turn. */
export class Streams {
  private subscribers = 0;
  private readonly senders = new Set<{ session: Session }>();

  constructor(
    private readonly journal: Journal,
    private readonly retention: Retention,
    private readonly sessions: Sessions,
    private readonly jobs: Pick<Jobs, "openIds">,
  ) {}

  subscribe({ cursor, storeId }: ParsedParams<"events.subscribe">): StreamWriter {
    const { epoch, seq: end } = this.journal.end;
    const asked = cursor === undefined ? { epoch, seq: 0 } : parseCursor(cursor);
    // A cursor past the end means that the journal was replaced by an older copy of itself.
    const known = asked.epoch === epoch && asked.seq <= end;
    let seq = known ? asked.seq : 0;
    if (storeId) this.retention.acknowledge(storeId, { epoch, seq });
    return async (stream) => {
      this.subscribers++;
      stream.closed.addEventListener("abort", () => this.subscribers--);
      if (!known) await stream.sendSignal({ type: "gap", reason: "new_epoch", cursor: formatCursor({ epoch, seq }) });
      let caughtUp = false;
      while (!stream.closed.aborted) {
        const through = this.journal.end.seq;
        for await (const batch of this.journal.read(seq)) {
          if (stream.closed.aborted) return;
          if ("entries" in batch) {
            await stream.sendEntries(epoch, batch.entries);
            seq = batch.entries.at(-1)?.seq ?? seq;
          } else {
            await stream.sendSignal({
              type: "gap",
              reason: batch.gap,
              cursor: formatCursor({ epoch, seq: batch.seq }),
            });
          }
        }
        seq = Math.max(seq, through);
        // The lists are correct only at the very end of the journal, so nothing may be awaited between the check and
        // the write.
        if (!caughtUp && seq === this.journal.end.seq && this.journal.isFlushed) {
          caughtUp = true;
          const turns = this.sessions.all().flatMap(({ state }) => [...state.open, ...state.queue]);
          await stream.sendSignal({
            type: "caught_up",
            openTurns: turns.map(({ turnId }) => turnId),
            openJobs: this.jobs.openIds,
          });
        }
        await this.journal.waitBeyond(seq, stream.closed);
      }
    };
  }

  send({ sessionId, message, messageId = randomUUID() }: ParsedParams<"session.send">): StreamWriter {
    const session = this.sessions.get(sessionId);
    const { turnId, afterSeq } = session.enqueue(messageId, { text: message, attachments: [] });
    return async (stream) => {
      const sender = { session };
      this.senders.add(sender);
      const unsent = await this.streamTurn(session, { turnId, afterSeq }, stream);
      this.senders.delete(sender);
      if (!unsent) return stream.sendData(STREAM_DONE);
      const others = session.state.undelivered.filter((position) => position.turnId !== turnId);
      session.record({ undelivered: [...others, unsent] });
    };
  }

  /**
   * Returns the events that disconnected `session.send` streams missed. For a turn that is still running, a later call
   * returns the rest.
   */
  async takeUndelivered(session: Session): Promise<JournalEvent[]> {
    const positions = session.state.undelivered;
    const events = await this.readUndelivered(positions);
    const remaining = session.state.undelivered.flatMap((position) => {
      const last = events.findLast(({ turnId }) => turnId === position.turnId);
      const isOver = last ? isClosingType(last.type) : positions.includes(position) && !isUnfinished(session, position);
      return isOver ? [] : [{ ...position, afterSeq: last?.seq ?? position.afterSeq }];
    });
    if (positions.length > 0) session.record({ undelivered: remaining });
    return events;
  }

  async queueStats(session: Session): Promise<QueueStats> {
    return {
      userPending: session.state.queue.length,
      responsePending: (await this.readUndelivered(session.state.undelivered)).length,
      clientConnected: this.subscribers > 0 || [...this.senders].some((sender) => sender.session === session),
    };
  }

  /** Returns the position at which the client disconnected, if it did. */
  private async streamTurn(
    session: Session,
    turn: TurnPosition,
    stream: EventStream,
  ): Promise<TurnPosition | undefined> {
    const { epoch } = this.journal.end;
    let seq = turn.afterSeq;
    while (!stream.closed.aborted) {
      const through = this.journal.end.seq;
      // For a duplicate message, the turn may be so old that its closing event has been pruned.
      const isOver = !isUnfinished(session, turn) && this.journal.isFlushed;
      for await (const batch of this.journal.read(seq)) {
        if (stream.closed.aborted) return { ...turn, afterSeq: seq };
        if (!("entries" in batch)) continue;
        const own = batch.entries.filter(({ turnId }) => turnId === turn.turnId);
        await stream.sendEntries(epoch, own);
        if (own.some(({ type }) => isClosingType(type))) return undefined;
        seq = batch.entries.at(-1)?.seq ?? seq;
      }
      if (isOver) return undefined;
      seq = Math.max(seq, through);
      await this.journal.waitBeyond(seq, stream.closed);
    }
    return { ...turn, afterSeq: seq };
  }

  private async readUndelivered(positions: readonly TurnPosition[]): Promise<JournalEvent[]> {
    const events: JournalEvent[] = [];
    for await (const batch of this.journal.read(Math.min(...positions.map(({ afterSeq }) => afterSeq)))) {
      if (!("entries" in batch)) continue;
      for (const { turnId, seq, line } of batch.entries) {
        const isWanted = positions.some((position) => position.turnId === turnId && seq > position.afterSeq);
        const event = isWanted ? parseJournalEvent(parseJson(line)) : undefined;
        if (event) events.push(event);
      }
    }
    return events;
  }
}

function isUnfinished({ state }: Session, { turnId }: TurnPosition): boolean {
  return [...state.open, ...state.queue].some((turn) => turn.turnId === turnId);
}
