import type { Feature } from "../../app/feature.ts";
import { diff } from "./commands/diff.ts";
import { undo } from "./commands/undo.ts";
import { worktree } from "./commands/worktree.ts";
import { applyUndo, getDiff, planUndo } from "./operations/changes.ts";
import { listWorktrees, mergeWorktree, removeWorktree } from "./operations/worktrees.ts";
import { gitDashboard } from "./routes.ts";

export const gitFeature: Feature = {
  operations: [getDiff, planUndo, applyUndo, listWorktrees, mergeWorktree, removeWorktree],
  commands: [diff, undo, worktree],
  dashboard: gitDashboard,
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/git": "daemon_outdated";
  }
}
