import type { HookLookup } from "../../app/hooks.ts";
import type { WorkerServices } from "../../app/services.ts";
import type { ChatAdapter } from "../../chat/adapter.ts";
import { locate, locateServed, type Platform } from "../../chat/platform.ts";
import type { Config } from "../../config/config.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { PARKED_AND_NOTIFIED, type StoredEvent, type Turn } from "../../db/repositories/turns.ts";
import type { Store } from "../../db/store.ts";
import { isWithin } from "../../lib/clock.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import { type Pausable, runInSlices, yieldIfSlow, yieldToEventLoop } from "../../lib/pausable.ts";
import type { Outbox, Replies } from "../../outbox/outbox.ts";
import type { ReplyGroup, Write } from "../../outbox/reply-group.ts";
import { renderPublicTurn } from "./render-public.ts";
import { clockStepMs, type RenderContext, renderDetachedNotice, renderTurn, SILENCE_MS } from "./render-turn.ts";
import { TurnFold, type TurnView } from "./view.ts";

/** A long reply is slow to render, so rendering may take at most this share of the head's time. */
const RENDER_TIME_SHARE = 0.1;

type FullRenderContext = RenderContext & { readonly turn: Turn; readonly session: Session };

/** A turn's cached view and render state. All of it can be rebuilt from the store. */
interface TurnCache {
  readonly sessionId: string;
  readonly fold: TurnFold;
  through: number;
  /** What the outbox was last given. Unset while that is not known. */
  group?: ReplyGroup;
  /** A key that changes whenever something must be shown at once. */
  milestone: string;
  /** A key that changes with anything else that is shown, except the elapsed time. */
  detail: string;
  /** This and the other times are monotonic. */
  nextTickAt: number;
  /** Zero while nothing is shown. */
  nextRenderAt: number;
  /** Whether the time of the next render has been reserved in the platform's rate limit. */
  hasSlot: boolean;
  nextTypingAt: number;
}

/** Folds each turn's events into a view, and tells the outbox what the chat should look like. */
export class TurnPresenter {
  private readonly queue: KeyedWorkQueue;
  private readonly cache = new Map<number, TurnCache>();
  /** The sessions with a render already scheduled, which more deltas need not wake. */
  private readonly awaitingRender = new Set<string>();

  private readonly store: Store;
  private readonly outbox: Outbox;
  private readonly platforms: readonly Platform[];
  private readonly config: Config;
  private readonly hooks: HookLookup;

  constructor({ store, outbox, platforms, config, hooks, log }: WorkerServices) {
    this.store = store;
    this.outbox = outbox;
    this.platforms = platforms;
    this.config = config;
    this.hooks = hooks;
    this.queue = new KeyedWorkQueue((sessionId) => this.present(sessionId), log);
    store.on(["session.changed", "turn.changed"], (sessionId) => this.queue.wake(sessionId));
    store.on("turn.streamed", (sessionId) => this.awaitingRender.has(sessionId) || this.queue.wake(sessionId));
  }

  async catchUp(): Promise<void> {
    for (const sessionId of await this.store.turns.sessionsToPresent()) this.queue.wake(sessionId);
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async present(sessionId: string): Promise<number | undefined> {
    this.awaitingRender.delete(sessionId);
    const session = await this.store.sessions.byId(sessionId);
    const place = session && locateServed(this.platforms, session.chat);
    if (!session || !place) {
      for (const [id, folded] of this.cache) if (folded.sessionId === sessionId) this.cache.delete(id);
      // Its deltas are ignored until it moves to a chat that this head serves.
      if (session) this.awaitingRender.add(sessionId);
      return undefined;
    }
    const problem = await this.store.machines.problem(session.machine);
    let dueAt = Number.POSITIVE_INFINITY;
    let isHeldUp = false;
    let isBehind = false;
    const display = {
      style: (await this.store.chats.get(session.chat)).toolDisplay,
      batchSize: this.config.tool_batch_size,
    };
    const { notifies } = place.adapter.limits;
    for (const stored of await this.store.turns.unsettled(sessionId)) {
      if (stored.parked === PARKED_AND_NOTIFIED && !session.attached && !session.destroyed) continue;
      const cache = await this.fold(stored);
      const context = {
        turn: stored,
        session,
        problem,
        display,
        notifies,
        parked: false,
        isHeldUp,
        isBehind,
        now: Date.now(),
      };
      const { view } = cache.fold;
      isHeldUp ||= view.isAsking;
      isBehind ||= view.started !== undefined && !view.outcome;
      const turn = await this.follow(stored, session, cache, context);
      if (!turn.parked) dueAt = Math.min(dueAt, await this.render(turn, cache, context, place));
      if (turn.state === "ended") this.cache.delete(turn.id);
    }
    return Number.isFinite(dueAt) ? Math.max(dueAt - performance.now(), 0) : undefined;
  }

  private async fold(turn: Turn): Promise<TurnCache> {
    const cache = this.cache.get(turn.id) ?? {
      sessionId: turn.session_id,
      fold: new TurnFold(),
      through: 0,
      milestone: "",
      detail: "",
      nextTickAt: 0,
      nextRenderAt: 0,
      hasSlot: false,
      nextTypingAt: 0,
    };
    this.cache.set(turn.id, cache);
    if (cache.through < turn.last_event) {
      const began = performance.now();
      const events = await this.store.turns.events(turn, cache.through);
      await yieldIfSlow(began);
      await runInSlices(applyEvents(cache.fold, events));
      cache.through = turn.last_event;
    }
    return cache;
  }

  /**
   * Moves a turn with its session. It is parked in a chat that leaves the session, and shown again in one that
   * attaches.
   */
  private async follow(turn: Turn, session: Session, cache: TurnCache, context: RenderContext): Promise<Turn> {
    if (session.attached && session.chat === turn.chat && !turn.parked) return turn;
    const { view } = cache.fold;
    const adapter = locate(this.platforms, turn.chat)?.adapter;
    const isBack = session.attached && session.chat === turn.chat;
    let writes: Write[] = [];
    const group = this.takeGroup(turn, cache);
    if (!isBack && !turn.parked && turn.drawn_event > 0) {
      writes = await runInSlices(
        group.update(await runInSlices(renderFor(adapter, view, { ...context, turn, session, parked: true }))),
      );
    }
    cache.milestone = "";
    return this.store.transaction(async (records) => {
      const show = (name: string, replies: Replies): Promise<void> =>
        this.outbox.show(turn.chat, name, adapter?.limits.readsFromStore ? new Map() : replies, records);
      if (isBack) await show(groupOf(turn), new Map());
      for (const write of writes) await write(records);
      // A managed session is reported by the feature that drives it.
      const isSilent = session.attached || session.destroyed || session.kind === "managed";
      await show(`${groupOf(turn)} from afar`, isSilent ? new Map() : renderDetachedNotice(view, session));
      const change = session.attached
        ? { chat: session.chat, parked: 0, showing: turn.showing + 1 }
        : {
            parked: turn.state === "ended" ? PARKED_AND_NOTIFIED : 1,
            drawn_event: session.destroyed ? turn.last_event : turn.drawn_event,
          };
      await records.turns.setPresentation(turn, change);
      return { ...turn, ...change };
    });
  }

  /** Returns the monotonic time at which the turn must be rendered again, even without new events. */
  private async render(
    turn: Turn,
    cache: TurnCache,
    context: FullRenderContext,
    place: { adapter: ChatAdapter; chatId: string },
  ): Promise<number> {
    const { view } = cache.fold;
    const now = performance.now();
    const { limits } = place.adapter;
    const asking = view.isAsking;
    const milestone = `${countUrgentItems(view)} ${asking} ${context.isBehind} ${view.started?.at} ${view.queuePosition} ${turn.state === "ended"}`;
    const { session, problem, display, isHeldUp } = context;
    const detail = JSON.stringify([
      turn.last_event,
      turn.upload_progress,
      session.name,
      session.stop_through,
      problem,
      display,
      isHeldUp,
    ]);
    if (milestone === cache.milestone) {
      if (detail === cache.detail && now < cache.nextTickAt) return cache.nextTickAt;
      if (cache.nextRenderAt > 0 && now >= cache.nextRenderAt && !cache.hasSlot) {
        cache.hasSlot = true;
        cache.nextRenderAt = this.outbox.takeProgressSlot(place.adapter);
      }
      if (performance.now() < cache.nextRenderAt) {
        if (view.started) this.awaitingRender.add(turn.session_id);
        return cache.nextRenderAt;
      }
    }

    const replies = await runInSlices(renderFor(place.adapter, view, { ...context, turn }));
    if (replies.size === 0 && now >= cache.nextTypingAt) {
      cache.nextTypingAt = now + limits.typingMs;
      place.adapter.typing(place.chatId).catch(() => {});
    }
    // Before the first text there is nothing to store, and a write would only delay that text.
    if (replies.size > 0 || turn.state === "ended" || view.started) {
      await this.show(turn, cache, replies, async (records) => {
        await records.turns.setPresentation(turn, { drawn_event: turn.last_event, asking: Number(asking) });
        if (view.outcome?.type !== "result") return;
        for (const hook of this.hooks("onTurnCompleted")) await hook(records, turn, this.config);
      });
    }
    // The first render is not timed: a head that has just taken over renders all its turns at once, which inflates the
    // time.
    const restMs = cache.nextRenderAt === 0 ? 0 : (performance.now() - now) / RENDER_TIME_SHARE;
    cache.nextRenderAt = replies.size === 0 ? 0 : now + Math.max(limits.redrawMs, restMs);
    cache.nextTickAt = now + msUntilTick(view, turn, context.now);
    cache.milestone = milestone;
    cache.detail = detail;
    cache.hasSlot = false;
    return cache.nextTickAt;
  }

  /** A long turn takes several transactions, and `finish` is part of the last. After a crash, all are repeated. */
  private async show(turn: Turn, cache: TurnCache, replies: Replies, finish: Write): Promise<void> {
    const group = this.takeGroup(turn, cache);
    const writes = await runInSlices(group.update(replies));
    const { isShared } = this.store;
    for (const [index, write] of writes.entries()) {
      if (index > 0) await yieldToEventLoop();
      const isWritten = await this.store.transaction(async (records) => {
        // The session may just have gone to a chat that another head serves.
        if (isShared && (await records.turns.byId(turn.id))?.showing !== turn.showing) return false;
        await write(records);
        if (index === writes.length - 1) await finish(records);
        return true;
      });
      if (!isWritten) return;
    }
    cache.group = group;
  }

  /** The group is put back only once its writes are committed, so that after a failure everything is written again. */
  private takeGroup(turn: Turn, cache: TurnCache): ReplyGroup {
    const { group } = cache;
    cache.group = undefined;
    const isCurrent = group?.chat === turn.chat && group.name === groupOf(turn);
    return isCurrent ? group : this.outbox.openGroup(turn.chat, groupOf(turn));
  }
}

function* applyEvents(fold: TurnFold, events: readonly StoredEvent[]): Pausable<void> {
  for (const event of events) {
    fold.apply(event);
    yield;
  }
}

function* renderFor(adapter: ChatAdapter | undefined, view: TurnView, context: FullRenderContext): Pausable<Replies> {
  if (adapter?.limits.readsFromStore) return new Map();
  return yield* adapter?.limits.isPublic ? renderPublicTurn(view, context) : renderTurn(view, context);
}

/** Counts what is shown at once: requests, notices, and the first text of each message. Later text waits for a redraw. */
function countUrgentItems({ items }: TurnView): number {
  let news = 0;
  let hasText = false;
  for (const { kind } of items) {
    if (kind === "tool" || (kind === "text" && hasText)) continue;
    news++;
    if (kind !== "notice") hasText = kind === "text";
  }
  return news;
}

/** How long until the passing of time alone changes what is shown. */
function msUntilTick(view: TurnView, turn: Turn, now: number): number {
  const isQueued = view.queuePosition !== undefined && !view.started;
  if (view.outcome || view.isAsking || isQueued) return Number.POSITIVE_INFINITY;
  const silentSince = view.workingSince ?? turn.created_at;
  if (isWithin(SILENCE_MS, silentSince, now)) return silentSince + SILENCE_MS - now;
  const elapsed = now - (view.started?.receivedAt ?? turn.created_at);
  return clockStepMs(elapsed) - (elapsed % clockStepMs(elapsed));
}

function groupOf({ id, showing }: Turn): string {
  return `turn ${id}.${showing}`;
}
