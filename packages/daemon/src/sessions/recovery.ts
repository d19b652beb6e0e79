import { isClosingType, parseJournalEvent, type TurnEvent } from "@farhand/protocol";
import { parseJson } from "../host/files.ts";
import { isRunning } from "../host/process-table.ts";
import { reap, signal } from "../host/reaper.ts";
import type { Journal } from "../journal/journal.ts";
import { clientMessageId, type OpenTurn, type SessionFiles } from "./session-state.ts";

const RESTART_ERROR: TurnEvent = {
  type: "error",
  reason: "daemon_restarted",
  message: "The turn was cut short because this machine or its Farhand daemon restarted.",
  next: "The conversation is saved. Send a message to continue.",
};

/**
 * Repairs a session after a daemon crash: kills its agent process, withdraws its open requests and ends its open turns.
 */
export async function recover(files: SessionFiles, journal: Journal): Promise<void> {
  const { id, agent, open } = files.state;
  if (!agent && open.length === 0) return;
  if (agent?.process && isRunning(agent.process)) signal(agent.process.pid, "SIGKILL");
  if (agent) await reap(agent.marker, agent.process?.pid, open[0]?.startedAt);
  let { lastTurnFailed } = files.state;
  for (const turn of open) {
    for (const event of await missingEvents(turn, files, journal)) {
      journal.append(id, turn.turnId, event);
      lastTurnFailed = true;
    }
    files.removePrompt(turn.turnId);
  }
  // The session must load even on a full disk. Recovery is idempotent, so a failed save does no harm.
  files.record({ agent: undefined, open: [], lastTurnFailed }, () => {});
}

/**
 * The journal, not the session's file, says how far a turn got, because the crash may have come between the two writes.
 */
async function missingEvents(turn: OpenTurn, files: SessionFiles, journal: Journal): Promise<TurnEvent[]> {
  let hasEvents = false;
  const requests = new Set<string>();
  for await (const batch of journal.read(turn.afterSeq)) {
    if (!("entries" in batch)) continue;
    for (const entry of batch.entries) {
      const event = entry.turnId === turn.turnId ? parseJournalEvent(parseJson(entry.line)) : undefined;
      if (!event) continue;
      if (isClosingType(event.type)) return [];
      hasEvents = true;
      if (event.type === "request") requests.add(event.requestId);
      if (event.type === "request_closed") requests.delete(event.requestId);
    }
  }
  const start: TurnEvent[] = hasEvents
    ? []
    : [{ type: "turn_start", messageId: clientMessageId(turn), mode: files.state.mode }];
  return [
    ...start,
    ...[...requests].map((requestId): TurnEvent => ({ type: "request_closed", requestId })),
    RESTART_ERROR,
  ];
}
