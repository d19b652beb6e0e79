import fs from "node:fs";
import { dirname, join } from "node:path";
import { type ParsedParams, RpcError } from "@farhand/protocol";
import type { Checkout } from "./checkout.ts";
import { stageAll, withTempFolder } from "./diff.ts";
import { type Git, toText } from "./git.ts";
import { findWorktree } from "./worktrees.ts";

const FALLBACK_IDENTITY = {
  GIT_AUTHOR_NAME: "Farhand",
  GIT_AUTHOR_EMAIL: "farhand@localhost",
  GIT_COMMITTER_NAME: "Farhand",
  GIT_COMMITTER_EMAIL: "farhand@localhost",
};

/** A git hook would run code that the agent has written, without approval. */
export const NO_HOOKS = ["-c", "core.hooksPath=/dev/null"];

interface WorkCommit {
  readonly git: Git;
  readonly scratch: string;
  readonly base: string;
  /** `target` is the newest commit of the base branch, and `work` is a commit with all of the worktree's files. */
  readonly target: string;
  readonly work: string;
  readonly leftOut: string[];
  /** Moves the worktree's branch to `work`. Nothing has changed until this is called. */
  updateBranch(): Promise<void>;
}

/**
 * Commits a worktree's files without moving its branch or index, and passes the commit to `use`. `verb` is used in
 * error messages.
 */
export async function withWorkCommit<T>(
  checkout: Checkout,
  { name, message, tree: expected }: ParsedParams<"worktree.merge">,
  verb: "merged" | "pushed",
  use: (work: WorkCommit) => Promise<T>,
): Promise<T> {
  const { path, base, gitDir } = findWorktree(checkout, name);
  if (!fs.existsSync(path)) {
    throw new RpcError(
      "path_not_found",
      `The folder ${path} no longer exists.`,
      "Merge the worktree's branch yourself with git.",
    );
  }
  if (["rebase-merge", "rebase-apply", "sequencer"].some((each) => fs.existsSync(join(gitDir, each)))) {
    throw new RpcError(
      "git_failed",
      `Not ${verb}: ${name} is in the middle of a rebase or a cherry-pick.`,
      "Finish or abort that first.",
    );
  }
  const hasIdentity = await checkout.git.tryLine("var", "GIT_COMMITTER_IDENT");
  const git = checkout.git.at(path).with(hasIdentity ? {} : FALLBACK_IDENTITY);
  const target = await git.tryLine("rev-parse", "--verify", "--quiet", `refs/heads/${base}`);
  if (!target)
    throw new RpcError(
      "git_failed",
      `The branch ${base} no longer exists.`,
      "Merge the worktree's branch yourself with git.",
    );

  return withTempFolder(dirname(path), async (scratch) => {
    const staged = await stageAll({ ...checkout, git, top: path, gitDir, prefix: "" }, scratch);
    if (expected !== undefined && staged.tree !== expected) {
      throw new RpcError("files_changed", `Not ${verb}: the files of ${name} have changed since you saw them.`);
    }
    const leftOut = staged.leftOut.map(toText);
    // The agent may have merged the base and resolved the conflicts without committing.
    const merging = await git.tryLine("rev-parse", "--verify", "--quiet", "MERGE_HEAD");
    const head = await git.line("rev-parse", "HEAD");
    if ((await git.list("ls-files", "-z", "--unmerged")).length > 0) {
      throw new RpcError(
        "git_failed",
        `Not ${verb}: ${name} has unresolved conflicts.`,
        "Resolve them, run `git add` on the files, and try again.",
      );
    }
    const isCommitted = !merging && staged.tree === (await git.line("rev-parse", "HEAD^{tree}"));
    const parents = [head, ...(merging ? [merging] : [])].flatMap((parent) => ["-p", parent]);
    const work = isCommitted ? head : await git.line("commit-tree", ...parents, "-m", message, staged.tree);
    const updateBranch = async (): Promise<void> => {
      if (!isCommitted) await git.run([...NO_HOOKS, "reset", "--quiet", work, "--"]);
    };
    return use({ git, scratch, base, target, work, leftOut, updateBranch });
  });
}

export async function isAncestor(git: Git, earlier: string, later: string): Promise<boolean> {
  return (await git.tryLine("merge-base", "--is-ancestor", earlier, later)) !== undefined;
}
