import type { Session } from "../../db/repositories/sessions.ts";
import type { DashboardContext, DashboardExtension } from "../extension.ts";
import type { Feeds, SessionRow } from "../wire.ts";

const SESSIONS_PER_PAGE = 50;

export async function readSessions({ store }: DashboardContext, requestedPage: number): Promise<Feeds["sessions"]> {
  const pageCount = Math.max(Math.ceil((await store.sessions.count()) / SESSIONS_PER_PAGE), 1);
  const page = Math.min(Math.max(Math.floor(requestedPage) || 1, 1), pageCount);
  const sessions = await store.sessions.listed({ limit: SESSIONS_PER_PAGE, offset: (page - 1) * SESSIONS_PER_PAGE });
  const openTurns = await store.turns.allUnfinished();
  const rows = sessions.map((session) => {
    const turns = openTurns.filter(({ session_id }) => session_id === session.id);
    const state = stateOf({ isAsking: turns.some(({ asking }) => asking), isWorking: turns.length > 0 });
    return toSessionRow(session, state);
  });
  return { rows, page, pageCount };
}

export async function readSession(
  context: DashboardContext,
  extensions: readonly DashboardExtension[],
  id: string,
): Promise<Feeds["session"]> {
  const { sessions, turns } = context.store;
  const session = await sessions.byId(id);
  if (!session) return null;
  for (const extension of extensions) {
    const title = await extension.findSessionTitle?.(context, id);
    if (title !== undefined) return { ...toSessionRow(session, "closed"), name: title };
  }
  if (session.destroyed) return { ...toSessionRow(session, "closed"), name: "A destroyed session" };
  return toSessionRow(session, (await turns.unfinished(id)).length > 0 ? "working" : "idle");
}

export function stateOf({ isAsking, isWorking }: { isAsking: boolean; isWorking: boolean }): SessionRow["state"] {
  if (isAsking) return "asking";
  return isWorking ? "working" : "idle";
}

export function toSessionRow(session: Session, state: SessionRow["state"]): SessionRow {
  return {
    id: session.id,
    name: session.name,
    machine: session.machine,
    path: session.path,
    cli: session.cli,
    mode: session.mode,
    model: session.model ?? undefined,
    usedAt: session.used_at,
    platform: session.attached ? session.chat.split(":")[0] : undefined,
    state,
  };
}
