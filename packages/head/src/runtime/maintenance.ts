import type { HookLookup, RecordsInUse } from "../app/hooks.ts";
import { packEvents } from "../db/event-archive.ts";
import type { Store } from "../db/store.ts";
import { KeyedWorkQueue } from "../lib/keyed-work-queue.ts";
import type { Logger } from "../lib/log.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const INTERVAL_MS = 10 * 60 * 1000;
/** Gives a new head time to catch up, and to notify the chat of a destroyed session, before maintenance runs. */
const DELAY_MS = 3000;
/** The largest share of the head's time that maintenance may take, however large the backlog is. */
const TIME_SHARE = 0.25;
const BATCH_SIZE = 20;

/** Keeps the store small, in short steps: it erases what is destroyed or too old, and compacts finished turns. */
export class Maintenance {
  private readonly queue: KeyedWorkQueue;
  private timer: NodeJS.Timeout | undefined;
  private hasChanged = false;

  constructor(
    private readonly store: Store,
    private readonly hooks: HookLookup,
    private readonly retentionDays: number | undefined,
    log: Logger,
  ) {
    this.queue = new KeyedWorkQueue(() => this.paceStep(), log);
  }

  start(): Promise<void> {
    return this.store.leases.acquire("maintenance", {
      begin: async () => {
        this.store.on("session.destroyed", () => this.runSoon());
        this.runSoon();
      },
    });
  }

  stop(): Promise<void> {
    clearTimeout(this.timer);
    return this.queue.stop();
  }

  /** Returns whether there may be more to do. */
  async step(): Promise<boolean> {
    const { store } = this;
    if ((await this.eraseDestroyed()) || (await this.eraseExpired()) || (await this.compact())) {
      this.hasChanged = true;
      return true;
    }
    if (await store.file?.shrink()) return true;
    await store.deleteExpired((await this.recordsInUse()).flatMap(({ chats = [] }) => chats));
    if (this.hasChanged && (await store.file?.checkpoint())) this.hasChanged = false;
    return false;
  }

  private runSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.queue.wake(""), DELAY_MS).unref();
  }

  private async paceStep(): Promise<number> {
    const startedAt = performance.now();
    if (!(await this.step())) return INTERVAL_MS;
    return (performance.now() - startedAt) * (1 / TIME_SHARE - 1);
  }

  private async eraseDestroyed(): Promise<boolean> {
    const id = await this.store.history.nextSessionToErase();
    if (id === undefined) return false;
    await this.store.transaction(({ history }) => history.eraseSession(id, BATCH_SIZE));
    return true;
  }

  private async eraseExpired(): Promise<boolean> {
    if (this.retentionDays === undefined) return false;
    const before = Date.now() - this.retentionDays * DAY_MS;
    const sessionsInUse = (await this.recordsInUse()).flatMap(({ sessionIds = [] }) => sessionIds);
    const ids = await this.store.history.turnsToExpire(before, BATCH_SIZE, sessionsInUse);
    await this.store.transaction(async (transaction) => {
      if (ids.length > 0) return transaction.history.eraseTurns(ids);
      for (const deleteExpired of this.hooks("deleteExpired")) await deleteExpired(transaction, before);
    });
    return ids.length > 0;
  }

  private recordsInUse(): Promise<RecordsInUse[]> {
    return Promise.all(this.hooks("listRecordsInUse").map((list) => list(this.store)));
  }

  private async compact(): Promise<boolean> {
    const { history } = this.store;
    const turns: { id: number; through: number; packed: Buffer }[] = [];
    for (const id of await history.turnsToCompact(BATCH_SIZE)) {
      const rows = await history.rows(id);
      turns.push({ id, through: rows.at(-1)?.id ?? 0, packed: await packEvents(rows) });
    }
    if (turns.length === 0) return false;
    await this.store.transaction(async (records) => {
      for (const { id, through, packed } of turns) await records.history.compact(id, through, packed);
    });
    return true;
  }
}
