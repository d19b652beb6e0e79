import fs from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { decodeText, LIMITS, type LibraryKind } from "@farhand/protocol";
import { UserError } from "../../lib/errors.ts";
import { normalizeName, size } from "../../lib/format.ts";
import type { Machine } from "../../machines/machines.ts";

/** Captures the name in `explain.md` or `build.yaml`. */
const FILE_NAME_PATTERNS = { commands: /^(\w[\w-]*)\.(?:md|markdown)$/i, workflows: /^(\w[\w-]*)\.ya?ml$/i };

/** A custom command or a workflow. */
export interface LibraryFile {
  readonly name: string;
  readonly path: string;
  /** It came with the repository, so anyone may have written it. */
  readonly isFromProject: boolean;
  read(): Promise<string>;
}

export interface Project {
  readonly machine: Machine;
  readonly path: string;
}

/** Lists the project's files, and then those in the head's folders. If several have one name, the first is used. */
export async function listLibrary(
  kind: LibraryKind,
  folders: readonly string[],
  project: Project | undefined,
): Promise<LibraryFile[]> {
  const found = new Map<string, LibraryFile>();
  const add = (
    file: { name: string; path: string; size: number },
    isFromProject: boolean,
    load: () => Promise<Buffer>,
  ): void => {
    const name = FILE_NAME_PATTERNS[kind].exec(file.name)?.[1]?.toLowerCase();
    if (name === undefined || name === "readme" || found.has(normalizeName(name))) return;
    const read = async (): Promise<string> => {
      if (file.size <= LIMITS.libraryFileBytes) return decodeText(await load());
      const message = `${file.path} is larger than ${size(LIMITS.libraryFileBytes)}.`;
      throw new UserError("file_too_large", {
        message,
        next: "Make it shorter. It can tell the agent to read other files.",
      });
    };
    found.set(normalizeName(name), { name, path: file.path, isFromProject, read });
  };
  if (project) {
    const { machine, path } = project;
    for (const file of (await machine.call("project.list_library", { path, kind })).files) {
      add(file, true, () => buffer(machine.download(file.path)));
    }
  }
  for (const folder of folders.map((each) => join(each, kind))) {
    for (const name of (await fs.promises.readdir(folder).catch(() => [])).sort()) {
      const path = join(folder, name);
      const stat = await fs.promises.stat(path).catch(() => undefined);
      if (stat?.isFile()) add({ name, path, size: stat.size }, false, () => fs.promises.readFile(path));
    }
  }
  return [...found.values()];
}

export function fileNamed(files: readonly LibraryFile[], typed: string): LibraryFile | undefined {
  return files.find(({ name }) => normalizeName(name) === normalizeName(typed));
}
