import type { HookLookup } from "../../app/hooks.ts";
import type { Store } from "../../db/store.ts";
import type { Topic } from "../../db/tables.ts";
import { type TurnView, viewOf } from "../../sessions/turns/view.ts";

const TOPICS: readonly Topic[] = ["inbox.changed", "session.changed", "turn.changed", "outbox.changed"];

/** Resolves once all of a chat's output is delivered and nothing more will happen without input. Scripts wait for this. */
export async function waitUntilIdle(store: Store, hooks: HookLookup, chat: string, signal: AbortSignal): Promise<void> {
  let notify = (): void => {};
  const unsubscribe = store.on(TOPICS, () => notify());
  const onAbort = (): void => notify();
  signal.addEventListener("abort", onAbort);
  try {
    while (!signal.aborted) {
      const changed = new Promise<void>((resolve) => {
        notify = resolve;
      });
      if (await isIdle(store, hooks, chat)) return;
      await changed;
    }
  } finally {
    signal.removeEventListener("abort", onAbort);
    unsubscribe();
  }
}

function isIdle(store: Store, hooks: HookLookup, chat: string): Promise<boolean> {
  return store.transaction(async (records) => {
    const { inbox, outbox, sessions, turns } = records;
    if ((await inbox.unfinished(chat)).length > 0 || (await outbox.next(chat))) return false;
    for (const hasPendingOutput of hooks("hasPendingOutput")) {
      if (await hasPendingOutput(records, chat)) return false;
    }
    const session = await sessions.attachedTo(chat);
    const unsettled = session ? await turns.unsettled(session.id) : [];
    if (unsettled.length === 0) return true;
    const isRendered = unsettled.every(
      (turn) => turn.drawn_event === turn.last_event && turn.chat === chat && !turn.parked,
    );
    return isRendered && session?.stop_through === null && unsettled.some(({ asking }) => asking);
  });
}

/** The turn of the last prompt in the chat's session. */
export async function lastPromptedTurn(
  store: Store,
  chat: string,
): Promise<{ session: string; view: TurnView } | undefined> {
  const session = await store.sessions.attachedTo(chat);
  const turn = session && (await store.turns.lastPrompted(session.id));
  if (!session || !turn) return undefined;
  return { session: session.name, view: await viewOf(store, turn) };
}
