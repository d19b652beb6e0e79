import { join } from "node:path";
import { copyObjects, type Snapshot, type SnapshotDetails, withAlternates, writeValue } from "../git/snapshot.ts";
import type { Snapshots } from "../git/snapshots.ts";
import type { Change, History, HistoryV1, SnapshotV1 } from "./history-file.ts";

/**
 * Copies the snapshots of a format 1 history from `repository` into the shared store. A turn is dropped if the user's
 * git has pruned an object that it needs, since it can no longer be reverted.
 */
export async function upgradeHistory(old: HistoryV1, repository: string, snapshots: Snapshots): Promise<History> {
  // Snapshot first, so that only objects that differ from the current files have to be copied.
  const now = await snapshots.take();
  const git = withAlternates(snapshots.git, [
    join(repository, "objects"),
    join(snapshots.checkout.commonDir, "objects"),
  ]);
  const trees = new Set(old.done.concat(old.undone).flatMap(({ before, after }) => [before.tree, after.tree]));
  if (old.open) trees.add(old.open.before.tree);
  for (const tree of trees) {
    if ((await git.tryLine("rev-list", "--objects", "--quiet", tree, `^${now.tree}`)) === undefined) trees.delete(tree);
  }
  await copyObjects(git, snapshots.store, [...trees, `^${now.tree}`]);

  const convert = async ({ at, tree, head, unseen, modes }: SnapshotV1): Promise<Snapshot> => {
    const details: SnapshotDetails = { unseen, modes: { usual: {}, exceptions: modes }, stamps: [] };
    return { at, tree, head, details: await writeValue(snapshots.git, details) };
  };
  const convertAll = async (changes: HistoryV1["done"]): Promise<Change[]> => {
    const converted: Change[] = [];
    for (const change of changes.filter(({ before, after }) => trees.has(before.tree) && trees.has(after.tree))) {
      converted.push({ ...change, before: await convert(change.before), after: await convert(change.after) });
    }
    return converted;
  };
  const { open, problem } = old;
  return {
    format: 2,
    open: open && trees.has(open.before.tree) ? { ...open, before: await convert(open.before) } : undefined,
    problem,
    done: await convertAll(old.done),
    undone: await convertAll(old.undone),
  };
}
