import { type ParsedParams, type Result, RpcError } from "@farhand/protocol";
import type { Checkout } from "./checkout.ts";
import { isAncestor, NO_HOOKS, withWorkCommit } from "./work-commit.ts";
import { branchOf } from "./worktrees.ts";

/** Pushes the worktree's own commits to its branch on `origin`, and never any other commits. */
export function pushWorktree(
  checkout: Checkout,
  params: ParsedParams<"worktree.push">,
): Promise<Result<"worktree.push">> {
  const branch = branchOf(params.name);
  return withWorkCommit(checkout, params, "pushed", async ({ git, base, target, work, leftOut, updateBranch }) => {
    if (await isAncestor(git, work, target)) return { branch, base, leftOut };
    await git.run([
      ...NO_HOOKS,
      "fetch",
      "--quiet",
      "--no-tags",
      "--no-recurse-submodules",
      "origin",
      `refs/heads/${base}`,
    ]);
    if (!(await isAncestor(git, await git.line("merge-base", work, target), "FETCH_HEAD"))) {
      throw new RpcError(
        "base_ahead",
        "Not pushed: this work is based on local commits that are not on origin yet, and the push would publish them too.",
        "Push those commits first, then try again.",
      );
    }
    // Update the branch first: if the push succeeds but its response is lost, the next push must build on this same
    // commit.
    await updateBranch();
    await git.run([
      ...NO_HOOKS,
      "push",
      "--quiet",
      "--no-follow-tags",
      "--recurse-submodules=no",
      "origin",
      `${work}:refs/heads/${branch}`,
    ]);
    return { branch, base, commit: await git.line("rev-parse", "--short", work), leftOut };
  });
}
