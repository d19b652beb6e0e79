import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import type { SharedFile } from "@farhand/protocol";
import type { AgentDriver } from "../agents/driver.ts";
import { recordCopies } from "../git/copied-files.ts";
import type { Environment } from "../host/login-environment.ts";
import { isInside } from "../host/paths.ts";
import { runCommand } from "./run-command.ts";

/** An agent reads only one kind of instruction file, so adding one would hide any of these that the project has. */
const INSTRUCTIONS = ["AGENTS.md", "CLAUDE.md", "CLAUDE.local.md", ".claude/CLAUDE.md", ".claude/rules", "GEMINI.md"];
const GIT_TIMEOUT_MS = 5000;

/**
 * Copies shared skills and instructions to where the agent reads them. It overwrites nothing, and excludes the copies
 * from git.
 */
export async function copySkills(
  project: string,
  files: readonly SharedFile[],
  { layout }: AgentDriver,
  env: Environment,
): Promise<void> {
  // In the home folder, the copies would become the user's own settings for every project.
  if (files.length === 0 || isInside(project, fs.realpathSync.native(homedir()))) return;
  const rootOf = ({ skill }: SharedFile): string => (skill ? join(layout.skills, skill) : layout.instructions);
  let roots = [...new Set(files.map(rootOf))].filter((root) => isFree(project, root));
  const pathOf = (file: SharedFile): string => join(project, rootOf(file), file.skill ? file.path : "");

  const query = ["rev-parse", "--show-toplevel", "--git-path", "info/exclude", "--git-dir"];
  const git = await runCommand("git", query, { cwd: project, env, timeoutMs: GIT_TIMEOUT_MS }).catch(() => undefined);
  const [top = project, exclude, gitDir] = git?.exitCode === 0 ? git.output.split("\n") : [];
  // Existing files are recorded too: if they are identical to the shared ones, deleting them loses nothing.
  const copies = files.map((file) => ({
    path: relative(top, pathOf(file)),
    content: Buffer.from(file.base64, "base64"),
  }));
  if (gitDir) recordCopies(resolve(project, gitDir), copies);
  for (let folder = project; isInside(top, folder) && folder !== dirname(folder); folder = dirname(folder)) {
    if (INSTRUCTIONS.some((name) => fs.existsSync(join(folder, name)))) {
      roots = roots.filter((root) => root !== layout.instructions);
    }
  }
  if (exclude && roots.length > 0) {
    const patterns = roots.map((root) =>
      join(project, root)
        .slice(top.length)
        .replace(/[*?[\\]/g, "\\$&"),
    );
    const file = resolve(project, exclude);
    // All worktrees of a repository share this file.
    const listed = fs.existsSync(file) ? fs.readFileSync(file, "utf8").split("\n") : [];
    const added = patterns.filter((pattern) => !listed.includes(pattern));
    fs.mkdirSync(dirname(file), { recursive: true });
    if (added.length > 0) fs.appendFileSync(file, `\n# Copied by Farhand\n${added.join("\n")}\n`);
  }
  for (const file of files.filter((each) => roots.includes(rootOf(each)))) {
    const path = pathOf(file);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, Buffer.from(file.base64, "base64"), { flag: "wx", mode: file.executable ? 0o777 : 0o666 });
  }
}

/** True if the path does not exist and has no symbolic link on the way, which could lead out of the project. */
function isFree(project: string, root: string): boolean {
  let path = project;
  for (const part of root.split("/")) {
    path = join(path, part);
    const stat = fs.lstatSync(path, { throwIfNoEntry: false });
    if (!stat) return true;
    if (!stat.isDirectory()) return false;
  }
  return false;
}
