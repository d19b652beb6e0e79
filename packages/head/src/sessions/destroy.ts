import { audited } from "../app/audit.ts";
import type { OperationContext } from "../app/operation.ts";
import type { Services } from "../app/services.ts";
import type { Session } from "../db/repositories/sessions.ts";
import { hasCode } from "../lib/errors.ts";
import type { Machine } from "../machines/machines.ts";
import { nameAndPlace } from "./describe.ts";

/** Without a machine, the session is only forgotten by the head. */
export async function destroySession(
  context: OperationContext,
  machine: Machine | undefined,
  session: Session,
): Promise<void> {
  await audited(context, "destroy", { in: nameAndPlace(session) }, async () => {
    if (machine) await destroyOnMachine(machine, session.id);
    await markDestroyed(context, session.id);
  });
  if (session.attached && session.chat !== context.chat) {
    await context.notify(session.chat, `${session.name} has been destroyed from another chat.`);
  }
}

/** Does nothing if the machine no longer has the session. */
export async function destroyOnMachine(machine: Machine, sessionId: string): Promise<void> {
  await machine.call("session.destroy", { sessionId }).catch((error: unknown) => {
    if (!hasCode(error, "session_not_found")) throw error;
  });
}

/** Ends the session's unfinished turns, and frees its name. */
export function markDestroyed({ store, hooks }: Pick<Services, "store" | "hooks">, sessionId: string): Promise<void> {
  return store.transaction(async (transaction) => {
    const { sessions, turns } = transaction;
    for (const hook of hooks("onSessionDestroyed")) await hook(transaction, sessionId);
    for (const turn of await turns.unfinished(sessionId)) await turns.addEvents(turn, [{ type: "interrupted" }]);
    await sessions.destroy(sessionId);
  });
}
