import type { Budget } from "../chat/adapter.ts";

/**
 * Keeps calls within each chat's budget. Progress updates never use the burst, which is kept for new messages and final
 * answers.
 */
export class ChatRateLimiter {
  /** When each budget will be full again. */
  private readonly fullAt = new Map<string, number>();

  waitMs({ key, intervalMs, burst }: Budget, isProgress: boolean): number {
    const debt = (this.fullAt.get(key) ?? 0) - performance.now();
    if (debt <= 0) this.fullAt.delete(key);
    return Math.max(0, isProgress ? debt : debt - (burst - 1) * intervalMs);
  }

  spend({ key, intervalMs }: Budget): void {
    this.fullAt.set(key, Math.max(this.fullAt.get(key) ?? 0, performance.now()) + intervalMs);
  }

  /** The platform has asked for a wait. */
  hold({ key, intervalMs, burst }: Budget, ms: number): void {
    this.fullAt.set(key, performance.now() + ms + (burst - 1) * intervalMs);
  }
}
