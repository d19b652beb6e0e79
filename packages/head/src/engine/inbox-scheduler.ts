import { commandOf, type InboxItem } from "../db/repositories/inbox.ts";
import { isWithin } from "../lib/clock.ts";
import { KeyedWorkQueue } from "../lib/keyed-work-queue.ts";
import type { Logger } from "../lib/log.ts";
import { backOffMs, withTimeout } from "../lib/timing.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { EngineServices } from "./services.ts";

/** How long the rest of a long paste may take to arrive. */
const PASTE_WAIT_MS = 1500;

/** Long enough for a healthy machine to answer, so that replies normally keep their order. */
const NON_BLOCKING_WAIT_MS = 2000;

/**
 * Decides when each input in the inbox runs: an urgent one at once, and any other after all that came before it,
 * except for slow commands that do not block.
 */
export class InboxScheduler {
  private readonly queue: KeyedWorkQueue;
  /** `blocksUntil` is the monotonic time up to which later inputs wait for it. */
  private readonly running = new Map<number, { done: Promise<void>; blocksUntil: number }>();

  constructor(
    private readonly services: Pick<EngineServices, "store" | "commands">,
    private readonly dispatcher: Pick<Dispatcher, "handle">,
    private readonly isServed: (chat: string) => boolean,
    private readonly log: Logger,
  ) {
    this.queue = new KeyedWorkQueue((chat) => this.advance(chat), log);
    services.store.on("inbox.changed", (chat) => this.queue.wake(chat));
  }

  async catchUp(): Promise<void> {
    for (const { chat } of await this.services.store.inbox.unfinished()) this.queue.wake(chat);
  }

  /** Gives running commands a while to finish. The next head reports one that does not. */
  async stop(timeoutMs: number): Promise<void> {
    await this.queue.stop();
    await withTimeout(timeoutMs, Promise.all(Array.from(this.running.values(), ({ done }) => done)));
  }

  private async advance(chat: string): Promise<number | undefined> {
    if (!this.isServed(chat)) return undefined;
    // Copied before the read: an input that finishes during the read may be in the list although it is no longer
    // running.
    const busy = new Map(this.running);
    const items = await this.services.store.inbox.unfinished(chat);
    const blocksUntil = ({ id }: InboxItem): number =>
      (busy.get(id) ?? this.running.get(id))?.blocksUntil ?? Number.POSITIVE_INFINITY;
    for (const item of items) if (item.urgent && !busy.has(item.id)) this.run(item, []);
    const now = performance.now();
    const [first, ...later] = items.filter((item) => blocksUntil(item) > now);
    if (!first) return undefined;
    if (first.urgent || busy.has(first.id)) {
      return Number.isFinite(blocksUntil(first)) ? blocksUntil(first) - now : undefined;
    }

    const pieces: InboxItem[] = [];
    for (let last = first; last.content.kind === "prompt" && last.content.continues; ) {
      const next = later[pieces.length];
      if (!isWithin(PASTE_WAIT_MS, last.receivedAt, next?.receivedAt)) break;
      if (!next) return last.receivedAt + PASTE_WAIT_MS - Date.now();
      if (next.content.kind !== "prompt" || next.sender.id !== first.sender.id) break;
      pieces.push(next);
      last = next;
    }
    this.run(first, pieces);
    return this.isNonBlocking(first) ? NON_BLOCKING_WAIT_MS : undefined;
  }

  private run(item: InboxItem, pieces: readonly InboxItem[]): void {
    const release = (): void => {
      this.running.delete(item.id);
      this.queue.wake(item.chat);
    };
    const done = this.dispatcher.handle(item, pieces).then(release, (err: unknown) => {
      this.log.error({ err, chat: item.chat }, "cannot finish an input");
      setTimeout(release, backOffMs(4)).unref();
    });
    const blocksUntil = this.isNonBlocking(item) ? performance.now() + NON_BLOCKING_WAIT_MS : Number.POSITIVE_INFINITY;
    this.running.set(item.id, { done, blocksUntil });
  }

  private isNonBlocking(item: InboxItem): boolean {
    const name = commandOf(item);
    return this.services.commands.some((command) => command.name === name && command.nonBlocking);
  }
}
