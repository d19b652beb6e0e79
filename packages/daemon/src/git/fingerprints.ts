import { type Checkout, NO_RENAMES } from "./checkout.ts";
import { digestOf } from "./digest.ts";
import { type Git, lstatOf, onDisk, toText } from "./git.ts";

/** Each repository costs one process per snapshot. Changes in repositories beyond this limit are not detected. */
const MAX_REPOSITORIES = 64;
const MAX_FILES_PER_REPOSITORY = 1000;
const MAX_STATUS_BYTES = 2 ** 20;
/** An entry of `git status --porcelain=v2`, such as `1 .M S.M. 160000 160000 160000 ID ID lib` or `? new.py`. */
const STATUS_ENTRY = /^(?:\? |1 .. (.)(?:\S+ ){6}|2 .. .(?:\S+ ){7}|u .. .(?:\S+ ){8})(.*)$/s;

/** A value that changes when the file is written. The file's content is not read. */
export function fileFingerprint(folder: string, path: string): string {
  const stat = lstatOf(onDisk(folder, path));
  return stat ? `${stat.size} ${stat.mtimeMs}` : "";
}

/** For each submodule or nested repository, a value that changes with its commit and with its uncommitted files. */
export async function fingerprintRepositories(
  { git, top }: Checkout,
  paths: readonly string[],
): Promise<[string, string][]> {
  const budget = { repositories: MAX_REPOSITORIES };
  const stamps: [string, string][] = [];
  for (const path of paths) {
    const fingerprint = await fingerprintRepository(git.at(`${top}/${toText(path)}`), budget);
    if (fingerprint !== undefined) stamps.push([path, fingerprint]);
  }
  return stamps;
}

async function fingerprintRepository(git: Git, budget: { repositories: number }): Promise<string | undefined> {
  if (budget.repositories-- <= 0) return undefined;
  const options = ["--porcelain=v2", "-z", "--branch", "--no-ahead-behind", "--untracked-files=all"];
  // A file system monitor would leave a background process running for each repository.
  const args = [...NO_RENAMES, "-c", "core.fsmonitor=", "status", ...options, "--ignore-submodules=none"];
  const status = await git.run(args, { maxBytes: MAX_STATUS_BYTES }).catch(() => undefined);
  if (status === undefined) return undefined;
  const facts: (string | undefined)[] = [];
  for (const entry of status.split("\0", MAX_FILES_PER_REPOSITORY)) {
    const [, kind, path] = STATUS_ENTRY.exec(entry) ?? [];
    if (entry.startsWith("# branch.oid")) facts.push(entry);
    if (path === undefined) continue;
    const isRepository = kind === "S" || path.endsWith("/");
    const fingerprint = isRepository
      ? await fingerprintRepository(git.at(`${git.cwd}/${toText(path)}`), budget)
      : fileFingerprint(git.cwd, path);
    facts.push(path, fingerprint);
  }
  return digestOf(facts);
}
