import { execFile } from "node:child_process";
import { errorCode } from "../host/files.ts";
import type { Environment } from "../host/login-environment.ts";

export interface ProgramResult {
  readonly output: string;
  /** Why the program failed, in its own words if it printed any. */
  readonly problem?: string;
  readonly failure?: "missing" | "hung" | "refused";
}

/**
 * Programs with a process that timed out and has not exited. One that waits for a broken driver cannot be killed, and
 * more must not pile up.
 */
const stuck = new Set<string>();

/** Runs a system program and returns its whole output. It resolves within the timeout even if the program hangs. */
export function queryProgram(
  program: string,
  args: readonly string[],
  options: { env: Environment; timeoutMs: number; cwd?: string },
): Promise<ProgramResult> {
  const hung: ProgramResult = { output: "", failure: "hung", problem: `${program} does not answer` };
  if (stuck.has(program)) return Promise.resolve(hung);
  const { env, cwd = "/", timeoutMs } = options;
  return new Promise((resolve) => {
    const child = execFile(program, args, { env, cwd, maxBuffer: 2 ** 26 }, (error, output, stderr) => {
      clearTimeout(timer);
      if (!error) return resolve({ output });
      if (errorCode(error) === "ENOENT") {
        return resolve({ output, failure: "missing", problem: `${program} is not on the PATH` });
      }
      const detail = (stderr.trim() || output.trim()).replace(/\s*\n\s*/g, "; ").slice(0, 400);
      resolve({ output, failure: "refused", problem: detail || `${program} failed` });
    });
    const timer = setTimeout(() => {
      if (child.kill("SIGKILL")) stuck.add(program);
      child.once("exit", () => stuck.delete(program));
      resolve(hung);
    }, timeoutMs);
  });
}
