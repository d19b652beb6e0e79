import { spawn } from "node:child_process";
import { clip } from "../agents/clip.ts";
import type { Environment } from "../host/login-environment.ts";
import { signal } from "../host/reaper.ts";

const KEPT_CHARACTERS = 3000;
/**
 * How long to wait for output after exit. A background process can keep the pipes open long after the program has
 * exited.
 */
const OUTPUT_DRAIN_MS = 200;

export interface CommandOptions {
  readonly cwd: string;
  readonly env: Environment;
  readonly timeoutMs: number;
}

export interface CommandResult {
  /** Stdout and stderr together. Long output is cut to its start and end. */
  readonly output: string;
  /** Null if the program was killed by a signal. */
  readonly exitCode: number | null;
  readonly timedOut: boolean;
}

/** Runs a program without input. At the time limit, its whole process group is killed. */
export function runCommand(
  program: string,
  args: readonly string[],
  { cwd, env, timeoutMs }: CommandOptions,
): Promise<CommandResult> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, {
      cwd,
      env: { ...env, PWD: cwd },
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
    let start = "";
    let end = "";
    let length = 0;
    let timedOut = false;
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        length += text.length;
        if (start.length < KEPT_CHARACTERS) start += text.slice(0, KEPT_CHARACTERS);
        end = (end + text).slice(-KEPT_CHARACTERS);
      });
    }
    const timer = setTimeout(() => {
      timedOut = true;
      if (child.pid) signal(-child.pid, "SIGKILL");
    }, timeoutMs);
    child.once("error", (error) => {
      clearTimeout(timer);
      reject(error);
    });
    child.once("exit", (exitCode) => {
      clearTimeout(timer);
      const finish = (): void =>
        resolve({
          output: length <= KEPT_CHARACTERS ? end : clip(start + end, KEPT_CHARACTERS, length),
          exitCode,
          timedOut,
        });
      setTimeout(finish, OUTPUT_DRAIN_MS);
      child.once("close", finish);
    });
  });
}
