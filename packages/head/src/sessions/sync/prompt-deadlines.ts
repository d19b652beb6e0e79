import type { Turn } from "../../db/repositories/turns.ts";

const HOLD_MS = 60 * 60 * 1000;

/** How long each session's pending prompts may still wait for their machine, by the monotonic clock. */
export class PromptDeadlines {
  private readonly deadlines = new Map<string, Map<number, number>>();

  /** Tracks all of a session's pending turns, and forgets any other. Returns whether one of them is new. */
  track(sessionId: string, pending: readonly Turn[]): boolean {
    const known = this.deadlines.get(sessionId);
    const deadlines = new Map(pending.map((turn) => [turn.id, known?.get(turn.id) ?? deadlineOf(turn)]));
    if (deadlines.size > 0) this.deadlines.set(sessionId, deadlines);
    else this.deadlines.delete(sessionId);
    return pending.some(({ id }) => !known?.has(id));
  }

  remainingMs({ id, session_id }: Turn): number {
    const deadline = this.deadlines.get(session_id)?.get(id);
    return deadline === undefined ? HOLD_MS : deadline - performance.now();
  }

  /** Restarts the wait. An upload is making progress, so that time does not count as the machine being unreachable. */
  renew(sessionId: string): void {
    const deadlines = this.deadlines.get(sessionId);
    for (const id of deadlines?.keys() ?? []) deadlines?.set(id, performance.now() + HOLD_MS);
  }

  /** Restarts every wait, after a time in which this head could not send anything. */
  renewAll(): void {
    for (const sessionId of this.deadlines.keys()) this.renew(sessionId);
  }
}

/** A prompt may have waited under an earlier head already. */
function deadlineOf({ created_at }: Turn): number {
  return performance.now() + HOLD_MS - Math.max(Date.now() - created_at, 0);
}
