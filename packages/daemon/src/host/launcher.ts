import { spawn } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { DaemonAddress } from "@farhand/protocol";
import { makePrivateFolder } from "./files.ts";
import { runningInstance } from "./instance.ts";
import { logoutSafePrefix } from "./logout.ts";
import { MARKER_VARIABLE } from "./reaper.ts";
import { isPrivateSocket } from "./socket.ts";

const START_TIMEOUT_MS = 30_000;
const POLL_MS = 15;
const MAX_LOG_BYTES = 16 * 1024 * 1024;
/** The command that starts this program: the compiled executable, or Node followed by the script. */
export const OWN_COMMAND = [process.execPath, ...(process.versions.bun ? [] : process.argv.slice(1, 2))];
/** The exit code of `serve` when the folder already has a daemon. */
export const EXIT_ALREADY_RUNNING = 3;

/** Returns the address of the folder's daemon, starting one that outlives this process if there is none. */
export async function ensureRunning(folder: string, serveArgs: string[], logFile?: string): Promise<DaemonAddress> {
  const deadline = performance.now() + START_TIMEOUT_MS;
  const log = logFile ?? join(folder, "daemon.log");
  let started: Promise<number | null> | undefined;
  while (performance.now() < deadline) {
    const instance = runningInstance(folder);
    if (instance?.socket && isPrivateSocket(instance.socket)) {
      return { socket: instance.socket, pid: instance.process.pid, command: OWN_COMMAND };
    }
    if (!instance) started ??= spawnDetached(folder, serveArgs, log);
    const exit = await Promise.race([sleep(POLL_MS), ...(started ? [started] : [])]);
    if (exit === EXIT_ALREADY_RUNNING) started = undefined;
    else if (exit !== undefined) throw new Error(`The daemon exited during start-up: ${lastLine(log)} (see ${log})`);
  }
  throw new Error(`The daemon did not start listening within ${START_TIMEOUT_MS / 1000} s. See ${log}.`);
}

function spawnDetached(folder: string, serveArgs: string[], log: string): Promise<number | null> {
  makePrivateFolder(folder);
  fs.mkdirSync(dirname(log), { recursive: true, mode: 0o700 });
  if ((fs.statSync(log, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES) fs.renameSync(log, `${log}.1`);
  const output = fs.openSync(log, "a", 0o600);
  const wrapper = logoutSafePrefix();
  const command = [...(wrapper ?? []), ...OWN_COMMAND, "serve", ...serveArgs];
  const [program = "", ...args] = command;
  // A daemon started from an agent's shell must not be reaped with that agent.
  const { [MARKER_VARIABLE]: _marker, ...env } = process.env;
  const child = spawn(program, wrapper ? args : [...args, "--dies-at-logout"], {
    cwd: "/",
    env: { ...env, FARHAND_HOME: dirname(dirname(folder)) },
    detached: true,
    stdio: ["ignore", output, output],
  });
  child.unref();
  fs.closeSync(output);
  return new Promise((resolve, reject) => child.once("exit", resolve).once("error", reject));
}

function lastLine(file: string): string {
  return fs.readFileSync(file, "utf8").trimEnd().split("\n").at(-1) ?? "";
}
