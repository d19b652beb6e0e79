import fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { RpcError } from "@farhand/protocol";
import type { Environment } from "../host/login-environment.ts";
import { Git, toBytes, toText } from "./git.ts";

/** A folder that git looks after. */
export interface Checkout {
  /** It runs in `top`. */
  readonly git: Git;
  readonly top: string;
  /** The way from `top` to the folder: empty, or ending in a slash. */
  readonly prefix: string;
  /** This worktree's own state, and what all of the repository's share. */
  readonly gitDir: string;
  readonly commonDir: string;
}

/** Paths from the top, as bytes. A folder ends in a slash. */
export interface Status {
  readonly changed: string[];
  readonly untracked: string[];
  readonly ignored: string[];
}

/** Without starting a process. */
export function findRepositoryRoot(folder: string): string | undefined {
  if (fs.existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : findRepositoryRoot(dirname(folder));
}

function notInGit(folder: string): RpcError {
  const message = `${folder} is not in a git repository, and this needs git to know its files.`;
  return new RpcError("not_in_git", message, "`git init` there makes it one.");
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
  // As a project in a home that is itself a repository.
  if (prefix && (await here.tryLine("check-ignore", "."))) throw notInGit(folder);
  return { git: here.at(top).with({ GIT_LITERAL_PATHSPECS: "1" }), top, prefix, gitDir, commonDir };
}

export function headOf(git: Git): Promise<string | undefined> {
  return git.tryLine("rev-parse", "--verify", "--quiet", "HEAD");
}

/** As a setting, which git 2.17 ignores, where it would refuse the option `--no-renames`. */
export const NO_RENAMES = ["-c", "status.renames=false"];

/** `submodules` is how much of a change in one is ignored. Without it, the user's settings decide. */
export function statusArguments(prefix: string, submodules?: "all" | "dirty"): string[] {
  const options = ["--porcelain", "-z", "--untracked-files=all", "--ignored=matching"];
  if (submodules) options.push(`--ignore-submodules=${submodules}`);
  return [...NO_RENAMES, "status", ...options, "--", prefix || "."];
}

/** Sorts the entries of one status, in their order. A rename, which only git 2.17 reports, has a second for the old name. */
export function statusReader(): (entry: string) => { kind: keyof Status; path: string } {
  let isOldName = false;
  return (entry) => {
    const path = isOldName ? entry : entry.slice(3);
    const letters = isOldName ? "" : entry.slice(0, 2);
    isOldName = /[RC]/.test(letters);
    return { kind: letters === "??" ? "untracked" : letters === "!!" ? "ignored" : "changed", path };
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

/** Paths as a person in the folder would write them. */
export function pathFormatter({ prefix }: Pick<Checkout, "prefix">): (path: string) => string {
  return (path) => toText(path.startsWith(toBytes(prefix)) ? path.slice(toBytes(prefix).length) : path);
}
