import { join } from "node:path";
import { type ParsedParams, type Result, RpcError } from "@farhand/protocol";
import type { Checkout } from "./checkout.ts";
import { type Git, toText } from "./git.ts";
import { isAncestor, NO_HOOKS, withWorkCommit } from "./work-commit.ts";

const MAX_LISTED_FILES = 10;

/** Computes the merge separately and then fast-forwards the base branch, so a merge that fails changes nothing. */
export function mergeWorktree(
  checkout: Checkout,
  params: ParsedParams<"worktree.merge">,
): Promise<Result<"worktree.merge">> {
  const { name } = params;
  return withWorkCommit(
    checkout,
    params,
    "merged",
    async ({ git, scratch, base, target, work, leftOut, updateBranch }) => {
      if (await isAncestor(git, work, target)) return { leftOut };
      const result = (await isAncestor(git, target, work))
        ? work
        : await mergeInTempWorktree(git, { scratch, target, work, name, base });
      await fastForward(git, base, result);
      await updateBranch();
      return { commit: await git.line("rev-parse", "--short", result), leftOut };
    },
  );
}

/** Uses a temporary worktree, because `git merge-tree` can do this only from git 2.38. */
async function mergeInTempWorktree(
  git: Git,
  { scratch, target, work, name, base }: Record<"scratch" | "target" | "work" | "name" | "base", string>,
): Promise<string> {
  const tempGit = git.at(join(scratch, "merge")).with({ GIT_LFS_SKIP_SMUDGE: "1" });
  const settings = [...NO_HOOKS, "-c", "commit.gpgSign=false", "-c", "rerere.enabled=false"];
  await tempGit.at(git.cwd).run([...settings, "worktree", "add", "--detach", tempGit.cwd, target]);
  try {
    const { ok, stderr } = await tempGit.attempt([
      ...settings,
      "merge",
      "--no-ff",
      "-m",
      `Merge ${name} into ${base}`,
      work,
    ]);
    if (ok) return await tempGit.line("rev-parse", "HEAD");
    const conflicts = (await tempGit.list("diff", "-z", "--name-only", "--diff-filter=U")).map(toText);
    if (conflicts.length === 0) throw new RpcError("git_failed", `Not merged: ${stderr}`);
    const named =
      conflicts.slice(0, MAX_LISTED_FILES).join(", ") + (conflicts.length > MAX_LISTED_FILES ? " and more" : "");
    throw new RpcError(
      "merge_conflict",
      `Not merged: ${name} and ${base} conflict in ${named}. Nothing has changed.`,
      `Ask the agent in the worktree to commit its work, merge ${base} and resolve the conflicts. Then merge again.`,
    );
  } finally {
    await git.tryLine("worktree", "remove", "--force", tempGit.cwd);
  }
}

/**
 * If the branch is checked out somewhere, its files are updated too, and git refuses to overwrite uncommitted changes.
 */
async function fastForward(git: Git, base: string, commit: string): Promise<void> {
  const entries = (await git.line("worktree", "list", "--porcelain")).split("\n\n").map((entry) => entry.split("\n"));
  const folder = entries.find((entry) => entry.includes(`branch refs/heads/${base}`))?.[0]?.replace("worktree ", "");
  const { ok, stderr } = await (folder
    ? git
        .at(folder)
        .attempt([
          "-c",
          "merge.autoStash=false",
          "-c",
          `branch.${base}.mergeOptions=`,
          "merge",
          "--ff-only",
          "--no-overwrite-ignore",
          commit,
        ])
    : git.attempt(["fetch", "--quiet", "--no-recurse-submodules", ".", `${commit}:refs/heads/${base}`]));
  if (ok) return;
  const blockingFiles = [...stderr.matchAll(/^\t(.+)/gm)].map(([, file]) => file).slice(0, MAX_LISTED_FILES);
  throw blockingFiles.length > 0
    ? new RpcError(
        "git_failed",
        `Not merged: it would overwrite uncommitted changes in ${folder}: ${blockingFiles.join(", ")}. Nothing has changed.`,
        "Commit or move those files, then merge again.",
      )
    : new RpcError("git_failed", `Not merged: ${stderr}`, "Fix that and merge again.");
}
