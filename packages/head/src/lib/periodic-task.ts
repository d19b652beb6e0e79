import type { Logger } from "./log.ts";

/** Runs a task when it is started, and then at an interval. A failure is logged, and the next run tries again. */
export class PeriodicTask {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly intervalMs: number,
    private readonly task: () => Promise<void>,
    private readonly log: Logger,
  ) {}

  start(): Promise<void> {
    this.timer = setInterval(() => this.run(), this.intervalMs);
    return this.run();
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
  }

  private run(): Promise<void> {
    return this.task().catch((err: unknown) => this.log.error({ err }, "a periodic task failed"));
  }
}
