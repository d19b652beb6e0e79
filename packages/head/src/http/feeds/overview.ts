import { hasEnded } from "@farhand/protocol";
import type { Records } from "../../db/records.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { Runs } from "../../features/workflows/repository.ts";
import { renderRequest } from "../../sessions/turns/render-request.ts";
import { isOpenRequest, type TurnView } from "../../sessions/turns/view.ts";
import { cardOf } from "../cards.ts";
import { TurnEntries } from "../turn-entries.ts";
import type { Feeds, RunRow, SessionRow } from "../wire.ts";
import { jobRows } from "./jobs.ts";
import { openCards, runRow } from "./runs.ts";

const RECENT_SESSIONS = 20;
const SESSIONS_PER_PAGE = 50;

/** Returns a reader, which keeps the open turns folded between its calls. */
export function overviewReader(store: Records): () => Promise<Feeds["overview"]> {
  let transcripts = new Map<number, TurnEntries>();
  return async () => {
    const open = await store.turns.allUnfinished();
    transcripts = new Map(open.map(({ id }) => [id, transcripts.get(id) ?? new TurnEntries()]));
    const needs: Feeds["overview"]["needs"] = [];
    const sessions: SessionRow[] = [];
    const runs = (await store.get(Runs).unsettled()).filter(({ state }) => state !== "ended");
    const atWork = await store.sessions.listed({ ids: open.map(({ session_id }) => session_id) });
    const recent = await store.sessions.listed({ limit: RECENT_SESSIONS });
    const shown = [...recent, ...atWork.filter(({ id }) => !recent.some((each) => each.id === id))];
    for (const session of shown) {
      const { id, name: title, machine } = session;
      const views: TurnView[] = [];
      for (const turn of open.filter(({ session_id }) => session_id === id)) {
        const { view } = await (transcripts.get(turn.id) ?? new TurnEntries()).catchUp(store, turn);
        views.push(view);
        for (const item of view.items.filter(isOpenRequest)) {
          needs.push({
            key: item.requestId,
            title,
            machine,
            link: `session/${id}`,
            card: cardOf(renderRequest(item, turn.id)),
          });
        }
      }
      if (!runs.some((run) => run.id === id)) sessions.push(sessionRow(session, views));
    }
    const rows: RunRow[] = [];
    for (const run of runs) {
      const cards = await openCards(store, run);
      for (const [key, card] of cards) {
        needs.push({
          key,
          title: `${run.name} (${run.title})`,
          machine: run.machine,
          link: `workflows/${run.id}`,
          card,
        });
      }
      rows.push(runRow(run, [...cards.values()]));
    }
    const jobs = (await jobRows(store, Date.now())).filter((job) => !hasEnded(job));
    return { needs, sessions, sessionCount: await store.sessions.count(), jobs, runs: rows };
  };
}

export async function readSessions({ sessions, turns }: Records, wanted: number): Promise<Feeds["sessions"]> {
  const pageCount = Math.max(Math.ceil((await sessions.count()) / SESSIONS_PER_PAGE), 1);
  const page = Math.min(Math.max(Math.floor(wanted) || 1, 1), pageCount);
  const listed = await sessions.listed({ limit: SESSIONS_PER_PAGE, offset: (page - 1) * SESSIONS_PER_PAGE });
  const open = await turns.allUnfinished();
  const rows = listed.map((session): SessionRow => {
    const own = open.filter(({ session_id }) => session_id === session.id);
    const state = own.some(({ asking }) => asking) ? "asking" : own.length > 0 ? "working" : "idle";
    return { ...sessionRow(session, []), state };
  });
  return { rows, page, pageCount };
}

export async function readSession(store: Records, id: string): Promise<Feeds["session"]> {
  const session = await store.sessions.byId(id);
  if (!session) return null;
  const step = await store.get(Runs).step(id);
  const row = sessionRow(session, []);
  if (step) return { ...row, name: `${(await store.get(Runs).byId(step.runId))?.name}/${step.key}`, state: "closed" };
  if (session.destroyed) return { ...row, name: "A destroyed session", state: "closed" };
  return { ...row, state: (await store.turns.unfinished(id)).length > 0 ? "working" : "idle" };
}

function sessionRow(
  { id, name, machine, path, cli, mode, model, attached, chat, used_at }: Session,
  views: readonly TurnView[],
): SessionRow {
  const isAsking = views.some(({ items }) => items.some(isOpenRequest));
  return {
    id,
    name,
    machine,
    path,
    cli,
    mode,
    model: model ?? undefined,
    usedAt: used_at,
    platform: attached ? chat.split(":")[0] : undefined,
    state: isAsking ? "asking" : views.length > 0 ? "working" : "idle",
    activity: views[0]?.activity?.slice(0, 200),
  };
}
