import fs from "node:fs";
import { posix, resolve } from "node:path";
import { GIT_URL } from "@farhand/protocol";
import { audited } from "../app/audit.ts";
import type { OperationContext } from "../app/operation.ts";
import type { Machine } from "../machines/machines.ts";

/** Matches `/data`, `~` and `~/project`. */
const ABSOLUTE_PATH = /^(\/|~$|~\/)/;
/** Matches `.`, `..` and `./src`. */
const RELATIVE_PATH = /^\.\.?(\/|$)/;

/** The folder that a person means. A git URL is cloned first. */
export async function projectFolder(context: OperationContext, machine: Machine, typed: string): Promise<string> {
  const { isLocal } = await machine.connect(context.progress);
  const { project_path: parent } = machine.peer;
  if (!GIT_URL.test(typed)) return locateProject(typed, parent, isLocal ? context.cwd : undefined);
  await context.progress(`Cloning on ${machine.name}…`);
  const { path } = await audited(context, "clone", { machine: machine.name, url: typed }, () =>
    machine.call("project.clone", { url: typed, parent, settings: machine.settings }),
  );
  return path;
}

/** `cwd` is the person's working folder, when they sit at that same machine. */
export function locateProject(typed: string, projectPath: string, cwd: string | undefined): string {
  if (ABSOLUTE_PATH.test(typed)) return typed;
  const isRelative = RELATIVE_PATH.test(typed);
  if (cwd !== undefined && (isRelative || fs.existsSync(resolve(cwd, typed)))) return resolve(cwd, typed);
  return isRelative ? typed : posix.join(projectPath, typed);
}
