import type { Logger } from "./log.ts";
import { backOffMs, MAX_TIMER_MS } from "./timing.ts";

/** Does whatever is due for one key. It may return the milliseconds after which more will be. */
export type Work = (key: string) => Promise<number | undefined>;

interface Worker {
  running?: Promise<void>;
  wokenMeanwhile: boolean;
  timer?: NodeJS.Timeout;
  failures: number;
}

/**
 * One lane per key (a chat, a session). Work for a key never overlaps, any number of wake-ups during a run make one
 * more run, and a lane that fails backs off alone. The work itself is in the store, so a wake-up carries nothing.
 */
export class Workers {
  private readonly workers = new Map<string, Worker>();
  private stopped = false;

  constructor(
    private readonly work: Work,
    private readonly log: Logger,
  ) {}

  wake(key: string): void {
    if (this.stopped) return;
    const worker = this.workers.get(key) ?? { wokenMeanwhile: false, failures: 0 };
    this.workers.set(key, worker);
    clearTimeout(worker.timer);
    worker.wokenMeanwhile = true;
    worker.running ??= this.run(key, worker);
  }

  /** Resolves when the runs in progress have ended. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const { timer } of this.workers.values()) clearTimeout(timer);
    await Promise.all([...this.workers.values()].map(({ running }) => running));
  }

  private async run(key: string, worker: Worker): Promise<void> {
    // Lets `running` be set before the work can wake its own lane.
    await Promise.resolve();
    let delay: number | undefined;
    while (worker.wokenMeanwhile && !this.stopped) {
      worker.wokenMeanwhile = false;
      try {
        delay = await this.work(key);
        worker.failures = 0;
      } catch (err) {
        if (!this.stopped) this.log.error({ err, key }, "work failed, and will be tried again");
        delay = backOffMs(++worker.failures);
        break;
      }
    }
    worker.running = undefined;
    if (delay === undefined || this.stopped) this.workers.delete(key);
    else worker.timer = setTimeout(() => this.wake(key), Math.min(delay, MAX_TIMER_MS));
  }
}
