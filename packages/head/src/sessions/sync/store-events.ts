import {
  type ClosingEvent,
  type Delta,
  isClosingType,
  isDelta,
  type JournalEvent,
  type JournalledSessionEvent,
  type StreamSignal,
  type TurnEvent,
} from "@farhand/protocol";
import type { HookLookup } from "../../app/hooks.ts";
import type { Transaction } from "../../db/records.ts";
import type { JournalSource } from "../../db/repositories/machines.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import type { Store } from "../../db/store.ts";
import type { EventBatch } from "../../machines/daemon-client.ts";

type JournalDelta = JournalEvent & Delta;
type EventGroup =
  | { signal: StreamSignal }
  | { aside: JournalledSessionEvent }
  | { deltas: JournalDelta[] }
  | { events: JournalEvent[] };

const GAPS = {
  new_epoch: "the machine's event log was deleted",
  pruned: "the machine no longer keeps it",
  damaged: "the machine's event log is damaged",
};

/** Stores a batch together with its cursor, so that no event is lost or stored twice. */
export function storeBatch(
  store: Store,
  hooks: HookLookup,
  source: JournalSource,
  { events, cursor }: EventBatch,
): Promise<void> {
  const isNarrow = events.every((event) => "turnId" in event && isDelta(event));
  return store.transaction(
    async (records) => {
      await storeEvents(records, hooks, source, events);
      if (cursor !== undefined) await records.machines.setCursor(source, cursor);
    },
    { isNarrow },
  );
}

export async function storeEvents(
  records: Transaction,
  hooks: HookLookup,
  source: JournalSource,
  events: EventBatch["events"],
): Promise<void> {
  for (const group of groupEvents(events)) {
    if ("signal" in group) await storeSignal(records, hooks, source, group.signal);
    else if ("aside" in group) await storeSessionEvent(records, hooks, source, group.aside);
    else if ("deltas" in group) await storeDeltas(records, hooks, source, group.deltas);
    else await storeTurnEvents(records, hooks, source, group.events);
  }
}

async function storeSessionEvent(
  records: Transaction,
  hooks: HookLookup,
  { machine }: JournalSource,
  event: JournalledSessionEvent,
): Promise<void> {
  const session = await records.sessions.byId(event.sessionId);
  if (session?.machine !== machine || session.needs_replay) return;
  for (const hook of hooks("onSessionEvent")) await hook(records, session, event);
}

/** Groups consecutive events that can be stored together: deltas of any turns, or other events of one turn. */
function groupEvents(events: EventBatch["events"]): EventGroup[] {
  const groups: EventGroup[] = [];
  for (const event of events) {
    const last = groups.at(-1);
    if (!("turnId" in event)) groups.push({ signal: event });
    else if (event.type === "job" || event.type === "file") groups.push({ aside: event });
    else if (isDelta(event)) {
      if (last && "deltas" in last) last.deltas.push(event);
      else groups.push({ deltas: [event] });
    } else if (last && "events" in last && last.events[0]?.turnId === event.turnId) last.events.push(event);
    else groups.push({ events: [event] });
  }
  return groups;
}

async function storeDeltas(
  records: Transaction,
  hooks: HookLookup,
  source: JournalSource,
  deltas: readonly JournalDelta[],
): Promise<void> {
  const joined: JournalDelta[] = [];
  const newest = new Map<string, JournalDelta>();
  for (const delta of deltas) {
    const earlier = newest.get(delta.turnId);
    if (earlier?.blockId === delta.blockId) earlier.content += delta.content;
    else {
      const copy = { ...delta };
      newest.set(delta.turnId, copy);
      joined.push(copy);
    }
  }
  const open = await records.turns.openOn(source.machine, [...newest.keys()]);
  await records.turns.addDeltas(
    joined.flatMap(({ seq: _seq, sessionId: _session, turnId, ...delta }) => {
      const turn = open.get(turnId);
      return turn ? [[turn, delta] as const] : [];
    }),
  );
  for (const delta of joined) if (!open.has(delta.turnId)) await storeTurnEvents(records, hooks, source, [delta]);
}

/** The events must all belong to one turn. */
async function storeTurnEvents(
  records: Transaction,
  hooks: HookLookup,
  { machine }: JournalSource,
  events: readonly JournalEvent[],
): Promise<void> {
  const [first] = events;
  const session = first && (await records.sessions.byId(first.sessionId));
  // Other stores may follow the same daemon, each with sessions of its own.
  if (!first || session?.machine !== machine || session.destroyed || session.needs_replay) return;
  const messageId = "messageId" in first ? first.messageId : undefined;
  const known = (await records.turns.unfinished(session.id)).find(
    (turn) => turn.remote_id === first.turnId || turn.message_id === messageId,
  );
  // Ignore a turn that has already ended here. A journal that was restored from a backup can report it again.
  if (!known && (isClosingType(first.type) || (await records.turns.hasEnded(session.id, first.turnId)))) return;
  if (known) await records.turns.markOpen(known, first.turnId);
  const turn = known ?? (await records.turns.addRemote(session, first.turnId));
  await records.turns.addEvents(turn, events.map(withoutEnvelope));
  for (const hook of hooks("onTurnEvents")) await hook(records, turn, events);
  for (const event of events) {
    if ((event.type === "mode" || event.type === "turn_start") && event.mode !== session.mode) {
      await records.sessions.setMode(session.id, event.mode);
    }
    if (event.type === "system" && event.session_id !== session.conversation_id) {
      await records.sessions.setConversation(session.id, event.session_id);
    }
  }
}

async function storeSignal(
  records: Transaction,
  hooks: HookLookup,
  { machine, host }: JournalSource,
  signal: StreamSignal,
): Promise<void> {
  if (signal.type === "ping") return;
  if (signal.type === "caught_up") {
    for (const hook of hooks("onJournalCaughtUp")) await hook(records, { machine, host }, signal);
  }
  if (signal.type === "gap" && signal.reason === "pruned") await reportLostTurns(records, machine);
  for (const { session, turn } of await openTurns(records, machine)) {
    if (session.host !== host) {
      await records.turns.addEvents(turn, [hostChanged(session, host, "The turn may still be running there.")]);
      await records.turns.forgetRemote(turn);
    } else if (signal.type === "gap") {
      const message = `Some output may be missing here: ${GAPS[signal.reason]}.`;
      await records.turns.addEvents(turn, [{ type: "notice", reason: "gap", message }]);
    } else if (!signal.openTurns.includes(turn.remote_id ?? "")) {
      const message = `${session.machine} has no record of how this turn ended.`;
      const next = "Ask the agent what it has done so far.";
      await records.turns.addEvents(turn, [{ type: "error", reason: "turn_lost", message, next }]);
    }
  }
}

/** A job may have woken an idle session's agent, and that whole turn may be missing from the pruned journal. */
async function reportLostTurns({ sessions, turns }: Transaction, machine: string): Promise<void> {
  const message = `Some output may be missing: ${machine} no longer has all that happened while Farhand was not connected.`;
  for (const session of await sessions.active(machine)) {
    if ((await turns.unfinished(session.id)).some(({ state }) => state === "open")) continue;
    const turn = await turns.addRemote(session, "");
    await turns.addEvents(turn, [
      { type: "error", reason: "gap", message, next: "Ask the agent what it has done so far." },
    ]);
  }
}

export function hostChanged({ machine, host }: Session, now: string, consequence: string): ClosingEvent {
  return {
    type: "error",
    reason: "host_changed",
    message: `${machine} now answers as ${now}, and this session is on ${host}. ${consequence}`,
    next: `If both hosts share your home folder, you can continue the conversation here. To always use one host, set it as the machine's \`host\` in the config.`,
  };
}

async function openTurns(records: Transaction, machine: string): Promise<{ session: Session; turn: Turn }[]> {
  const found = [];
  for (const session of await records.sessions.busy(machine)) {
    const turns = await records.turns.unfinished(session.id);
    found.push(...turns.filter(({ state }) => state === "open").map((turn) => ({ session, turn })));
  }
  return found;
}

function withoutEnvelope({ seq: _seq, sessionId: _session, turnId: _turn, ...event }: JournalEvent): TurnEvent {
  return event;
}
