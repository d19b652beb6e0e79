import type { Logger } from "../lib/log.ts";

/**
 * The state of an adapter's connection to its platform, for `/health` and the log. A lasting problem is logged once.
 */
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
