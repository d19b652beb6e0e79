import fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { RpcError } from "@farhand/protocol";
import type { Environment } from "../host/login-environment.ts";
import { Git, toBytes, toText } from "./git.ts";

/** A folder inside a git working tree. */
export interface Checkout {
  /** Runs git in `top`, the root of the working tree. */
  readonly git: Git;
  readonly top: string;
  /** The folder's path relative to `top`: empty, or ending in a slash. */
  readonly prefix: string;
  /** The git directory of this worktree, and the one that all worktrees of the repository share. */
  readonly gitDir: string;
  readonly commonDir: string;
}

/** Paths are byte strings (see `toBytes`) relative to the root. A folder's path ends in a slash. */
export interface Status {
  readonly changed: string[];
  readonly untracked: string[];
  readonly ignored: string[];
}

/** Finds the root of the working tree without starting git. */
export function findRepositoryRoot(folder: string): string | undefined {
  if (fs.existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : findRepositoryRoot(dirname(folder));
}

function notInGit(folder: string): RpcError {
  const message = `${folder} is not in a git repository. This command works only in one.`;
  return new RpcError("not_in_git", message, "Run `git init` in that folder, then try again.");
}

export async function findCheckout(path: string, env: Environment): Promise<Checkout> {
  if (!fs.existsSync(path)) throw new RpcError("path_not_found", `There is no folder ${path}.`, "Check the path.");
  const folder = fs.realpathSync.native(path);
  if (!findRepositoryRoot(folder)) throw notInGit(folder);
  const here = Git.in(folder, env);
  const [top = "", gitDir = "", commonDir = ""] = (
    await here.line("rev-parse", "--show-toplevel", "--git-dir", "--git-common-dir")
  )
    .split("\n")
    .map((each) => resolve(folder, each));
  const prefix = top === folder ? "" : `${relative(top, folder)}/`;
  // An ignored folder does not count as part of the repository, such as a project inside a home folder that is under
  // git.
  if (prefix && (await here.tryLine("check-ignore", "."))) throw notInGit(folder);
  return { git: here.at(top).with({ GIT_LITERAL_PATHSPECS: "1" }), top, prefix, gitDir, commonDir };
}

export function headOf(git: Git): Promise<string | undefined> {
  return git.tryLine("rev-parse", "--verify", "--quiet", "HEAD");
}

/** Passed as a setting because git 2.17 ignores an unknown setting, but rejects the option `--no-renames`. */
export const NO_RENAMES = ["-c", "status.renames=false"];

/** `submodules` is the value of `--ignore-submodules`. Without it, the user's settings apply. */
export function statusArguments(prefix: string, submodules?: "all" | "dirty"): string[] {
  const options = ["--porcelain", "-z", "--untracked-files=all", "--ignored=matching"];
  if (submodules) options.push(`--ignore-submodules=${submodules}`);
  return [...NO_RENAMES, "status", ...options, "--", prefix || "."];
}

/**
 * Returns a parser for the entries of one `git status -z`, to be called in order. A rename, which only git 2.17 reports
 * here, is followed by a second entry with the old name.
 */
export function statusReader(): (entry: string) => { kind: keyof Status; path: string } {
  let isOldName = false;
  return (entry) => {
    const path = isOldName ? entry : entry.slice(3);
    const letters = isOldName ? "" : entry.slice(0, 2);
    isOldName = /[RC]/.test(letters);
    if (letters === "??") return { kind: "untracked", path };
    return { kind: letters === "!!" ? "ignored" : "changed", path };
  };
}

export async function statusOf(
  { git, prefix }: Pick<Checkout, "git" | "prefix">,
  submodules?: "dirty",
): Promise<Status> {
  const status: Status = { changed: [], untracked: [], ignored: [] };
  const read = statusReader();
  const onEntry = (entry: string): void => {
    const { kind, path } = read(entry);
    status[kind].push(path);
  };
  await git.run(statusArguments(prefix, submodules), { onEntry });
  return status;
}

/** Returns a function that converts a byte path from the root to text relative to the checkout's folder. */
export function pathFormatter({ prefix }: Pick<Checkout, "prefix">): (path: string) => string {
  return (path) => toText(path.startsWith(toBytes(prefix)) ? path.slice(toBytes(prefix).length) : path);
}
