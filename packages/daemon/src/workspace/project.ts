import fs from "node:fs";
import { join, resolve } from "node:path";
import type { LibraryKind, Result } from "@farhand/protocol";
import { findRepositoryRoot } from "../git/checkout.ts";
import { readMetadata } from "../git/worktree-metadata.ts";
import { describeFile } from "./browse.ts";

/** Captures the interpreter in `#!/usr/bin/env bash`, also in a file that was saved on Windows. */
const SHEBANG = /^\ufeff?#!([\w /.=+-]+)\r?$/m;

const MAX_FILES = 200;
const CHECK_SCRIPT = ".farhand/check";

/**
 * A file, a pattern that it must contain, and the check command to use. The commands install packages because a new
 * worktree has none.
 */
const CHECKS: readonly (readonly [file: string, holds: RegExp, command: string])[] = [
  ["Makefile", /^check\s*:/m, "make check"],
  ["Makefile", /^test\s*:/m, "make test"],
  ["pnpm-lock.yaml", /^/, "pnpm install --frozen-lockfile && pnpm test"],
  ["yarn.lock", /^/, "yarn install && yarn test"],
  ["package-lock.json", /^/, "npm ci && npm test"],
  ["package.json", /"test"\s*:(?!.*no test specified)/, "npm install --no-package-lock && npm test"],
  ["uv.lock", /name = "pytest"/, "uv run pytest"],
  ["pyproject.toml", /pytest/, "python3 -m pytest"],
  ["pytest.ini", /^/, "python3 -m pytest"],
  ["Cargo.toml", /^/, "cargo test"],
  ["go.mod", /^/, "go test ./..."],
];

/**
 * Lists the files under `.farhand/KIND` in the folder, then in its repository's root. Links that lead outside are
 * skipped.
 */
export async function listLibrary(folder: string, kind: LibraryKind): Promise<Result<"project.list_library">["files"]> {
  const top = findRepositoryRoot(folder) ?? folder;
  const files = [];
  const origin = (await originOf(top)) ?? top;
  for (const base of new Set([folder, top, origin])) {
    const place = join(base, ".farhand", kind);
    for (const name of (await fs.promises.readdir(place).catch(() => [])).sort().slice(0, MAX_FILES)) {
      const file = await describeFile(base === origin ? origin : top, join(place, name));
      if (file?.isInProject) files.push({ ...file, name });
    }
  }
  return files;
}

export async function findCheck(folder: string): Promise<string | undefined> {
  const own = await describeFile(folder, CHECK_SCRIPT);
  if (own) return commandFor(own.path);
  for (const [name, holds, command] of CHECKS) {
    const file = await describeFile(folder, name);
    if (file && holds.test(await fs.promises.readFile(file.path, "utf8"))) return command;
  }
  return undefined;
}

/** Builds a command that runs the check script even if it is not executable or was saved on Windows. */
async function commandFor(file: string): Promise<string> {
  const text = await fs.promises.readFile(file, "utf8");
  const interpreter = SHEBANG.exec(text.split("\n")[0] ?? "")?.[1]?.trim() ?? "sh -e";
  if (text.includes("\r\n") || text.startsWith("\ufeff")) {
    return `f=$(mktemp) && tail -c +${text.startsWith("\ufeff") ? 4 : 1} ${CHECK_SCRIPT} | tr -d '\\r' >"$f" && (trap 'rm "$f"' EXIT; ${interpreter} "$f")`;
  }
  return text.startsWith("#!") && (await fs.promises.stat(file)).mode & 0o100
    ? CHECK_SCRIPT
    : `${interpreter} ${CHECK_SCRIPT}`;
}

/** For a Farhand worktree, the checkout that it was created from, which has the uncommitted files. */
async function originOf(top: string): Promise<string | undefined> {
  const gitDir = /^gitdir: (.+)/.exec(await fs.promises.readFile(join(top, ".git"), "utf8").catch(() => ""))?.[1];
  return gitDir && readMetadata(resolve(top, gitDir))?.origin;
}
