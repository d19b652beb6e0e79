import type { Feature } from "../../app/feature.ts";
import { workflow } from "./commands.ts";
import { decide } from "./decide.ts";
import { workflowsDashboard } from "./feed.ts";
import { workflowHooks } from "./hooks.ts";
import { RunPresenter } from "./presenter.ts";
import { WorkflowRunner } from "./runner.ts";

export const workflowsFeature: Feature = {
  commands: [workflow, decide],
  hooks: workflowHooks,
  publicErrors: ["workflow_not_found", "run_not_found", "run_ended", "no_gate"],
  presenters: ({ store, outbox, platforms, log }) => [new RunPresenter(store, outbox, platforms, log)],
  workers: (services) => [new WorkflowRunner(services)],
  dashboard: workflowsDashboard,
};

declare module "../../lib/error-codes.ts" {
  interface ErrorCodes {
    "features/workflows":
      | "interrupted"
      | "job_lost"
      | "mode"
      | "no_gate"
      | "no_verdict"
      | "run_ended"
      | "run_not_found"
      | "workflow_invalid"
      | "workflow_not_found";
  }
}
