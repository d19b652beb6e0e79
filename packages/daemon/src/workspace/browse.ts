import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import fs from "node:fs/promises";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { type FileInfo, RpcError } from "@farhand/protocol";
import { expandHome, isInside } from "../host/paths.ts";

const MAX_FOLDERS = 25;

/** Returns null unless the path is a regular file that this account can read. */
export async function describeFile(project: string, typed: string): Promise<FileInfo | null> {
  try {
    const path = await fs.realpath(resolve(project, expandHome(typed)));
    const stat = await fs.stat(path);
    await fs.access(path, fs.constants.R_OK);
    return stat.isFile() ? { path, size: stat.size, isInProject: isInside(project, path) } : null;
  } catch {
    return null;
  }
}

export async function hashFileStart(typed: string, length: number): Promise<string> {
  const file = await describeFile("/", typed);
  if (!file) throw new RpcError("path_not_found", `There is no file ${typed}.`);
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file.path, { end: length - 1 })) hash.update(chunk);
  return hash.digest("hex");
}

/** Lists the folders whose path starts with `prefix`, keeping the prefix's spelling (such as `~`). */
export async function completeFolder(prefix: string): Promise<string[]> {
  const parent = prefix.slice(0, prefix.lastIndexOf("/") + 1);
  const start = prefix.slice(parent.length).toLowerCase();
  const entries = await fs.readdir(resolve(homedir(), expandHome(parent)), { withFileTypes: true }).catch(() => []);
  return entries
    .filter((entry) => entry.isDirectory() || entry.isSymbolicLink())
    .map(({ name }) => name)
    .filter((name) => name.toLowerCase().startsWith(start) && (start !== "" || !name.startsWith(".")))
    .sort()
    .slice(0, MAX_FOLDERS)
    .map((name) => parent + name);
}

/** Returns the absolute path, with symbolic links resolved if it exists. */
export function resolvePath(typed: string): Promise<string> {
  const path = resolve(homedir(), expandHome(typed));
  return fs.realpath(path).catch(() => path);
}
