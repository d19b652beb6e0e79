import { setImmediate as nextRound } from "node:timers/promises";
import type { Records } from "../db/records.ts";
import type { Session } from "../db/repositories/sessions.ts";
import type { Turn } from "../db/repositories/turns.ts";
import { runInSlices } from "../lib/pausable.ts";
import type { RenderContext } from "../sessions/turns/render-turn.ts";
import { byPlace, type Changes, type Draft, draftOfMessage, drawLast, TurnEntries } from "./turn-entries.ts";
import type { Entries, Place } from "./wire.ts";

const PAGE_SIZE = 80;

/** The newest entries before a place, or with a query those that hold it. */
export async function readPage(
  store: Records,
  page: string,
  { before = [Number.POSITIVE_INFINITY, 0], query }: { before?: Place; query?: string },
): Promise<Entries> {
  const wanted = query?.toLowerCase();
  const isWanted = (draft: Draft): boolean =>
    byPlace(draft, { place: before }) < 0 && (!wanted || draft.words().toLowerCase().includes(wanted));
  const session = await store.sessions.byId(page);
  const found: Draft[] = [];
  for (const turn of (await store.turns.ofSession(page)).filter(({ id }) => id <= before[0]).toReversed()) {
    if (!session || found.length > PAGE_SIZE) break;
    // SQLite answers without yielding, and a search may read a long session.
    await nextRound();
    const transcript = await new TurnEntries().catchUp(store, turn);
    for (const draft of transcript.takeChanges(turn, renderContextOf(turn, session)).put) {
      if (isWanted(draft)) found.push(draft);
    }
  }
  const all = [...found, ...(await store.pages.since(page, 0)).flatMap(draftOfMessage).filter(isWanted)].sort(byPlace);
  const put = await runInSlices(drawLast(all.slice(-PAGE_SIZE)));
  return { put, hasMore: all.length > put.length };
}

/** Tells one browser what has changed on a page. Its cursor is all that another needs to go on from there. */
export class PageFeed {
  private event = 0;
  private revision = 0;
  private hasBegun: boolean;
  /** The turns that may still change, with what the browser has of each. */
  private readonly followed = new Map<number, TurnEntries>();

  constructor(
    private readonly store: Records,
    private readonly page: string,
    cursor: string | undefined,
  ) {
    const [, event, revision] = /^(\d+)\.(\d+)$/.exec(cursor ?? "") ?? [];
    this.hasBegun = event !== undefined;
    if (this.hasBegun) {
      this.event = Number(event);
      this.revision = Number(revision);
    }
  }

  get cursor(): string {
    return `${this.event}.${this.revision}`;
  }

  async next(): Promise<Entries | undefined> {
    const { store, page } = this;
    const turns = await store.turns.changedSince(page, this.event);
    const messages = await store.pages.since(page, this.revision);
    const changes = this.hasBegun ? await this.changesTo(turns) : undefined;
    this.event = turns.reduce((last, turn) => Math.max(last, turn.last_event), this.event);
    this.revision = messages.at(-1)?.revision ?? this.revision;
    this.hasBegun = true;
    // Read after the cursor, so it may repeat a change, and cannot miss one.
    if (!changes) return readPage(store, page, {});
    const drafts = [...changes.put, ...messages.flatMap(draftOfMessage)];
    const put = await runInSlices(drawLast(drafts));
    const drop = [...changes.drop, ...messages.filter(({ content }) => !content).map(({ ref }) => ref)];
    // When too much has changed to send at once, the browser starts again from the newest page.
    if (put.length < drafts.length) return { ...(await readPage(store, page, {})), drop };
    return put.length + drop.length > 0 ? { put, drop } : undefined;
  }

  private async changesTo(turns: readonly Turn[]): Promise<Changes> {
    const { store } = this;
    const session = turns.length > 0 ? await store.sessions.byId(this.page) : undefined;
    const changes: Changes = { put: [], drop: [] };
    if (!session) return changes;
    const ahead = { problem: await store.machines.problem(session.machine), isHeldUp: false, isBehind: false };
    for (const turn of turns) {
      const scene = { ...renderContextOf(turn, session), ...ahead };
      const transcript = this.followed.get(turn.id) ?? (await this.asLastSeen(turn));
      const { put, drop } = (await transcript.catchUp(store, turn)).takeChanges(turn, scene);
      for (const draft of put) changes.put.push(draft);
      changes.drop.push(...drop);
      if (turn.state === "ended") this.followed.delete(turn.id);
      else this.followed.set(turn.id, transcript);
      ahead.isHeldUp ||= transcript.view.isAsking;
      ahead.isBehind ||= transcript.view.started !== undefined && !transcript.view.outcome;
    }
    return changes;
  }

  private async asLastSeen(turn: Turn): Promise<TurnEntries> {
    const seen = { ...turn, last_event: Math.min(turn.last_event, this.event) };
    return (await new TurnEntries().catchUp(this.store, seen)).markSeen();
  }
}

function renderContextOf(turn: Turn, session: Session): RenderContext {
  return {
    turn,
    session,
    now: Date.now(),
    problem: undefined,
    display: { style: "buffer", batchSize: 1 },
    notifies: false,
    parked: false,
    isHeldUp: false,
    isBehind: false,
  };
}
