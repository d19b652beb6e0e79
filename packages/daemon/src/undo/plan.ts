import type { UndoPlan } from "@farhand/protocol";
import { overlapping, within } from "../git/path-sets.ts";
import type { Snapshot, SnapshotDetails } from "../git/snapshot.ts";
import type { Snapshots } from "../git/snapshots.ts";

export type PlannedFile = UndoPlan["files"][number];

interface RevertInput {
  /** The snapshot to go back to. */
  readonly wanted: Snapshot;
  /** The snapshot just after the change. */
  readonly made: Snapshot;
  readonly now: Snapshot;
  /** Set when only these files count as the change. */
  readonly only: readonly string[] | undefined;
}

/** Paths are byte strings relative to the root. */
export interface RevertPlan {
  readonly files: PlannedFile[];
  /**
   * Paths that changed too but stay as they are, because there is no copy of the old content or of what would be
   * overwritten.
   */
  readonly leftAlone: string[];
  /** The submodules and nested repositories among `leftAlone`. */
  readonly repositories: string[];
}

/** Plans the revert of exactly one change. It never overwrites content that has no copy. */
export async function planRevert(snapshots: Snapshots, { wanted, made, now, only }: RevertInput): Promise<RevertPlan> {
  const [changed, touched, back, movedIn, then, afterwards, current] = await Promise.all([
    snapshots.changedPaths(wanted, made),
    snapshots.changedPaths(made, now),
    snapshots.compare(now, wanted),
    snapshots.movedIn(wanted, made),
    snapshots.detailsOf(wanted),
    snapshots.detailsOf(made),
    snapshots.detailsOf(now),
  ]);
  const ours = only ? new Set(only) : changed;
  const isNearOurs = overlapping([...ours]);
  const wasUnseen = within(then.unseen.concat(await snapshots.ignoredIn(wanted, isNearOurs), movedIn));
  const isUnseen = overlapping(current.unseen.concat(await snapshots.ignoredIn(now, isNearOurs)));
  // A file that became visible through an edit of .gitignore is not new, and must not be deleted.
  const isRemovable = (path: string): boolean => ours.has(path) && !wasUnseen(path);
  const isInTheWay = overlapping(
    back.filter(({ path, change }) => change === "deleted" && !isRemovable(path)).map(({ path }) => path),
  );
  const files: PlannedFile[] = [];
  const unsafe: string[] = [];
  for (const file of back.filter(({ path }) => ours.has(path))) {
    const { path, change } = file;
    const isSafe =
      change === "deleted" ? isRemovable(path) : change === "changed" || !(isUnseen(path) || isInTheWay(path));
    if (isSafe) files.push({ ...file, touchedSince: touched.has(path) });
    else unsafe.push(path);
  }
  if (only) return { files, leftAlone: unsafe, repositories: [] };

  const ignored = await snapshots.compareIgnored(wanted, made);
  const isStillThere = overlapping(afterwards.unseen.concat(ignored.added));
  const vanished = ignored.gone.concat(then.unseen).filter((path) => !isStillThere(path) && !isNearOurs(path));
  const restamped = changedStamps(then, afterwards);
  return {
    files,
    leftAlone: [...new Set(unsafe.concat(vanished, restamped))],
    repositories: restamped.filter((path) => path.endsWith("/")),
  };
}

/** The nested repositories that were created or changed, and the large files that were changed. */
function changedStamps(before: SnapshotDetails, after: SnapshotDetails): string[] {
  const earlier = new Map(before.stamps);
  return after.stamps
    .filter(([path, stamp]) => earlier.get(path) !== stamp && (earlier.has(path) || path.endsWith("/")))
    .map(([path]) => path);
}

/**
 * Splits the files into those to restore and those that stay. A file also stays if restoring it would replace one that
 * stays, for example when a file has become a folder.
 */
export function partitionFiles(
  files: readonly PlannedFile[],
  stays: (path: string) => boolean,
): { restored: PlannedFile[]; held: string[] } {
  const isBlocked = overlapping(
    files.filter(({ path, change }) => change === "deleted" && stays(path)).map(({ path }) => path),
  );
  const isHeld = ({ path }: PlannedFile): boolean => stays(path) || isBlocked(path);
  return { restored: files.filter((file) => !isHeld(file)), held: files.filter(isHeld).map(({ path }) => path) };
}
