import * as z from "zod";
import { RpcError } from "./errors.ts";

export const ChangedFile = z.object({
  path: z.string(),
  change: z.enum(["added", "changed", "deleted"]),
  /** The old path of a renamed file. */
  from: z.string().optional(),
  /** Line counts. Both are absent for a binary file. */
  added: z.number().optional(),
  removed: z.number().optional(),
});
export type ChangedFile = z.infer<typeof ChangedFile>;

export const Diff = z.object({
  files: z.array(ChangedFile),
  patch: z.string(),
  /** The patch was truncated. */
  isCut: z.boolean(),
  /**
   * New or changed paths that are omitted because they are too large, too many, or a nested repository. A folder ends
   * in a slash.
   */
  leftOut: z.array(z.string()),
  ignored: z.array(z.string()),
  /** For a Farhand worktree, the branch that it is compared with. */
  base: z.string().optional(),
  /** The id of a git tree with the content of all the files. */
  tree: z.string(),
});
export type Diff = z.infer<typeof Diff>;

export const MAX_LEFT_OUT = 200;

/** What `undo.plan` and `undo.apply` take, besides the session. */
export const UndoOptions = z.object({
  redo: z.boolean().default(false),
  /** Files to leave as they are, named as in the plan. */
  leaveOut: z.array(z.string().max(4096)).max(MAX_LEFT_OUT).optional(),
  /** Also reverts the files that are `inUse`. */
  includeInUse: z.boolean().optional(),
});
export type UndoOptions = z.infer<typeof UndoOptions>;

export const UndoPlan = z.object({
  /** A digest of this plan and of the files' current state. `undo.apply` fails if it no longer matches. */
  planId: z.string(),
  /** The start of the turn's message. */
  prompt: z.string(),
  /** What will happen to each file. `touchedSince` means that the file changed again after the turn. */
  files: z.array(ChangedFile.extend({ touchedSince: z.boolean() })),
  /**
   * All paths that changed too but are not reverted. Unless a list below gives another reason, there is no copy of
   * them.
   */
  leftAlone: z.array(z.string()),
  /** Files that something may still be writing. `writer` is a description, such as "the job train". */
  inUse: z.array(z.object({ path: z.string(), writer: z.string() })).optional(),
  /**
   * The files skipped because of `leaveOut`. An older daemon omits this list, and ignores `leaveOut` and
   * `includeInUse`.
   */
  leftOut: z.array(z.string()).optional(),
  /** The submodules and nested repositories in which the turn changed something. */
  repositories: z.array(z.string()).optional(),
  /** Descriptions of the jobs and sessions that are running in the folder. */
  running: z.array(z.string()).optional(),
  /** How many later turns have nothing to revert. */
  laterTurns: z.number().optional(),
  /** The turn moved HEAD, for example by a commit. That is not reverted. */
  movedHead: z.boolean(),
  /** The agent used a tool before the snapshot was complete. */
  wasLate: z.boolean(),
});
export type UndoPlan = z.infer<typeof UndoPlan>;

/** A file or folder that exists only in a worktree, and would be lost if the worktree were removed. */
export const Loss = z.object({
  path: z.string(),
  kind: z.enum(["uncommitted", "ignored"]),
  bytes: z.number(),
  /** The folder was too large to measure in time, so it holds at least `bytes`. */
  isPartial: z.boolean().optional(),
});
export type Loss = z.infer<typeof Loss>;

export const Worktree = z.object({
  name: z.string(),
  path: z.string(),
  branch: z.string(),
  /** The branch that the worktree merges into. */
  base: z.string(),
  /** The checkout that the worktree was created from. */
  origin: z.string(),
  /** The worktree's folder was moved or deleted without git. */
  isMissing: z.boolean(),
  /**
   * The number of commits that the base branch does not have, plus those that exist only in the worktree's submodules.
   */
  unmerged: z.number(),
  uncommitted: z.array(z.string()),
  ignored: z.array(z.string()),
  /** A digest of everything that a removal would lose. */
  stateId: z.string(),
  /**
   * Set only for the worktree named in `inspect`: its uncommitted and ignored files, largest first, and what is using
   * it.
   */
  losses: z.array(Loss).optional(),
  usedBy: z.array(z.string()).optional(),
});
export type Worktree = z.infer<typeof Worktree>;

const NAMED_USERS = 5;

/** The daemon refuses a removal with this error. A head shows the same error before it asks for confirmation. */
export function worktreeInUse(name: string, usedBy: readonly string[]): RpcError {
  const more = usedBy.length > NAMED_USERS ? ` and ${usedBy.length - NAMED_USERS} more` : "";
  return new RpcError(
    "session_busy",
    `Not removed: ${name} is in use by ${usedBy.slice(0, NAMED_USERS).join(", ")}${more}.`,
    "Wait for that to end, or stop it. Use `/kill NAME` to stop a job.",
  );
}

export const LibraryKind = z.enum(["commands", "workflows"]);
export type LibraryKind = z.infer<typeof LibraryKind>;
