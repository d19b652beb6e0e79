import type { Session } from "../db/repositories/sessions.ts";
import type { Turn } from "../db/repositories/turns.ts";
import { count } from "../lib/format.ts";

export function placeOf({ machine, path }: Pick<Session, "machine" | "path">): string {
  return `${machine}:${path}`;
}

/** How the audit log names a session. */
export function nameAndPlace(session: Session): string {
  return `${session.name} ${placeOf(session)}`;
}

const STATE_NAMES = {
  idle: "idle",
  pending: "waiting for its machine",
  asking: "waiting for an answer",
  working: "working",
};

/** What a session is doing. */
export interface Activity {
  readonly state: keyof typeof STATE_NAMES;
  /** The messages that wait behind the current turn. */
  readonly queued: number;
}

export function activityOf([current, ...queue]: readonly Turn[]): Activity {
  const queued = queue.length;
  if (!current) return { state: "idle", queued };
  if (current.state === "pending") return { state: "pending", queued };
  return { state: current.asking ? "asking" : "working", queued };
}

export function describeActivity({ state, queued }: Activity): string {
  return queued > 0 ? `${STATE_NAMES[state]}, with ${count(queued, "message")} queued` : STATE_NAMES[state];
}
