import type { Records, Transaction } from "../../db/records.ts";

export interface WorktreeLocation {
  readonly machine: string;
  /** The worktree's own folder. */
  readonly path: string;
  readonly name: string;
}

declare module "../../app/hooks.ts" {
  interface Hooks {
    /** Throws if the feature still works in a worktree that is about to be merged or removed. */
    checkWorktreeIdle(records: Records, worktree: WorktreeLocation): Promise<void>;
    /** Returns the task that the worktree was made for, which becomes the default commit message. */
    findWorktreeTask(records: Records, worktree: WorktreeLocation): Promise<string | undefined>;
    onWorktreeMerged(transaction: Transaction, worktree: WorktreeLocation): Promise<void>;
    onWorktreeRemoved(transaction: Transaction, worktree: WorktreeLocation): Promise<void>;
  }
}
