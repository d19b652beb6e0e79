import fs from "node:fs";
import { LIMITS } from "@farhand/protocol";
import { homeFolder, isInside } from "../host/paths.ts";
import { forEachInSlices } from "../host/time-slices.ts";
import { lstatOf, onDisk, toBytes } from "./git.ts";
import { asFolder, parentOf, within } from "./path-sets.ts";

/** More than this of untracked, non-ignored files is treated as a dataset. */
const MAX_UNTRACKED = { files: 5000, bytes: 200 * 2 ** 20 };
const DOMINANT_SHARE = 0.9;

type FileStats = Pick<fs.Stats, "mode" | "size" | "ctimeMs">;

/** Paths are byte strings relative to the root. */
export interface FilteredFiles {
  readonly kept: Map<string, FileStats>;
  readonly missing: string[];
  readonly leftOut: string[];
  /** Subsets of `leftOut`: submodules and nested repositories, and files that are too large or unreadable. */
  readonly repositories: string[];
  readonly uncopied: string[];
}

/** Separates the files to copy from datasets, checkpoints and unreadable files. */
export async function filterFiles(
  top: string,
  tracked: readonly string[],
  untracked: readonly string[],
): Promise<FilteredFiles> {
  const filtered: FilteredFiles = { kept: new Map(), missing: [], leftOut: [], repositories: [], uncopied: [] };
  // Skip Farhand's state folder, or each snapshot would contain the earlier snapshots.
  const stateFolder = isInside(top, homeFolder())
    ? `${toBytes(homeFolder()).slice(toBytes(top).length + 1)}/`
    : undefined;
  const others = untracked.filter((path) => !stateFolder || !path.startsWith(stateFolder));
  const withinCount = withoutLargeFolders(others, () => 1, MAX_UNTRACKED.files, filtered.leftOut);
  const realFolders = new Map([["", true]]);
  const isRealFolder = (folder: string): boolean => {
    const isReal =
      realFolders.get(folder) ??
      (isRealFolder(parentOf(folder)) && lstatOf(onDisk(top, folder.slice(0, -1)))?.isDirectory() === true);
    realFolders.set(folder, isReal);
    return isReal;
  };
  await forEachInSlices(new Set(tracked.concat(withinCount)), (path) => {
    const file = onDisk(top, path);
    const stat = isRealFolder(parentOf(path)) ? lstatOf(file) : undefined;
    // A folder's files are listed individually, unless the folder is a nested repository.
    if (stat?.isDirectory() && canRead(onDisk(top, `${path}/.git`))) filtered.repositories.push(asFolder(path));
    else if (!stat || stat.isDirectory()) filtered.missing.push(path);
    else if (stat.isSymbolicLink() || (stat.isFile() && stat.size <= LIMITS.snapshotFileBytes && canRead(file))) {
      filtered.kept.set(path, { mode: stat.mode, size: stat.size, ctimeMs: stat.ctimeMs });
    } else filtered.uncopied.push(path);
  });

  const found = withinCount.filter((path) => filtered.kept.has(path));
  const sizeOf = (path: string): number => filtered.kept.get(path)?.size ?? 0;
  const withinSize = new Set(withoutLargeFolders(found, sizeOf, MAX_UNTRACKED.bytes, filtered.leftOut));
  for (const path of found) if (!withinSize.has(path)) filtered.kept.delete(path);
  return { ...filtered, leftOut: filtered.leftOut.concat(filtered.repositories, filtered.uncopied).sort() };
}

function canRead(file: string | Buffer): boolean {
  try {
    fs.accessSync(file, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** Excludes the heaviest folders one by one until the rest is within `limit`, and appends them to `leftOut`. */
export function withoutLargeFolders(
  paths: readonly string[],
  weigh: (path: string) => number,
  limit: number,
  leftOut: string[],
): readonly string[] {
  let total = paths.reduce((sum, path) => sum + weigh(path), 0);
  if (total <= limit) return paths;
  const weights = new Map<string, number>();
  for (const path of paths) {
    const weight = weigh(path);
    for (let each = path; each !== ""; each = parentOf(each)) weights.set(each, (weights.get(each) ?? 0) + weight);
  }
  const heaviestFirst = [...weights].sort((a, b) => b[1] - a[1]);
  const heaviestIn = new Map(heaviestFirst.toReversed().map(([path]) => [parentOf(path), path]));
  // Narrow down to the subfolder with nearly all the weight, so that code beside a dataset is kept.
  const narrow = (folder: string): string => {
    const inner = heaviestIn.get(folder) ?? "";
    return inner && (weights.get(inner) ?? 0) > DOMINANT_SHARE * (weights.get(folder) ?? 0) ? narrow(inner) : folder;
  };
  const excluded = new Set<string>();
  for (const [top] of heaviestFirst.filter(([path]) => parentOf(path) === "")) {
    if (total <= limit) break;
    const largeFolder = narrow(top);
    const isEnough =
      total - (weights.get(largeFolder) ?? 0) <= limit ||
      (weights.get(top) ?? 0) - (weights.get(largeFolder) ?? 0) <= limit / 2;
    excluded.add(isEnough ? largeFolder : top);
    total -= weights.get(isEnough ? largeFolder : top) ?? 0;
  }
  for (const largeFolder of excluded) leftOut.push(largeFolder);
  const isExcluded = within([...excluded]);
  return paths.filter((path) => !isExcluded(path));
}
