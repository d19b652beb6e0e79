import { join } from "node:path";
import * as z from "zod";
import { objectsOf, Snapshot } from "../git/snapshot.ts";
import { readJson, writeFileAtomic } from "../host/files.ts";

/** Of turns that can be undone, and of undos that can be redone. */
export const MAX_CHANGES = 20;

const OpenChange = z.object({ prompt: z.string(), before: Snapshot, wasLate: z.boolean() });

const Change = OpenChange.extend({
  after: Snapshot,
  /** The files that the agent's edit tools wrote, from the top, as bytes. */
  edited: z.array(z.string()).optional(),
  /** A blob that lists its files, when not all that differ between the snapshots are its own. */
  only: z.string().optional(),
  /** It was made by an undo or a redo, and not by the agent. */
  isReversal: z.boolean().optional(),
  /** How many turns followed that changed no file of which a copy is kept. */
  quietTurnsAfter: z.number().optional(),
});
export type Change = z.infer<typeof Change>;

const History = z.object({
  format: z.literal(2),
  /** The key of the store that has its snapshots. */
  store: z.string().optional(),
  /** A turn whose end has not been snapshotted. */
  open: OpenChange.optional(),
  /** Why the last turn has no snapshot. */
  problem: z.string().optional(),
  /** The turns that changed files, and the undos that can be taken back. The newest is last. */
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

/** Its snapshots are in a repository in the session's folder, which borrows objects from the user's. */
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
