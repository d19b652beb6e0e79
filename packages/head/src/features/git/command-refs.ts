import type { Action, ArgsOf } from "../../lib/invocation.ts";
import { commandRef } from "../../lib/invocation.ts";

/** `session` is an id. */
export const DIFF = commandRef<"session">("diff");

/** `leave` is a JSON array of paths, and `plan` is the id of the plan that the person has accepted. */
export type UndoArg = "redo" | "session" | "leave" | "include" | "page" | "plan";
export const UNDO = commandRef<UndoArg>("undo");

type WorktreeArg = "action" | "name" | "message" | "machine" | "path" | "tree" | "confirmed";
export const WORKTREE = commandRef<WorktreeArg>("worktree");

/** Identifies a worktree without a session. */
export interface WorktreeRef {
  readonly machine: string;
  /** The checkout that the worktree was made from. */
  readonly origin: string;
  readonly name: string;
}

/** The button names the repository, so it works from any session or none. */
export function worktreeButton(
  label: string,
  { machine, origin, name }: WorktreeRef,
  args: ArgsOf<"tree" | "confirmed"> & { readonly action: "merge" | "remove" },
): Action {
  return WORKTREE.button(label, { machine, path: origin, name, ...args });
}
