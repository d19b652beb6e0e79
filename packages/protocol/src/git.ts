import * as z from "zod";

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

/** What `undo.plan` and `undo.apply` take, besides the session. */
export const UndoOptions = z.object({ redo: z.boolean().default(false) });

export const UndoPlan = z.object({
  /** Stands for exactly this, with the files as they are now. */
  planId: z.string(),
  /** The start of the turn's message. */
  prompt: z.string(),
  /** What will happen to each. `touchedSince` is for one that has changed again since. */
  files: z.array(ChangedFile.extend({ touchedSince: z.boolean() })),
  /** Changed too, but no copy of them is kept. */
  leftAlone: z.array(z.string()),
  /** The turn moved HEAD, as by a commit, and that stays. */
  movedHead: z.boolean(),
  /** The agent used a tool before the snapshot was whole. */
  wasLate: z.boolean(),
});
export type UndoPlan = z.infer<typeof UndoPlan>;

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
});
export type Worktree = z.infer<typeof Worktree>;

export const LibraryKind = z.enum(["commands", "workflows"]);
export type LibraryKind = z.infer<typeof LibraryKind>;
