import { isClosingType, type JournalEvent, parseCursor } from "@farhand/protocol";
import type { HookLookup } from "../../app/hooks.ts";
import type { JournalSource } from "../../db/repositories/machines.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { PARKED_AND_NOTIFIED } from "../../db/repositories/turns.ts";
import type { Store } from "../../db/store.ts";
import type { EventBatch } from "../../machines/daemon-client.ts";
import type { Machine } from "../../machines/machines.ts";
import { storeEvents } from "./store-events.ts";

interface Daemon {
  /** From the oldest event that it still has. */
  readJournal(): AsyncIterable<EventBatch>;
  readonly call: Machine["call"];
}

/**
 * Stores the history of recovered sessions up to `cursor`, where the machine's live stream continues: their open turns,
 * their last finished turn, and what features keep, such as jobs. Nothing may be stored from the live stream meanwhile.
 */
export async function replayRecovered(
  store: Store,
  hooks: HookLookup,
  source: JournalSource,
  cursor: string,
  daemon: Daemon,
): Promise<void> {
  const sessions = (await store.sessions.busy(source.machine)).filter(({ needs_replay }) => needs_replay);
  if (sessions.length === 0) return;
  const events = await readRecentTurns(daemon.readJournal(), cursor, sessions);
  const featureWrites = await Promise.all(hooks("recoverSessions").map((read) => read(daemon.call)));
  await store.transaction(async (records) => {
    for (const { id } of sessions) await records.sessions.markReplayed(id);
    await storeEvents(records, hooks, source, events);
    for (const session of sessions) {
      // `/resume` shows it. A notice for each idle session would fill the chat.
      for (const turn of await records.turns.unsettled(session.id)) {
        if (turn.state === "ended") await records.turns.setPresentation(turn, { parked: PARKED_AND_NOTIFIED });
      }
      for (const write of featureWrites) await write(records, session);
    }
  });
}

async function readRecentTurns(
  journal: AsyncIterable<EventBatch>,
  cursor: string,
  sessions: readonly Session[],
): Promise<JournalEvent[]> {
  const end = parseCursor(cursor);
  const wanted = new Set(sessions.map(({ id }) => id));
  const turns = new Map<string, JournalEvent[]>();
  const lastEnded = new Map<string, string>();
  for await (const batch of journal) {
    const position = batch.cursor === undefined ? undefined : parseCursor(batch.cursor);
    // The stream will start at the beginning of a journal that is new.
    if (position && position.epoch !== end.epoch) return [];
    for (const event of batch.events) {
      if (!("turnId" in event) || event.type === "job" || event.type === "file") continue;
      if (event.seq > end.seq || !wanted.has(event.sessionId)) continue;
      const events = turns.get(event.turnId) ?? [];
      turns.set(event.turnId, events);
      events.push(event);
      if (!isClosingType(event.type)) continue;
      turns.delete(lastEnded.get(event.sessionId) ?? "");
      lastEnded.set(event.sessionId, event.turnId);
    }
    if ((position && position.seq >= end.seq) || batch.events.some(({ type }) => type === "caught_up")) break;
  }
  return Array.from(turns.values()).flat();
}
