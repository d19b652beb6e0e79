import type { Action } from "../../lib/invocation.ts";
import { commandRef } from "../../lib/invocation.ts";
import { PULL_REQUEST } from "../issues/command-refs.ts";
import type { WorkflowRun } from "./repository.ts";

/** `action` is a verb or a workflow's name. `isName` says that it is a name, even if it is spelled like a verb. */
export type WorkflowArg = "action" | "isName" | "text" | "check" | "max-cost" | "mode" | "machine" | "path";
export const WORKFLOW = commandRef<WorkflowArg>("workflow");

/** `step` is the id of the gate. */
export const DECIDE = commandRef<"step" | "decision" | "text">("decide");

/** What can be done with a run, in the order of the menu. */
export const RUN_VERBS = ["show", "approve", "reject", "revise", "resume", "cancel", "merge", "discard"] as const;
export type RunVerb = (typeof RUN_VERBS)[number];

export function runButton(label: string, action: RunVerb, { name }: Pick<WorkflowRun, "name">): Action {
  return WORKFLOW.button(label, { action, text: name });
}

/** The button is for the files as the run left them. */
export function pullRequestButton({ id, changes }: WorkflowRun): Action {
  return PULL_REQUEST.button("Open a pull request", { session: id, tree: changes?.tree });
}
