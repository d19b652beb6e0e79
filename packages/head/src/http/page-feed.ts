import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Records } from "../db/records.ts";
import type { Session } from "../db/repositories/sessions.ts";
import type { Turn } from "../db/repositories/turns.ts";
import { runInSlices } from "../lib/pausable.ts";
import type { RenderContext } from "../sessions/turns/render-turn.ts";
import {
  comparePositions,
  type EntryChanges,
  entriesOfMessage,
  type LazyEntry,
  renderNewest,
  TurnEntries,
} from "./turn-entries.ts";
import type { Entries, EntryPosition } from "./wire.ts";

const PAGE_SIZE = 80;
/** The id of the last event and the last revision of the page's messages, such as `1042.7`. */
const CURSOR = /^(\d+)\.(\d+)$/;

/** Reads the newest entries before a position. With a query, it reads only the entries that contain the query. */
export async function readPage(
  store: Records,
  page: string,
  { before = [Number.POSITIVE_INFINITY, 0], query }: { before?: EntryPosition; query?: string },
): Promise<Entries> {
  const lowerCaseQuery = query?.toLowerCase();
  const matches = (entry: LazyEntry): boolean =>
    comparePositions(entry, { place: before }) < 0 &&
    (!lowerCaseQuery || entry.searchText().toLowerCase().includes(lowerCaseQuery));
  const session = await store.sessions.byId(page);
  const found: LazyEntry[] = [];
  for (const turn of (await store.turns.ofSession(page)).filter(({ id }) => id <= before[0]).toReversed()) {
    if (!session || found.length > PAGE_SIZE) break;
    // SQLite queries are synchronous, so a search through a long session would block the event loop.
    await yieldToEventLoop();
    const entries = await new TurnEntries().catchUp(store, turn);
    for (const entry of entries.takeChanges(turn, renderContextOf(turn, session)).put) {
      if (matches(entry)) found.push(entry);
    }
  }
  const all = [...found, ...(await store.pages.since(page, 0)).flatMap(entriesOfMessage).filter(matches)].sort(
    comparePositions,
  );
  const put = await runInSlices(renderNewest(all.slice(-PAGE_SIZE)));
  return { put, hasMore: all.length > put.length };
}

/** Reports the changes on a page to one browser. After a reconnect, a new feed continues from the cursor alone. */
export class PageFeed {
  private event = 0;
  private revision = 0;
  private hasStarted: boolean;
  /** The turns that may still change, by id. Each tracks which of its entries the browser has. */
  private readonly openTurns = new Map<number, TurnEntries>();

  constructor(
    private readonly store: Records,
    private readonly page: string,
    cursor: string | undefined,
  ) {
    const [, event, revision] = CURSOR.exec(cursor ?? "") ?? [];
    this.hasStarted = event !== undefined;
    if (this.hasStarted) {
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
    const changes = this.hasStarted ? await this.changesTo(turns) : undefined;
    this.event = turns.reduce((last, turn) => Math.max(last, turn.last_event), this.event);
    this.revision = messages.at(-1)?.revision ?? this.revision;
    this.hasStarted = true;
    // The first page is read after the cursor is set, so a change can be sent twice but is never missed.
    if (!changes) return readPage(store, page, {});
    const changed = [...changes.put, ...messages.flatMap(entriesOfMessage)];
    const put = await runInSlices(renderNewest(changed));
    const drop = [...changes.drop, ...messages.filter(({ content }) => !content).map(({ ref }) => ref)];
    // When too much has changed to send at once, the browser starts again from the newest page.
    if (put.length < changed.length) return { ...(await readPage(store, page, {})), drop };
    return put.length + drop.length > 0 ? { put, drop } : undefined;
  }

  private async changesTo(turns: readonly Turn[]): Promise<EntryChanges> {
    const { store } = this;
    const session = turns.length > 0 ? await store.sessions.byId(this.page) : undefined;
    const changes: EntryChanges = { put: [], drop: [] };
    if (!session) return changes;
    const queueState = { problem: await store.machines.problem(session.machine), isHeldUp: false, isBehind: false };
    for (const turn of turns) {
      const context = { ...renderContextOf(turn, session), ...queueState };
      const entries = this.openTurns.get(turn.id) ?? (await this.restoreLastSeen(turn));
      const { put, drop } = (await entries.catchUp(store, turn)).takeChanges(turn, context);
      for (const entry of put) changes.put.push(entry);
      changes.drop.push(...drop);
      if (turn.state === "ended") this.openTurns.delete(turn.id);
      else this.openTurns.set(turn.id, entries);
      queueState.isHeldUp ||= entries.view.isAsking;
      queueState.isBehind ||= entries.view.started !== undefined && !entries.view.outcome;
    }
    return changes;
  }

  private async restoreLastSeen(turn: Turn): Promise<TurnEntries> {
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
