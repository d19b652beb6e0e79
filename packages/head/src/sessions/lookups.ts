import * as z from "zod";
import { audited } from "../app/audit.ts";
import type { OperationContext } from "../app/operation.ts";
import { locate, qualify } from "../chat/platform.ts";
import type { Records } from "../db/records.ts";
import type { Session } from "../db/repositories/sessions.ts";
import { UserError } from "../lib/errors.ts";
import type { Args } from "../lib/invocation.ts";
import type { Machine } from "../machines/machines.ts";
import { START } from "./command-refs.ts";
import { type Activity, activityOf, nameAndPlace } from "./describe.ts";

// How operations find sessions. Each lookup that returns a machine has checked that the actor may use it.

/** The input of an operation on one session. Without the id, it means the session of the caller's chat. */
export const SessionInput = z.object({ sessionId: z.string().optional() });

export interface SessionOnMachine {
  readonly session: Session;
  readonly machine: Machine;
}

/** The session that the caller's chat is attached to, or whose own chat it is. */
export async function sessionInChat({ store, platforms, chat }: OperationContext): Promise<Session | undefined> {
  const place = locate(platforms, chat);
  if (!place?.adapter.limits.hasChatPerSession) return store.sessions.attachedTo(chat);
  const session = await store.sessions.byId(place.chatId);
  // A managed session takes messages only from the feature that drives it.
  return session?.destroyed === 0 && session.kind === "interactive" ? session : undefined;
}

/** The session's own chat on the caller's platform, if that platform has one for each session. */
export function chatOfSession({ platforms, chat }: OperationContext, sessionId: string): string | undefined {
  const place = locate(platforms, chat);
  return place?.adapter.limits.hasChatPerSession ? qualify(place.platform, sessionId) : undefined;
}

/** The session with this id, or else the chat's. A button passes an id, because its chat may since have changed session. */
export async function requireSession(context: OperationContext, sessionId?: string): Promise<SessionOnMachine> {
  const named = sessionId === undefined ? undefined : await context.store.sessions.byId(sessionId);
  const session = named ?? (await sessionInChat(context));
  if (session) return { session, machine: context.machines.get(session.machine, context.actor) };
  throw new UserError("no_session", {
    message: "There is no session in this chat.",
    next: "Start one with `/start MACHINE PATH`, or go back to one with /resume.",
    offers: [START.button("Start a session")],
  });
}

/**
 * The chat's session, if any. Throws unless the actor may use it, since others must not take the chat out of it.
 * Anyone may leave a session whose machine has been removed from the config.
 */
export async function sessionToLeave(context: OperationContext): Promise<Session | undefined> {
  const { machines, actor } = context;
  const session = await sessionInChat(context);
  if (session && machines.names().includes(session.machine)) machines.get(session.machine, actor);
  return session;
}

/** The most recently used first. */
export async function visibleSessions({ store, machines, actor }: OperationContext): Promise<Session[]> {
  return (await store.sessions.all()).filter((session) => machines.mayUse(session.machine, actor));
}

export type SessionWithActivity = Session & { readonly activity: Activity };

/** Adds what each session is doing. The command line uses this too, when no head is running. */
export async function withActivity({ turns }: Records, sessions: readonly Session[]): Promise<SessionWithActivity[]> {
  const unfinished = await turns.allUnfinished();
  return sessions.map((session) => ({
    ...session,
    activity: activityOf(unfinished.filter((turn) => turn.session_id === session.id)),
  }));
}

export async function hasUnfinishedTurn({ turns }: Records, sessionId: string): Promise<boolean> {
  return (await turns.unfinished(sessionId)).length > 0;
}

/** As `requireSession`, and audits the work under the session's name. A refusal to use the session is audited too. */
export async function auditedInSession<T>(
  context: OperationContext,
  action: string,
  { sessionId, details }: { sessionId: string | undefined; details: Args },
  work: (found: SessionOnMachine) => Promise<T>,
): Promise<T> {
  const session = await (sessionId === undefined ? sessionInChat(context) : context.store.sessions.byId(sessionId));
  return audited(context, action, { ...details, in: session && nameAndPlace(session) }, async () =>
    work(await requireSession(context, sessionId)),
  );
}
