import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import type { Logger } from "pino";
import { signal } from "./reaper.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

const TIMEOUT_MS = 10_000;

/**
 * Reads the environment of an interactive login shell. A command run over SSH lacks it, and it is where people set
 * their agent's `PATH`, keys and conda. Falls back to this process's environment if the start-up files hang or fail.
 */
export function readLoginEnvironment(log: Logger): Promise<Environment> {
  const shell = process.env.SHELL || "/bin/sh";
  const marker = randomUUID();
  return new Promise((resolve) => {
    // tcsh accepts -l only as its sole option. A leading dash in argv[0] makes any shell a login shell.
    const child = spawn(shell, ["-i", "-c", `echo ${marker}; /usr/bin/env -0; echo ${marker}`], {
      argv0: `-${basename(shell)}`,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    let output = "";
    const giveUp = (): void => {
      clearTimeout(timer);
      log.warn({ shell }, "the login shell did not print its environment");
      resolve(process.env);
    };
    const timer = setTimeout(() => {
      child.off("close", giveUp);
      if (child.pid) signal(-child.pid, "SIGKILL");
      giveUp();
    }, TIMEOUT_MS);
    child.once("error", giveUp).once("close", giveUp);
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      const [, listing, after] = output.split(`${marker}\n`);
      if (listing === undefined || after === undefined) return;
      clearTimeout(timer);
      child.off("close", giveUp);
      const entries = listing.split("\0").flatMap((entry): [string, string][] => {
        const at = entry.indexOf("=");
        return at > 0 ? [[entry.slice(0, at), entry.slice(at + 1)]] : [];
      });
      resolve({ ...process.env, ...Object.fromEntries(entries) });
    });
  });
}
