import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export function expandHome(path: string): string {
  return path === "~" || path.startsWith("~/") ? join(homedir(), path.slice(1)) : path;
}

/** Whether `path` is `folder` or lies below it. Both are paths on a machine, so they are compared as text. */
export function isInside(folder: string, path: string): boolean {
  return `${path}/`.startsWith(`${folder}/`);
}

export function homeFolder(): string {
  return resolve(expandHome(process.env.FARHAND_HOME || "~/.farhand"));
}

export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "farhand");
}

/** A file that the bundler puts beside the head. */
export function bundledFile(name: string): string {
  return join(dirname(fileURLToPath(import.meta.url)), name);
}

/** Where the package is installed. The bundle may lie elsewhere, but the command is always in its `bin`. */
export function packageRoot(): string {
  return dirname(dirname(fs.realpathSync.native(process.argv[1] ?? ".")));
}

export function storeFile(home: string): string {
  return join(home, "farhand.db");
}
