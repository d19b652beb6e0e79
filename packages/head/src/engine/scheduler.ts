import { locateServed, type Platform, qualify } from "../chat/platform.ts";
import type { Transaction } from "../db/records.ts";
import type { Timer } from "../db/repositories/timers.ts";
import type { Store } from "../db/store.ts";
import { nextTime, showTime } from "../lib/cron.ts";
import { KeyedWorkQueue } from "../lib/keyed-work-queue.ts";
import type { Logger } from "../lib/log.ts";
import { admit } from "./admission.ts";

/** A timer stands still while a laptop sleeps, so the clock is read at least this often. */
const LONGEST_WAIT_MS = 30_000;

/** Puts each timer's command in the inbox when it is due. A timer that missed several of its times runs once. */
export class Scheduler {
  private readonly queue: KeyedWorkQueue;

  constructor(
    store: Store,
    private readonly platforms: readonly Platform[],
    private readonly log: Logger,
  ) {
    this.queue = new KeyedWorkQueue(() => store.transaction((records) => this.fireDue(records)), log);
    store.on("timer.added", () => this.catchUp());
  }

  catchUp(): void {
    this.queue.wake("");
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async fireDue(records: Transaction): Promise<number | undefined> {
    for (const timer of await records.timers.all()) {
      const platform = locateServed(this.platforms, timer.chat)?.platform;
      if (!platform) continue;
      if (timer.dueAt > Date.now()) return Math.min(timer.dueAt - Date.now(), LONGEST_WAIT_MS);
      await this.fire(records, platform, timer);
      return 0;
    }
    return undefined;
  }

  private async fire({ users, timers, inbox }: Transaction, platform: Platform, timer: Timer): Promise<void> {
    const { id, chat, isPrivate, parentChat, invocation, cron, timezone, mayHaveRun } = timer;
    const ownId = (qualified: string): string => qualified.slice(qualify(platform, "").length);
    const from = {
      user: { id: ownId(timer.sender.id), name: timer.sender.name },
      chat: { id: ownId(chat), isPrivate, parentId: parentChat },
    };
    const sender = admit(platform, from, await users.get(timer.sender.id));
    const next = sender && cron ? nextTime(cron, timezone, Date.now()) : undefined;
    await (next === undefined ? timers.remove(id) : timers.postpone(id, next));
    if (mayHaveRun) await timers.change({ ...timer, mayHaveRun: undefined });
    if (!sender) {
      return this.log.info({ user: timer.sender.id, chat }, "dropped the timer of someone who is no longer let in");
    }
    const mayHaveRunAt = mayHaveRun ? showTime(timer.dueAt, timezone) : undefined;
    const args = { ...invocation.args, timer: String(id), mayHaveRunAt };
    await inbox.add(chat, `timer ${id} ${timer.dueAt}`, {
      sender,
      isPrivate,
      parentChat,
      urgent: true,
      content: { kind: "invocation", invocation: { ...invocation, args } },
    });
  }
}
