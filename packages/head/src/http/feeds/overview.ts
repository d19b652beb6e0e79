import { renderRequest } from "../../sessions/turns/render-request.ts";
import { isOpenRequest, type TurnView } from "../../sessions/turns/view.ts";
import { cardOf } from "../cards.ts";
import type { DashboardContext, DashboardExtension, FeedReader, OverviewPart } from "../extension.ts";
import { TurnEntries } from "../turn-entries.ts";
import type { Overview } from "../wire.ts";
import { stateOf, toSessionRow } from "./sessions.ts";

const RECENT_SESSIONS = 20;
const MAX_ACTIVITY_LENGTH = 200;

export function createOverviewReader(
  context: DashboardContext,
  extensions: readonly DashboardExtension[],
): FeedReader<"overview"> {
  const readCoreOverview = createCoreReader(context);
  return async () => {
    let overview = await readCoreOverview();
    for (const extension of extensions) overview = addPart(overview, await extension.readOverview?.(context));
    return overview;
  };
}

function addPart(overview: Overview, { needs = [], hiddenSessionIds = [], ...fields }: OverviewPart = {}): Overview {
  return {
    ...overview,
    ...fields,
    needs: [...overview.needs, ...needs],
    sessions: overview.sessions.filter(({ id }) => !hiddenSessionIds.includes(id)),
  };
}

/** The reader keeps the view of each open turn between its calls, so that it reads only the new events. */
function createCoreReader({ store }: DashboardContext): FeedReader<"overview"> {
  let entriesByTurn = new Map<number, TurnEntries>();
  return async () => {
    const openTurns = await store.turns.allUnfinished();
    entriesByTurn = new Map(openTurns.map(({ id }) => [id, entriesByTurn.get(id) ?? new TurnEntries()]));
    const working = await store.sessions.listed({ ids: openTurns.map(({ session_id }) => session_id) });
    const recent = await store.sessions.listed({ limit: RECENT_SESSIONS });
    const olderWorking = working.filter(({ id }) => !recent.some((session) => session.id === id));

    const overview: Overview = { needs: [], sessions: [], sessionCount: await store.sessions.count() };
    for (const session of [...recent, ...olderWorking]) {
      const views: TurnView[] = [];
      for (const turn of openTurns.filter(({ session_id }) => session_id === session.id)) {
        const { view } = await (entriesByTurn.get(turn.id) ?? new TurnEntries()).catchUp(store, turn);
        views.push(view);
        for (const request of view.items.filter(isOpenRequest)) {
          overview.needs.push({
            key: request.requestId,
            title: session.name,
            machine: session.machine,
            link: `session/${session.id}`,
            card: cardOf(renderRequest(request, turn.id)),
          });
        }
      }
      const isAsking = views.some(({ items }) => items.some(isOpenRequest));
      overview.sessions.push({
        ...toSessionRow(session, stateOf({ isAsking, isWorking: views.length > 0 })),
        activity: views[0]?.activity?.slice(0, MAX_ACTIVITY_LENGTH),
      });
    }
    return overview;
  };
}
