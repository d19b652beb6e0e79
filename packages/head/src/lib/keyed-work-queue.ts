import type { Logger } from "./log.ts";
import { backOffMs, MAX_TIMER_MS } from "./timing.ts";

/** Does the work that is due for one key. It may return a delay in milliseconds, after which it is run again. */
export type Work = (key: string) => Promise<number | undefined>;

interface Entry {
  running?: Promise<void>;
  wokenMeanwhile: boolean;
  timer?: NodeJS.Timeout;
  failures: number;
}

/**
 * Runs work per key, such as a chat or a session. Runs for one key never overlap, and any number of wake-ups during a
 * run cause one more run. A key whose work fails backs off without affecting the others. The work itself is described
 * in the store, so a wake-up carries no data.
 */
export class KeyedWorkQueue {
  private readonly entries = new Map<string, Entry>();
  private stopped = false;

  constructor(
    private readonly work: Work,
    private readonly log: Logger,
  ) {}

  wake(key: string): void {
    if (this.stopped) return;
    const entry = this.entries.get(key) ?? { wokenMeanwhile: false, failures: 0 };
    this.entries.set(key, entry);
    clearTimeout(entry.timer);
    entry.wokenMeanwhile = true;
    entry.running ??= this.run(key, entry);
  }

  /** Resolves when the runs in progress have ended. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const { timer } of this.entries.values()) clearTimeout(timer);
    await Promise.all([...this.entries.values()].map(({ running }) => running));
  }

  private async run(key: string, entry: Entry): Promise<void> {
    // Lets `running` be set before the work can wake its own key.
    await Promise.resolve();
    let delay: number | undefined;
    while (entry.wokenMeanwhile && !this.stopped) {
      entry.wokenMeanwhile = false;
      try {
        delay = await this.work(key);
        entry.failures = 0;
      } catch (err) {
        if (!this.stopped) this.log.error({ err, key }, "work failed, and will be tried again");
        delay = backOffMs(++entry.failures);
        break;
      }
    }
    entry.running = undefined;
    if (delay === undefined || this.stopped) this.entries.delete(key);
    else entry.timer = setTimeout(() => this.wake(key), Math.min(delay, MAX_TIMER_MS));
  }
}
