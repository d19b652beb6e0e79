import type { Feature } from "../../app/feature.ts";
import { decide } from "./commands/decide.ts";
import { workflow } from "./commands/workflow.ts";
import { WorkflowsConfig } from "./config.ts";
import { workflowsDashboard } from "./feed.ts";
import { workflowHooks } from "./hooks.ts";
import { answerGate, answerOpenGate } from "./operations/gates.ts";
import { cancelRun, discardRun, mergeRun, resumeRun } from "./operations/lifecycle.ts";
import { getRunStatus, listRuns, listWorkflowNames, listWorkflows } from "./operations/queries.ts";
import { startRun } from "./operations/start-run.ts";
import { RunPresenter } from "./presenter.ts";
import { WorkflowRunner } from "./runner.ts";

export const workflowsFeature: Feature = {
  config: WorkflowsConfig,
  operations: [
    listWorkflowNames,
    listWorkflows,
    listRuns,
    getRunStatus,
    startRun,
    answerGate,
    answerOpenGate,
    resumeRun,
    cancelRun,
    mergeRun,
    discardRun,
  ],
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
