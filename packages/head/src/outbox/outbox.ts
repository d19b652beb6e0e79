import { type ChatAdapter, DeliveryError, type Outgoing } from "../chat/adapter.ts";
import { locate, locateServed, type Platform } from "../chat/platform.ts";
import { failure, type Reply } from "../chat/reply.ts";
import type { FilePool } from "../db/file-pool.ts";
import { StoreError } from "../db/health.ts";
import { platformLease } from "../db/leases.ts";
import type { Transaction } from "../db/records.ts";
import type { OutboxPart } from "../db/repositories/outbox.ts";
import type { Store } from "../db/store.ts";
import { messageOf } from "../lib/errors.ts";
import { fingerprint } from "../lib/hash.ts";
import { KeyedWorkQueue } from "../lib/keyed-work-queue.ts";
import type { Logger } from "../lib/log.ts";
import type { Redact } from "../lib/secrets.ts";
import { backOffMs } from "../lib/timing.ts";
import { ChatRateLimiter } from "./chat-rate-limiter.ts";
import { toParts } from "./parts.ts";
import { PlatformRateLimiter } from "./platform-rate-limiter.ts";
import type { Write } from "./reply-group.ts";
import { ReplyGroup } from "./reply-group.ts";

const REFUSAL_GROUP = "refusal of";
const MAX_FILE_FAILURES = 8;
/**
 * The share of a platform's calls that progress updates may use. The rest is kept for new messages and final answers.
 */
const PROGRESS_SHARE = 0.7;
const AWAY_RETRY_MS = 60 * 60 * 1000;
const UNLIMITED = { fits: () => true, limits: { uploadBytes: Number.POSITIVE_INFINITY } };

/** The replies of one group, in order, each under a key that it keeps as it changes. */
export type Replies = ReadonlyMap<string, Reply>;

/** Makes chat messages match what should be shown, at the pace that each chat allows. */
export class Outbox {
  private readonly queue: KeyedWorkQueue;
  private readonly chatLimiter = new ChatRateLimiter();
  private readonly platformLimiters = new Map<
    ChatAdapter,
    { calls: PlatformRateLimiter; progress: PlatformRateLimiter }
  >();
  /** The time of the call that each waiting chat has reserved in its platform's rate limit. */
  private readonly reservedAt = new Map<string, number>();
  private readonly backOffs = new Map<string, { failures: number; until: number }>();
  /**
   * Parts that may have been delivered although their send failed. The parts up to `inheritedThrough` count too.
   */
  private readonly maybeSent = new Set<number>();
  /**
   * By chat, the write that records a delivery and has not succeeded yet. Until it does, the same part would be sent
   * again.
   */
  private readonly unrecorded = new Map<string, () => Promise<void>>();
  private inheritedThrough = 0;
  private restoredAt = 0;

  constructor(
    private readonly store: Store,
    private readonly platforms: readonly Platform[],
    private readonly downloads: Pick<FilePool, "resolve">,
    private readonly redact: Redact,
    private readonly log: Logger,
  ) {
    this.queue = new KeyedWorkQueue((chat) => this.deliverNext(chat), log);
    store.on("outbox.changed", (chat) => this.queue.wake(chat));
  }

  /** Notes what earlier heads have left. Call it before this head serves a platform. */
  async inherit(): Promise<void> {
    this.inheritedThrough = await this.store.outbox.newestId();
    this.restoredAt = await this.store.meta.get("restored_at");
  }

  async catchUp(): Promise<void> {
    for (const chat of await this.store.outbox.chatsBehind()) this.queue.wake(chat);
  }

  /** Makes these a group's replies: what is new is sent, what has changed is edited, and the rest is deleted. */
  async show(
    chat: string,
    group: string,
    replies: Reply | Replies,
    transaction?: Transaction,
    { isNotice = false } = {},
  ): Promise<void> {
    // A chat of a platform that is switched off can still be told that its session has moved.
    const adapter = locate(this.platforms, chat)?.adapter;
    const keyed = "body" in replies ? [["", replies] as const] : [...replies];
    const parts = keyed
      .filter(([, reply]) => reply.isPublic || !adapter?.limits.isPublic)
      .flatMap(([key, reply]) => toParts(chat, key, reply, adapter ?? UNLIMITED, this.redact));
    const write: Write = ({ outbox }) => outbox.want(chat, group, parts, { isNotice });
    await (transaction ? write(transaction) : this.store.transaction(write));
  }

  /** As `show`, for a group that changes often. */
  openGroup(chat: string, group: string): ReplyGroup {
    return new ReplyGroup(chat, group, locate(this.platforms, chat)?.adapter ?? UNLIMITED, this.redact);
  }

  /**
   * Reserves the monotonic time for the next update of a growing reply. Rendering before that time would only
   * fill the queue.
   */
  takeProgressSlot(adapter: ChatAdapter): number {
    return this.limitersOf(adapter).progress.take();
  }

  /** The chat is reachable again, so its back-off is cancelled. */
  retryNow(chat: string): void {
    if (this.backOffs.delete(chat)) this.queue.wake(chat);
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async deliverNext(chat: string): Promise<number | undefined> {
    await this.recordDelivery(chat);
    const place = locateServed(this.platforms, chat);
    const part = place && (await this.store.outbox.next(chat));
    const reservedAt = this.reservedAt.get(chat);
    this.reservedAt.delete(chat);
    if (!place || !part) return undefined;
    const { adapter, chatId } = place;
    const budget = adapter.budget(chatId);
    const backOff = this.backOffs.get(chat);
    const isProgress = part.ref !== null && (part.live === 1 || part.is_notice === 1);
    const wait = Math.max(this.chatLimiter.waitMs(budget, isProgress), (backOff?.until ?? 0) - performance.now());
    if (wait > 0) return wait;
    if (part.ref !== null || part.content !== null) {
      const at = reservedAt ?? this.limitersOf(adapter).calls.take();
      if (at > performance.now()) {
        this.reservedAt.set(chat, at);
        return at - performance.now();
      }
      this.chatLimiter.spend(budget);
    }
    await this.store.leases.confirm(platformLease(place.platform.name));
    try {
      this.unrecorded.set(chat, await this.deliver(part, adapter, chatId));
      this.backOffs.delete(chat);
    } catch (error) {
      if (error instanceof StoreError) throw error;
      const kind = error instanceof DeliveryError ? error.kind : "failed";
      if (kind !== "away" || adapter.limits.notifies) {
        this.log.warn({ chat, kind, cause: messageOf(error) }, "a message did not get through");
      }
      if (error instanceof DeliveryError && kind === "rate_limited") this.chatLimiter.hold(budget, error.retryAfterMs);
      else if (part.ref !== null && (kind === "gone" || kind === "refused")) await this.store.outbox.markGone(part);
      else if (kind === "refused" || (kind === "failed" && hasFileFailedTooOften(part, backOff?.failures ?? 0))) {
        await this.giveUp(part, messageOf(error));
      } else {
        const failures = (backOff?.failures ?? 0) + 1;
        this.backOffs.set(chat, {
          failures,
          until: performance.now() + (kind === "away" || kind === "gone" ? AWAY_RETRY_MS : backOffMs(failures)),
        });
      }
    }
    await this.recordDelivery(chat);
    return 0;
  }

  private limitersOf(adapter: ChatAdapter): { calls: PlatformRateLimiter; progress: PlatformRateLimiter } {
    const { callsPerSecond, progressPerSecond = callsPerSecond * PROGRESS_SHARE } = adapter.limits;
    const platformLimiters = this.platformLimiters.get(adapter) ?? {
      calls: new PlatformRateLimiter(callsPerSecond),
      progress: new PlatformRateLimiter(progressPerSecond),
    };
    this.platformLimiters.set(adapter, platformLimiters);
    return platformLimiters;
  }

  /** Drops a message that can never be sent, so that it does not block the chat, and tells the chat about it. */
  private async giveUp(part: OutboxPart, reason: string): Promise<void> {
    await this.store.outbox.markSettled(part, null);
    if (part.group_key.startsWith(REFUSAL_GROUP) || part.live) return;
    const reply = failure({
      message: `The platform refused a message: ${reason}`,
      next: "Ask the agent to send it again as a file, or as shorter plain text.",
    });
    await this.show(part.chat, `${REFUSAL_GROUP} ${part.id}`, reply);
  }

  /** Makes the platform's call, and returns the write that records it. */
  private async deliver(part: OutboxPart, adapter: ChatAdapter, chatId: string): Promise<() => Promise<void>> {
    const { outbox } = this.store;
    if (part.content === null) {
      if (part.ref !== null) await adapter.remove(chatId, part.ref);
      return () => outbox.markGone(part);
    }
    const stored = JSON.parse(part.content) as Outgoing;
    const message = { ...stored, file: stored.file && (await this.downloads.resolve(stored.file)) };
    // Checked again here, since the head that stored the part may not have had this platform.
    if (adapter.limits.isPublic && !stored.isPublic) return () => outbox.markSettled(part, part.ref);
    if (stored.file && !message.file) {
      throw new DeliveryError("refused", `${stored.file.name} waited too long and has been removed`);
    }
    if (part.ref !== null) {
      await adapter.edit(chatId, part.ref, message);
      return () => outbox.markSettled(part, part.ref);
    }
    const mayBeRepeat = part.id <= this.inheritedThrough || this.maybeSent.has(part.id);
    this.maybeSent.add(part.id);
    // A restored store gives out its ids again, and a platform would take a new message for a repeat.
    const scope = this.restoredAt ? `${this.store.id} ${this.restoredAt}` : this.store.id;
    const ref = await adapter.send(chatId, message, fingerprint([scope, part.id, part.generation]));
    this.maybeSent.delete(part.id);
    // A platform answers a repeat with the message as it was first sent, so an edit has to follow.
    if (mayBeRepeat && adapter.limits.deduplicatesSends && !message.file) return () => outbox.markNeedsEdit(part, ref);
    return () => outbox.markSettled(part, ref);
  }

  private async recordDelivery(chat: string): Promise<void> {
    await this.unrecorded.get(chat)?.();
    this.unrecorded.delete(chat);
  }
}

/** A file that keeps failing, as over a slow line, must not keep the messages behind it waiting. */
function hasFileFailedTooOften({ part_key }: OutboxPart, failures: number): boolean {
  return part_key.endsWith("#file") && failures >= MAX_FILE_FAILURES;
}
