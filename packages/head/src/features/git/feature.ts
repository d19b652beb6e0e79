import type { Feature } from "../../app/feature.ts";
import { diff, undo } from "./changes.ts";
import { gitDashboard } from "./routes.ts";
import { worktree } from "./worktree.ts";

export const gitFeature: Feature = {
  commands: [diff, undo, worktree],
  dashboard: gitDashboard,
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/git": "daemon_outdated";
  }
}
