import type { Logger } from "../lib/log.ts";

/** How an adapter stands with its platform, for `/health` and the log. A problem that lasts is logged once. */
export class ConnectionHealth {
  lastGoodAt: number | undefined;
  problem: string | undefined;

  constructor(
    private readonly platform: string,
    private readonly log: Logger,
  ) {}

  recordSuccess(): void {
    if (this.problem) this.log.info(`${this.platform} is back`);
    this.lastGoodAt = Date.now();
    this.problem = undefined;
  }

  recordFailure(problem: string): void {
    if (problem !== this.problem) this.log.warn(problem);
    this.problem = problem;
  }
}
