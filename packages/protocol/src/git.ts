import * as z from "zod";
import { RpcError } from "./errors.ts";

export const ChangedFile = z.object({
  path: z.string(),
  change: z.enum(["added", "changed", "deleted"]),
  /** Of a file that was moved. */
  from: z.string().optional(),
  /** Lines. A binary file has neither. */
  added: z.number().optional(),
  removed: z.number().optional(),
});
export type ChangedFile = z.infer<typeof ChangedFile>;

export const Diff = z.object({
  files: z.array(ChangedFile),
  patch: z.string(),
  /** The patch is only the start of a longer one. */
  isCut: z.boolean(),
  /** New or changed, but too large, too many, or a repository of their own. A folder ends in a slash. */
  leftOut: z.array(z.string()),
  ignored: z.array(z.string()),
  /** For a worktree of Farhand's, the branch that it is compared with. */
  base: z.string().optional(),
  /** Stands for the content of all the files. */
  tree: z.string(),
});
export type Diff = z.infer<typeof Diff>;

export const MAX_LEFT_OUT = 200;

/** What `undo.plan` and `undo.apply` take, besides the session. */
export const UndoOptions = z.object({
  redo: z.boolean().default(false),
  /** Files to leave as they are, named as in the plan. */
  leaveOut: z.array(z.string().max(4096)).max(MAX_LEFT_OUT).optional(),
  /** Also takes back the files that are `inUse`. */
  includeInUse: z.boolean().optional(),
});
export type UndoOptions = z.infer<typeof UndoOptions>;

export const UndoPlan = z.object({
  /** Stands for exactly this, with the files as they are now. */
  planId: z.string(),
  /** The start of the turn's message. */
  prompt: z.string(),
  /** What will happen to each. `touchedSince` is for one that has changed again since. */
  files: z.array(ChangedFile.extend({ touchedSince: z.boolean() })),
  /** All that changed too, and stays. Unless a list below gives another reason, no copy of it is kept. */
  leftAlone: z.array(z.string()),
  /** Something that still runs may be writing these. `writer` is in words, such as "the job train". */
  inUse: z.array(z.object({ path: z.string(), writer: z.string() })).optional(),
  /** Left as `leaveOut` asked. A daemon that sends no such list ignores `leaveOut` and `includeInUse`. */
  leftOut: z.array(z.string()).optional(),
  /** The submodules and nested repositories in which the turn changed something. */
  repositories: z.array(z.string()).optional(),
  /** The jobs and sessions that are at work in the folder, in words. */
  running: z.array(z.string()).optional(),
  /** How many turns came after this one and have nothing to take back. */
  laterTurns: z.number().optional(),
  /** The turn moved HEAD, as by a commit, and that stays. */
  movedHead: z.boolean(),
  /** The agent used a tool before the snapshot was whole. */
  wasLate: z.boolean(),
});
export type UndoPlan = z.infer<typeof UndoPlan>;

/** A file or folder that exists only in a worktree. */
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
  /** The branch that it is merged into. */
  base: z.string(),
  /** The checkout that it was made from. */
  origin: z.string(),
  /** Its folder has been moved or deleted behind git's back. */
  isMissing: z.boolean(),
  /** Commits that its base does not have, and those that only its submodules have. */
  unmerged: z.number(),
  uncommitted: z.array(z.string()),
  ignored: z.array(z.string()),
  /** Stands for all that a removal would lose. */
  stateId: z.string(),
  /** Only for the one named in `inspect`: its uncommitted and ignored files, largest first, and what runs in it. */
  losses: z.array(Loss).optional(),
  usedBy: z.array(z.string()).optional(),
});
export type Worktree = z.infer<typeof Worktree>;

const NAMED_USERS = 5;

/** The daemon refuses a removal with this, and a head says the same before it asks. */
export function worktreeInUse(name: string, usedBy: readonly string[]): RpcError {
  const more = usedBy.length > NAMED_USERS ? ` and ${usedBy.length - NAMED_USERS} more` : "";
  return new RpcError(
    "session_busy",
    `Not removed: ${name} is in use by ${usedBy.slice(0, NAMED_USERS).join(", ")}${more}.`,
    "Wait for that to end, or stop it. `/kill NAME` stops a job.",
  );
}

export const LibraryKind = z.enum(["commands", "workflows"]);
export type LibraryKind = z.infer<typeof LibraryKind>;
