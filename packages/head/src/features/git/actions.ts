import type { Action, Args } from "../../lib/invocation.ts";
import type { WorkflowRun } from "../workflows/repository.ts";

/** It names its repository, and so works from any session or none. */
export function worktreeAction(
  label: string,
  { machine, origin, name }: Record<"machine" | "origin" | "name", string>,
  more: Args,
): Action {
  return { label, command: "worktree", args: { machine, path: origin, name, ...more } };
}

/** It stands for the files as the run left them. */
export function proposeAction({ id, changes }: Pick<WorkflowRun, "id" | "changes">): Action {
  return { label: "Open a pull request", command: "pull-request", args: { session: id, tree: changes?.tree } };
}
