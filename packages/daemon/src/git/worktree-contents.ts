import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { Loss } from "@farhand/protocol";
import { forEachInSlices } from "../host/time-slices.ts";
import { type Status, statusOf } from "./checkout.ts";
import { withTempFolder } from "./diff.ts";
import { type Git, lstatOf, onDisk, toText } from "./git.ts";
import { asFolder } from "./path-sets.ts";

const MAX_SUBMODULE_DEPTH = 8;
/**
 * The time budget for all folders together. Each folder still gets `MIN_MEASURE_MS` after that, so that a large one
 * stands out.
 */
const MEASURE_MS = 15_000;
const MIN_MEASURE_MS = 50;
/** An entry of `git ls-files -v -s`, such as `H 100644 ID 0<tab>a.py`. */
const INDEX_ENTRY = /^(.) (\d+) [^\t]+\t(.*)$/s;
const SUBMODULE_MODE = "160000";
/** With these settings, git checks every file and trusts no cache. */
const NO_CACHE_SETTINGS = [
  "core.fsmonitor=",
  "core.untrackedCache=false",
  "core.ignoreStat=false",
  "core.trustctime=true",
  "core.checkStat=default",
  "core.sparseCheckout=false",
  "core.splitIndex=false",
];

/** The files whose content is in no commit. Paths are byte strings relative to the root. */
export interface UncommittedContents {
  readonly uncommitted: string[];
  readonly ignored: string[];
}

/**
 * Finds all such files in the checkout where `git` runs and in its submodules, even those that the user's settings
 * hide.
 */
export async function readContents(userGit: Git, depth = 0): Promise<UncommittedContents> {
  const git = userGit.withSettings(NO_CACHE_SETTINGS);
  const hidden: string[] = [];
  const submodules = new Set<string>();
  const onEntry = (entry: string): void => {
    const [, flag, mode, path = ""] = INDEX_ENTRY.exec(entry) ?? [];
    if (mode === SUBMODULE_MODE) submodules.add(path);
    // The file is marked assume-unchanged or skip-worktree. If it is not on disk, as in a sparse checkout, nothing can
    // be lost.
    else if (flag !== "H" && flag !== "M" && lstatOf(onDisk(git.cwd, path))) hidden.push(path);
  };
  await git.run(["ls-files", "-z", "-v", "-s"], { onEntry });
  const { changed, untracked, ignored } = await statusShowing(git, hidden);
  const contents: UncommittedContents = { uncommitted: changed.concat(untracked), ignored };

  for (const path of submodules) {
    const folder = asFolder(path);
    if (!lstatOf(onDisk(git.cwd, path))?.isDirectory() || namesIn(git.cwd, folder).length === 0) continue;
    const inner =
      depth < MAX_SUBMODULE_DEPTH && lstatOf(onDisk(git.cwd, `${folder}.git`))
        ? await readContents(userGit.at(join(git.cwd, toText(path))), depth + 1).catch(() => undefined)
        : undefined;
    // Git does not report the files in a submodule that is uninitialised or broken.
    if (!inner) contents.uncommitted.push(folder);
    for (const each of inner?.uncommitted ?? []) contents.uncommitted.push(folder + each);
    for (const each of inner?.ignored ?? []) contents.ignored.push(folder + each);
  }
  return contents;
}

/** Runs `git status` on a copy of the index in which the flags that hide these files are cleared. */
async function statusShowing(git: Git, hidden: readonly string[]): Promise<Status> {
  if (hidden.length === 0) return statusOf({ git, prefix: "" }, "dirty");
  const index = resolve(git.cwd, await git.line("rev-parse", "--git-path", "index"));
  return withTempFolder(tmpdir(), async (scratch) => {
    fs.cpSync(index, join(scratch, "index"), { preserveTimestamps: true });
    const copy = git.with({ GIT_INDEX_FILE: join(scratch, "index") });
    for (const option of ["--no-assume-unchanged", "--no-skip-worktree"]) {
      await copy.run(["update-index", "-z", option, "--stdin"], { input: hidden });
    }
    return statusOf({ git: copy, prefix: "" }, "dirty");
  });
}

/** Returns the files and folders with their sizes, largest first. */
export async function measureContents(top: string, contents: UncommittedContents): Promise<Loss[]> {
  const end = performance.now() + MEASURE_MS;
  const losses: Loss[] = [];
  for (const kind of ["uncommitted", "ignored"] as const) {
    const folders: string[] = [];
    await forEachInSlices(contents[kind], (path) => {
      const stat = lstatOf(onDisk(top, path));
      if (stat?.isDirectory()) folders.push(path);
      else losses.push({ path: toText(path), kind, bytes: stat?.size ?? 0 });
    });
    for (const path of folders) {
      // Half of the time that is left, so that `node_modules` cannot use it all up.
      const deadline = performance.now() + Math.max((end - performance.now()) / 2, MIN_MEASURE_MS);
      losses.push({ path: toText(path), kind, ...(await measureFolder(top, asFolder(path), deadline)) });
    }
  }
  return losses.sort((a, b) => b.bytes - a.bytes);
}

async function measureFolder(
  top: string,
  folder: string,
  deadline: number,
): Promise<Pick<Loss, "bytes" | "isPartial">> {
  const pending = [folder];
  let bytes = 0;
  let isPartial: true | undefined;
  for (let next = pending.pop(); next !== undefined && !isPartial; next = pending.pop()) {
    const parent = next;
    await forEachInSlices(namesIn(top, parent), (name) => {
      if (performance.now() > deadline) isPartial = true;
      const stat = isPartial ? undefined : lstatOf(onDisk(top, parent + name));
      if (stat?.isDirectory()) pending.push(`${parent}${name}/`);
      else bytes += stat?.size ?? 0;
    });
    await yieldToEventLoop();
  }
  return { bytes, isPartial };
}

function namesIn(top: string, folder: string): string[] {
  try {
    return fs.readdirSync(onDisk(top, folder), "latin1");
  } catch {
    return [];
  }
}
