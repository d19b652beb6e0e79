import { KeyedWorkQueue } from "../lib/keyed-work-queue.ts";
import type { Logger } from "../lib/log.ts";

const MAX_PER_CHAT = 100;

/**
 * Keeps in memory the inputs that could not be stored, and saves them in order when the store works again. Not every
 * platform redelivers an input. A redelivery is harmless, since the inbox ignores duplicates.
 */
export class UnsavedInputs {
  private readonly byChat = new Map<string, Map<string, () => Promise<unknown>>>();
  private readonly queue: KeyedWorkQueue;

  constructor(log: Logger) {
    this.queue = new KeyedWorkQueue((chat) => this.flush(chat), log);
  }

  has(chat: string, id: string): boolean {
    return this.byChat.get(chat)?.has(id) === true;
  }

  /** False when the chat has too many waiting already. */
  add(chat: string, id: string, save: () => Promise<unknown>): boolean {
    const waiting = this.byChat.get(chat) ?? new Map<string, () => Promise<unknown>>();
    if (waiting.size >= MAX_PER_CHAT) return false;
    this.byChat.set(chat, waiting.set(id, save));
    this.queue.wake(chat);
    return true;
  }

  /** Throws while the store still fails. */
  async flush(chat: string): Promise<undefined> {
    const waiting = this.byChat.get(chat);
    if (!waiting) return;
    for (const [id, save] of waiting) {
      await save();
      waiting.delete(id);
    }
    if (this.byChat.get(chat)?.size === 0) this.byChat.delete(chat);
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }
}
