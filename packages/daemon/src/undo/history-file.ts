import { join } from "node:path";
import * as z from "zod";
import { objectsOf, Snapshot } from "../git/snapshot.ts";
import { readJson, writeFileAtomic } from "../host/files.ts";

/** The maximum number of turns that can be undone, and of undos that can be redone. */
export const MAX_CHANGES = 20;

const OpenChange = z.object({ prompt: z.string(), before: Snapshot, wasLate: z.boolean() });

const Change = OpenChange.extend({
  after: Snapshot,
  /** The files that the agent's edit tools wrote, as byte strings relative to the root. */
  edited: z.array(z.string()).optional(),
  /** A blob that lists the change's files, if they are only some of those that differ between its snapshots. */
  only: z.string().optional(),
  /** The change was made by an undo or a redo, not by the agent. */
  isReversal: z.boolean().optional(),
  /** How many later turns changed no snapshotted file. */
  quietTurnsAfter: z.number().optional(),
});
export type Change = z.infer<typeof Change>;

const History = z.object({
  format: z.literal(2),
  /** The key of the store that holds the history's snapshots. */
  store: z.string().optional(),
  /** A turn whose end has not been snapshotted. */
  open: OpenChange.optional(),
  /** Why the last turn has no snapshot. */
  problem: z.string().optional(),
  /** `done` has the turns that changed files, and `undone` has the undos that can be redone. The newest is last. */
  done: z.array(Change),
  undone: z.array(Change),
});
export type History = z.infer<typeof History>;

const SnapshotV1 = Snapshot.pick({ at: true, tree: true, head: true }).extend({
  unseen: z.array(z.string()),
  modes: z.array(z.tuple([z.string(), z.number()])),
});
export type SnapshotV1 = z.infer<typeof SnapshotV1>;

const OpenChangeV1 = OpenChange.extend({ before: SnapshotV1 });
const ChangeV1 = OpenChangeV1.extend({ after: SnapshotV1 });

/**
 * In format 1, snapshots are in a repository in the session's folder, which uses the user's repository as an alternate.
 */
const HistoryV1 = z.object({
  format: z.literal(1),
  open: OpenChangeV1.optional(),
  problem: z.string().optional(),
  done: z.array(ChangeV1),
  undone: z.array(ChangeV1),
});
export type HistoryV1 = z.infer<typeof HistoryV1>;

const AnyHistory = z.discriminatedUnion("format", [History, HistoryV1]);

export const NO_HISTORY: History = { format: 2, done: [], undone: [] };

export function readHistory(sessionFolder: string): History | HistoryV1 {
  return readJson(join(sessionFolder, "undo.json"), AnyHistory) ?? NO_HISTORY;
}

export function writeHistory(sessionFolder: string, history: History | HistoryV1): void {
  writeFileAtomic(join(sessionFolder, "undo.json"), JSON.stringify(history));
}

/** The objects in the store that a history needs. */
export function objectsOfHistory({ open, done, undone }: History): string[] {
  const ofChanges = done
    .concat(undone)
    .flatMap(({ before, after, only }) => objectsOf(before).concat(objectsOf(after), only ?? []));
  return open ? ofChanges.concat(objectsOf(open.before)) : ofChanges;
}
