import { type ExecFileOptions, execFile } from "node:child_process";

/** Runs a program on this machine, with no shell, and returns what it printed. Its own complaint is the error. */
export function runProgram(program: string, args: readonly string[], options: ExecFileOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { ...options, encoding: "utf8" }, (error, stdout, stderr) => {
      if (error) reject(new Error(stderr.trim() || error.message, { cause: error }));
      else resolve(stdout);
    });
  });
}
