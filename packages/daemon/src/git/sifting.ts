import fs from "node:fs";
import { LIMITS } from "@farhand/protocol";
import { homeFolder, isInside } from "../host/paths.ts";
import { forEachInSlices } from "../host/time-slices.ts";
import { lstatOf, onDisk, toBytes } from "./git.ts";
import { asFolder, parentOf, within } from "./path-sets.ts";

/** More than this, new to git and not ignored, is a dataset. */
const MAX_UNTRACKED = { files: 5000, bytes: 200 * 2 ** 20 };
const NEARLY_ALL = 0.9;

type FileFacts = Pick<fs.Stats, "mode" | "size" | "ctimeMs">;

/** Paths from the top, as bytes. */
export interface Sifted {
  readonly kept: Map<string, FileFacts>;
  readonly missing: string[];
  readonly leftOut: string[];
  /** Of those left out, the submodules and other repositories, and the files that are too large or cannot be read. */
  readonly repositories: string[];
  readonly uncopied: string[];
}

/** Parts the files that are worth a copy from datasets, checkpoints and what cannot be read. */
export async function sift(top: string, tracked: readonly string[], untracked: readonly string[]): Promise<Sifted> {
  const sifted: Sifted = { kept: new Map(), missing: [], leftOut: [], repositories: [], uncopied: [] };
  // Snapshots are kept there, and would be snapshotted in their turn.
  const own = isInside(top, homeFolder()) ? `${toBytes(homeFolder()).slice(toBytes(top).length + 1)}/` : undefined;
  const others = untracked.filter((path) => !own || !path.startsWith(own));
  const few = withoutCrowds(others, () => 1, MAX_UNTRACKED.files, sifted.leftOut);
  const realFolders = new Map([["", true]]);
  const isRealFolder = (folder: string): boolean => {
    const isReal =
      realFolders.get(folder) ??
      (isRealFolder(parentOf(folder)) && lstatOf(onDisk(top, folder.slice(0, -1)))?.isDirectory() === true);
    realFolders.set(folder, isReal);
    return isReal;
  };
  await forEachInSlices(new Set(tracked.concat(few)), (path) => {
    const file = onDisk(top, path);
    const stat = isRealFolder(parentOf(path)) ? lstatOf(file) : undefined;
    // What is in a folder has entries of its own, unless it is a repository.
    if (stat?.isDirectory() && canRead(onDisk(top, `${path}/.git`))) sifted.repositories.push(asFolder(path));
    else if (!stat || stat.isDirectory()) sifted.missing.push(path);
    else if (stat.isSymbolicLink() || (stat.isFile() && stat.size <= LIMITS.snapshotFileBytes && canRead(file))) {
      sifted.kept.set(path, { mode: stat.mode, size: stat.size, ctimeMs: stat.ctimeMs });
    } else sifted.uncopied.push(path);
  });

  const found = few.filter((path) => sifted.kept.has(path));
  const sizeOf = (path: string): number => sifted.kept.get(path)?.size ?? 0;
  const light = new Set(withoutCrowds(found, sizeOf, MAX_UNTRACKED.bytes, sifted.leftOut));
  for (const path of found) if (!light.has(path)) sifted.kept.delete(path);
  return { ...sifted, leftOut: sifted.leftOut.concat(sifted.repositories, sifted.uncopied).sort() };
}

function canRead(file: string | Buffer): boolean {
  try {
    fs.accessSync(file, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

/** Leaves out the heaviest folders, one by one, until the rest is within the limit. */
export function withoutCrowds(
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
  // The code that lies beside a dataset is not part of it.
  const narrow = (folder: string): string => {
    const inner = heaviestIn.get(folder) ?? "";
    return inner && (weights.get(inner) ?? 0) > NEARLY_ALL * (weights.get(folder) ?? 0) ? narrow(inner) : folder;
  };
  const crowds = new Set<string>();
  for (const [top] of heaviestFirst.filter(([path]) => parentOf(path) === "")) {
    if (total <= limit) break;
    const crowd = narrow(top);
    const isEnough =
      total - (weights.get(crowd) ?? 0) <= limit || (weights.get(top) ?? 0) - (weights.get(crowd) ?? 0) <= limit / 2;
    crowds.add(isEnough ? crowd : top);
    total -= weights.get(isEnough ? crowd : top) ?? 0;
  }
  for (const crowd of crowds) leftOut.push(crowd);
  const isInCrowd = within([...crowds]);
  return paths.filter((path) => !isInCrowd(path));
}
