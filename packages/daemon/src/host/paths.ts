import { spawnSync } from "node:child_process";
import { homedir, hostname } from "node:os";
import { isAbsolute, join, relative, resolve, sep } from "node:path";

export function homeFolder(): string {
  return resolve(expandHome(process.env.FARHAND_HOME || "~/.farhand"));
}

/** One folder per host name, because many hosts of a cluster share one home. */
export function stateFolder(): string {
  return join(homeFolder(), "hosts", hostName());
}

let knownName: string | undefined;

export function hostName(): string {
  // A Mac's host name changes with its network, but its LocalHostName does not.
  knownName ??=
    (process.platform === "darwin" &&
      spawnSync("/usr/sbin/scutil", ["--get", "LocalHostName"], { encoding: "utf8" }).stdout?.trim()) ||
    hostname();
  return knownName;
}

export function expandHome(path: string): string {
  return path === "~" || path.startsWith("~/") ? join(homedir(), path.slice(1)) : path;
}

export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}
