import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import type { Account } from "./account.ts";

/** Makes the account's project a repository with one commit. */
export function repositoryOf(user: Account, files: Record<string, string | Buffer>) {
  const gitIn = (cwd: string, ...args: string[]) =>
    execFileSync("git", args, {
      cwd,
      env: { ...user.env, GIT_OPTIONAL_LOCKS: "0" },
      encoding: "utf8",
      stdio: "pipe",
    }).trimEnd();
  const git = (...args: string[]) => gitIn(user.project, ...args);
  const write = (path: string, content: string | Buffer, top = user.project) => {
    fs.mkdirSync(join(top, path, ".."), { recursive: true });
    fs.writeFileSync(join(top, path), content);
  };
  const commit = (message: string) => [git("add", "-A"), git("commit", "--quiet", "-m", message)];
  git("init", "-b", "main");
  git("config", "user.name", "Ada");
  git("config", "user.email", "ada@example.com");
  for (const [path, content] of Object.entries(files)) write(path, content);
  commit("Begin");
  return {
    git,
    gitIn,
    write,
    commit,
    read: (path: string) => fs.readFileSync(join(user.project, path), "utf8"),
    /** All that git itself keeps for the user. */
    bookkeeping: () => ({
      index: fs.readFileSync(join(user.project, ".git/index"), "hex"),
      refs: git("for-each-ref"),
      objects: git("count-objects"),
    }),
  };
}

export type Repository = ReturnType<typeof repositoryOf>;

/** Source files of about 200 bytes, a hundred to a folder. */
export function manyFiles(count: number, extension = "py"): Record<string, string> {
  const entries = Array.from({ length: count }, (_, index) => [
    `src/package-${Math.floor(index / 100)}/module-${index}.${extension}`,
    `value = ${index}\n`.repeat(15),
  ]);
  return Object.fromEntries(entries);
}

/** The disk space that a folder takes, in kilobytes. */
export function kilobytesIn(folder: string): number {
  // A file may go while it counts, and `du` then fails but still prints the total.
  return Number.parseInt(spawnSync("du", ["-sk", folder], { encoding: "utf8" }).stdout, 10);
}

/** Every file's permissions and bytes, by its name in bytes. */
export function filesIn(folder: string, inner = ""): Record<string, string> {
  const at = (name: string) => Buffer.from(`${folder}/${name}`, "latin1");
  const entries = fs.readdirSync(at(inner), "latin1").flatMap((entry) => {
    const name = inner + entry;
    const stat = fs.lstatSync(at(name));
    if (entry === ".git") return [];
    if (stat.isDirectory()) return [[`${name}/`, ""], ...Object.entries(filesIn(folder, `${name}/`))];
    if (stat.isSymbolicLink()) return [[name, `-> ${fs.readlinkSync(at(name))}`]];
    return [[name, `${stat.mode.toString(8)} ${fs.readFileSync(at(name), "latin1")}`]];
  });
  return Object.fromEntries(entries);
}
