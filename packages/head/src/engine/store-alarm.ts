import { randomUUID } from "node:crypto";
import type { Services } from "../app/services.ts";
import { locateServed } from "../chat/platform.ts";
import { advice, failure } from "../chat/reply.ts";
import type { StoreError } from "../db/health.ts";
import type { Logger } from "../lib/log.ts";

const REMINDER_INTERVAL_MS = 60 * 60 * 1000;
const ANSWER_INTERVAL_MS = 10_000;

/** Tells chats that the store is failing. It bypasses the outbox, which is itself in the store. */
export class StoreAlarm {
  /** By chat, in monotonic time. */
  private readonly warnedAt = new Map<string, number>();
  private readonly answeredAt = new Map<string, number>();
  private isWarning = false;

  constructor(
    private readonly services: Pick<Services, "store" | "platforms" | "redact">,
    private readonly log: Logger,
  ) {
    services.store.health.onFault((error) => this.warnWaitingChats(error));
  }

  /** Answers an input that could not be stored. `outcome` says what happens to it. */
  async answer(chat: string, error: StoreError, outcome: string): Promise<void> {
    if (!isDue(this.answeredAt, chat, ANSWER_INTERVAL_MS)) return;
    this.warnedAt.set(chat, performance.now());
    await this.send(chat, error, outcome);
  }

  /** Warns the chats with work in progress, whose replies and job results are delayed. */
  private async warnWaitingChats(error: StoreError): Promise<void> {
    // Finding the chats may raise a fault of its own.
    if (this.isWarning) return;
    this.isWarning = true;
    const busy = await this.services.store.sessions.busy().catch(() => []);
    for (const { chat } of busy) if (isDue(this.warnedAt, chat, REMINDER_INTERVAL_MS)) await this.send(chat, error);
    this.isWarning = false;
  }

  private async send(chat: string, { message, next }: StoreError, outcome?: string): Promise<void> {
    const { platforms, redact } = this.services;
    const place = locateServed(platforms, chat);
    // A public chat must not see the details, and a platform that keeps its messages in the store cannot be reached.
    if (!place || place.adapter.limits.isPublic || place.adapter.limits.readsFromStore) return;
    const { body } = failure({ message: redact(message), next });
    const warning = { body: outcome ? [...body, advice(outcome)] : body, buttons: [], isError: true };
    await place.adapter
      .send(place.chatId, warning, randomUUID())
      .catch((err: unknown) => this.log.warn({ err, chat }, "cannot tell a chat that the store is failing"));
  }
}

/** Also starts the next interval. */
function isDue(lastAt: Map<string, number>, chat: string, intervalMs: number): boolean {
  const now = performance.now();
  if (now - (lastAt.get(chat) ?? Number.NEGATIVE_INFINITY) < intervalMs) return false;
  lastAt.set(chat, now);
  return true;
}
