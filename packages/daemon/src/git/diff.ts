import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ChangedFile, type Diff, LIMITS } from "@farhand/protocol";
import { type Checkout, headOf, pathFormatter, statusOf } from "./checkout.ts";
import { type Git, quotePath, toText } from "./git.ts";
import { filterFiles } from "./snapshot-filter.ts";
import { readMetadata } from "./worktree-metadata.ts";

const MAX_IGNORED = 200;
const CHANGES: Readonly<Record<string, ChangedFile["change"]>> = { A: "added", D: "deleted" };

export async function withTempFolder<T>(parent: string, work: (scratch: string) => Promise<T>): Promise<T> {
  const scratch = fs.mkdtempSync(join(parent, "farhand-scratch-"));
  return work(scratch).finally(() => fs.promises.rm(scratch, { recursive: true, force: true }));
}

/**
 * Writes the tree that committing everything would produce. It uses a copy of the index, so the user's staging is
 * untouched.
 */
export async function stageAll(
  checkout: Checkout,
  scratch: string,
): Promise<{ tree: string; leftOut: string[]; ignored: string[] }> {
  const { changed, untracked, ignored } = await statusOf(checkout);
  const { kept, missing, leftOut } = await filterFiles(checkout.top, changed, untracked);
  const index = join(checkout.gitDir, "index");
  const copy = join(scratch, "index");
  // Keep the index's timestamp. Git treats a file with the same size and mtime second as unchanged, unless the index is
  // from that second too.
  if (fs.existsSync(index)) fs.cpSync(index, copy, { preserveTimestamps: true });
  const git = checkout.git.with({ GIT_INDEX_FILE: copy });
  const update = ["-c", "core.splitIndex=false", "-c", "core.safecrlf=false", "update-index", "-z"];
  await git.run([...update, "--force-remove", "--stdin"], { input: missing });
  await git.run([...update, "--add", "--remove", "--replace", "--stdin"], { input: [...kept.keys()] });
  return { tree: await git.line("write-tree"), leftOut, ignored };
}

/** The returned paths are byte strings. */
export async function changedFiles(git: Git, comparison: readonly string[]): Promise<ChangedFile[]> {
  const [names, counts] = await Promise.all(
    ["--name-status", "--numstat"].map((format) => git.list("diff-tree", "-r", "-z", format, ...comparison)),
  );
  const files: ChangedFile[] = [];
  let at = 0;
  let countsAt = 0;
  while (names && counts && at < names.length) {
    const letter = names[at++]?.[0] ?? "";
    const from = letter === "R" ? names[at++] : undefined;
    const [added, removed] = (counts[countsAt] ?? "")
      .split("\t", 2)
      .map((each) => (each === "-" ? undefined : Number(each)));
    countsAt += from === undefined ? 1 : 3;
    files.push({ path: names[at++] ?? "", change: CHANGES[letter] ?? "changed", from, added, removed });
  }
  return files;
}

/** The folder's uncommitted changes. For a Farhand worktree, all changes that its base branch does not have. */
export function readDiff(found: Checkout): Promise<Diff> {
  const base = readMetadata(found.gitDir)?.base;
  const prefix = base ? "" : found.prefix;
  return withTempFolder(tmpdir(), async (scratch) => {
    // New objects go to a temporary folder: a diff must leave nothing in the repository, which may even be read-only.
    const git = found.git.with({
      GIT_OBJECT_DIRECTORY: scratch,
      GIT_ALTERNATE_OBJECT_DIRECTORIES: quotePath(join(found.commonDir, "objects")),
    });
    const { tree, leftOut, ignored } = await stageAll({ ...found, git, prefix }, scratch);
    const start =
      (base && (await git.tryLine("merge-base", "HEAD", `refs/heads/${base}`))) ??
      (await headOf(git)) ??
      (await git.line("mktree"));
    const comparison = ["-M", start, tree, "--", prefix || "."];
    const patch = await git.run(["-c", "core.quotePath=false", "diff-tree", "-p", ...comparison], {
      maxBytes: LIMITS.patchBytes,
    });
    const shown = pathFormatter({ prefix });
    const files = await changedFiles(git, comparison);
    return {
      files: files.map((file) => ({ ...file, path: shown(file.path), from: file.from && shown(file.from) })),
      patch: toText(patch.slice(0, LIMITS.patchBytes)),
      isCut: patch.length > LIMITS.patchBytes,
      leftOut: leftOut.map(shown),
      ignored: ignored.slice(0, MAX_IGNORED).map(shown),
      base,
      tree,
    };
  });
}
