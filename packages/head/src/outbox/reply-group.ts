import type { ChatAdapter } from "../chat/adapter.ts";
import type { Reply } from "../chat/reply.ts";
import type { Transaction } from "../db/records.ts";
import type { WantedPart } from "../db/repositories/outbox.ts";
import type { Pausable } from "../lib/pausable.ts";
import type { Redact } from "../lib/secrets.ts";
import { type Measures, ReplyParts } from "./parts.ts";

/** SQLite answers without yielding, so a transaction's size is how long it blocks the head. */
const BATCH_PARTS = 50;
const BATCH_CHARACTERS = 500_000;

/** Writes some of a group's changes to the store. */
export type Write = (records: Transaction) => Promise<void>;

interface Shown {
  readonly splitting: ReplyParts;
  reply?: Reply;
  parts: readonly WantedPart[];
}

/**
 * A group that is shown again and again, as a turn is. It remembers what it has written, so that an update costs what
 * has changed. After a write that failed or was left out, it must be replaced by a new one.
 */
export class ReplyGroup {
  private readonly shown = new Map<string, Shown>();
  private isNew = true;

  constructor(
    readonly chat: string,
    readonly name: string,
    private readonly adapter: Measures & { readonly limits: Pick<ChatAdapter["limits"], "isPublic"> },
    private readonly redact: Redact,
  ) {}

  /** Returns the writes, at least one, that make these the group's replies. The same `Reply` object means no change. */
  *update(replies: ReadonlyMap<string, Reply>): Pausable<Write[]> {
    const { chat, name, adapter } = this;
    const isAllowed = (reply: Reply | undefined): boolean =>
      Boolean(reply && (reply.isPublic || !adapter.limits.isPublic));
    /** By the part's key, with nothing for a part that is to go. */
    const changes = new Map<string, WantedPart | undefined>();
    for (const [key, { parts }] of this.shown) {
      if (isAllowed(replies.get(key))) continue;
      this.shown.delete(key);
      for (const part of parts) changes.set(part.key, undefined);
    }
    for (const [key, reply] of replies) {
      const shown = this.shown.get(key) ?? { splitting: new ReplyParts(chat, key, adapter, this.redact), parts: [] };
      if (shown.reply === reply || !isAllowed(reply)) continue;
      const parts = yield* shown.splitting.update(reply);
      const earlier = new Map(shown.parts.map((part) => [part.key, part.content]));
      for (const part of parts) {
        if (earlier.get(part.key) !== part.content) changes.set(part.key, part);
        earlier.delete(part.key);
      }
      for (const partKey of earlier.keys()) changes.set(partKey, undefined);
      this.shown.set(key, { splitting: shown.splitting, reply, parts });
    }

    const writes = inBatches(changes).map((keys): Write => {
      const parts = keys.flatMap((key) => changes.get(key) ?? []);
      return ({ outbox }) => outbox.want(chat, name, parts, { keys });
    });
    if (!this.isNew) return writes;
    this.isNew = false;
    // The store may hold parts from before this object, and only a write of the whole group removes those.
    const all = [...this.shown.values()].flatMap(({ parts }) => parts);
    return writes.with(-1, ({ outbox }) => outbox.want(chat, name, all));
  }
}

function inBatches(changes: ReadonlyMap<string, WantedPart | undefined>): string[][] {
  let batch: string[] = [];
  let characters = 0;
  const batches = [batch];
  for (const [key, part] of changes) {
    if (batch.length === BATCH_PARTS || characters > BATCH_CHARACTERS) {
      batch = [];
      characters = 0;
      batches.push(batch);
    }
    batch.push(key);
    characters += part?.content.length ?? 0;
  }
  return batches;
}
