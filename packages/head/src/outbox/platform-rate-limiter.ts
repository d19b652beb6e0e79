const BURST_MS = 250;

/** Shares one rate limit among many callers. Each reserves a time for its call. */
export class PlatformRateLimiter {
  private readonly intervalMs: number;
  /** When the whole burst will be free again. */
  private wholeAt = 0;

  /** No second holds more than `perSecond`, and a fifth of them may come at once. */
  constructor(perSecond: number) {
    this.intervalMs = (1000 + BURST_MS) / perSecond;
  }

  /** Returns a monotonic time. */
  take(): number {
    const now = performance.now();
    this.wholeAt = Math.max(this.wholeAt, now) + this.intervalMs;
    return Math.max(now, this.wholeAt - BURST_MS);
  }
}
