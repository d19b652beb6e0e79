import fs from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { type Result, RpcError, type Worktree, worktreeInUse } from "@farhand/protocol";
import { Mutex } from "../host/mutex.ts";
import { type Checkout, headOf, statusOf } from "./checkout.ts";
import { copyDetector } from "./copied-files.ts";
import { digestOf } from "./digest.ts";
import { lstatOf, onDisk, toText } from "./git.ts";
import { measureContents, readContents, type UncommittedContents } from "./worktree-contents.ts";
import { readMetadata, type WorktreeMetadata, writeMetadata } from "./worktree-metadata.ts";

export const branchOf = (name: string): string => `farhand/${name}`;
const mutexes = new Map<string, Mutex>();

/** Serialises work on a repository, because git fails instead of waiting when another change is in progress. */
export function withRepositoryLock<T>({ commonDir }: Checkout, work: () => Promise<T>): Promise<T> {
  const mutex = mutexes.get(commonDir) ?? new Mutex();
  mutexes.set(commonDir, mutex);
  return mutex.run(work);
}

/** Creates a worktree from the checkout's HEAD, or returns the existing one with that name. */
export async function createWorktree(checkout: Checkout, name: string): Promise<Result<"worktree.create">> {
  const { git, prefix } = checkout;
  if (!managedWorktrees(checkout).some((metadata) => metadata.name === name)) {
    if (!(await headOf(git))) {
      throw new RpcError("git_failed", "The repository has no commit yet.", "Make a commit, then try again.");
    }
    const base = (await git.tryLine("symbolic-ref", "--quiet", "HEAD"))?.replace("refs/heads/", "");
    if (!base) {
      throw new RpcError(
        "git_failed",
        "The repository is not on a branch, so a worktree would have no branch to merge into.",
        "Switch to a branch, then try again.",
      );
    }
    const wanted = join(worktreesFolder(checkout), name);
    const isFree = !fs.existsSync(wanted);
    await git.run(["worktree", "add", "-b", branchOf(name), "--", wanted, "HEAD"]).catch(async (error: unknown) => {
      // If only a hook failed, git has already created the worktree and the branch.
      if (isFree && (await git.tryLine("worktree", "remove", "--force", "--", wanted)) !== undefined) {
        await git.tryLine("branch", "-D", branchOf(name));
      }
      throw error;
    });
    const path = fs.realpathSync.native(wanted);
    const gitDir = resolve(path, await git.at(path).line("rev-parse", "--git-dir"));
    writeMetadata(gitDir, { format: 1, name, path, base, origin: checkout.top });
  }
  const metadata = findWorktree(checkout, name);
  const worktree = await describe(checkout, metadata, await contentsOf(checkout, metadata));
  const folder = resolve(worktree.path, prefix);
  fs.mkdirSync(folder, { recursive: true });
  const { changed, untracked } = await statusOf(checkout);
  return { worktree, folder, leftBehind: changed.length + untracked.length };
}

/** Returns `path`, or the main checkout beside it if `path` is in a worktree whose folder no longer exists. */
export function existingCheckoutFolder(path: string): string {
  return fs.existsSync(path) ? path : path.replace(/\.worktrees\/.*$/, "");
}

/** Returns descriptions of the jobs, agents and processes that are using a folder. */
type UserFinder = (folder: string) => Promise<string[]>;

/** The worktree named `inspect` also gets its file sizes and a list of what is using it. */
export function listWorktrees(
  checkout: Checkout,
  inspect: string | undefined,
  findUsers: UserFinder,
): Promise<Worktree[]> {
  return Promise.all(
    managedWorktrees(checkout).map(async (metadata) => {
      const contents = await contentsOf(checkout, metadata);
      const worktree = await describe(checkout, metadata, contents);
      if (metadata.name !== inspect) return worktree;
      return {
        ...worktree,
        losses: await measureContents(metadata.path, contents),
        usedBy: await findUsers(metadata.path),
      };
    }),
  );
}

/** Removes a worktree and its branch, but only if it is unchanged since the caller saw it and nothing is using it. */
export async function removeWorktree(
  checkout: Checkout,
  { name, stateId }: Pick<Worktree, "name" | "stateId">,
  findUsers: UserFinder,
): Promise<void> {
  const metadata = findWorktree(checkout, name);
  const current = await describe(checkout, metadata, await contentsOf(checkout, metadata));
  // Checked last, since a job can start while the files are being read.
  const users = await findUsers(metadata.path);
  if (users.length > 0) throw worktreeInUse(name, users);
  if (current.stateId !== stateId) {
    throw new RpcError("files_changed", `${name} has changed since you saw it, so nothing was removed.`, "Try again.");
  }
  const child = managedWorktrees(checkout).find(({ base }) => base === branchOf(name));
  if (child) {
    throw new RpcError(
      "git_failed",
      `Not removed: ${child.name} was created from ${name} and needs it to merge into.`,
      `Remove ${child.name} first.`,
    );
  }
  const git = checkout.git.at(checkout.commonDir);
  if (fs.existsSync(metadata.path)) await git.run(["worktree", "remove", "--force", "--", metadata.path]);
  else await fs.promises.rm(metadata.gitDir, { recursive: true });
  await git.tryLine("branch", "-D", branchOf(name));
  await fs.promises.rmdir(dirname(metadata.path)).catch(() => {});
}

export function findWorktree(checkout: Checkout, name: string): WorktreeMetadata & { gitDir: string } {
  const metadata = managedWorktrees(checkout).find((each) => each.name === name);
  if (metadata) return metadata;
  throw new RpcError(
    "worktree_not_found",
    `The repository has no worktree named ${name}.`,
    "Use /worktree to list them.",
  );
}

function managedWorktrees({ commonDir }: Checkout): (WorktreeMetadata & { gitDir: string })[] {
  const folder = join(commonDir, "worktrees");
  return (fs.existsSync(folder) ? fs.readdirSync(folder) : []).flatMap((entry) => {
    const gitDir = join(folder, entry);
    const metadata = readMetadata(gitDir);
    if (!metadata) return [];
    // The path comes from git's own record, which stays correct after `git worktree move`.
    return [
      { ...metadata, gitDir, path: dirname(resolve(gitDir, fs.readFileSync(join(gitDir, "gitdir"), "utf8").trim())) },
    ];
  });
}

/** Worktrees go beside the repository: on the same disk, but where the project's tools do not scan them. */
function worktreesFolder({ commonDir, top }: Checkout): string {
  const main = basename(commonDir) === ".git" ? dirname(commonDir) : top;
  try {
    // A folder beside a submodule would be inside the parent repository.
    if (!commonDir.includes("/.git/modules/")) {
      fs.mkdirSync(`${main}.worktrees`, { recursive: true });
      return `${main}.worktrees`;
    }
  } catch {}
  return join(homedir(), "farhand-worktrees", basename(main));
}

/** Unchanged skills that Farhand copied are not listed, since removing them loses nothing. */
async function contentsOf(
  { git }: Checkout,
  { path, gitDir }: WorktreeMetadata & { gitDir: string },
): Promise<UncommittedContents> {
  if (!fs.existsSync(path)) return { uncommitted: [], ignored: [] };
  const { uncommitted, ignored } = await readContents(git.at(path));
  const isCopy = copyDetector(gitDir, path);
  return { uncommitted, ignored: ignored.filter((each) => !isCopy(each)) };
}

async function describe(
  checkout: Checkout,
  { name, path, base, origin, gitDir }: WorktreeMetadata & { gitDir: string },
  { uncommitted, ignored }: UncommittedContents,
): Promise<Worktree> {
  const branch = branchOf(name);
  const isThere = fs.existsSync(path);
  const git = isThere ? checkout.git.at(path) : checkout.git;
  // The agent may have switched to another branch or detached HEAD.
  const tips = [...(isThere ? ["HEAD"] : []), `refs/heads/${branch}`];
  const own = await git.line("rev-list", "--ignore-missing", ...tips, `^refs/heads/${base}`, "--");
  // A worktree has its own clone of each submodule. A merge takes only the pointer, so commits in that clone would be
  // lost.
  const ofSubmodules =
    isThere && fs.existsSync(join(gitDir, "modules"))
      ? await git.tryLine(
          "submodule",
          "--quiet",
          "foreach",
          "--recursive",
          "git rev-list --ignore-missing HEAD refs/stash --branches --not --remotes --tags",
        )
      : undefined;
  const commits = [own, ofSubmodules].filter(Boolean).join("\n");
  const stamps = uncommitted.map((file) => [file, lstatOf(onDisk(path, file))?.mtimeMs]);
  return {
    name,
    path,
    branch,
    base,
    origin,
    isMissing: !isThere,
    unmerged: commits ? commits.split("\n").length : 0,
    uncommitted: uncommitted.map(toText),
    ignored: ignored.map(toText),
    stateId: digestOf([commits, stamps, ignored]),
  };
}
