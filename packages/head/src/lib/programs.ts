import { type ExecFileOptions, execFile } from "node:child_process";

/**
 * Runs a local program without a shell, and returns its standard output. On failure, its standard error is the message.
 */
export function runProgram(program: string, args: readonly string[], options: ExecFileOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { ...options, encoding: "utf8" }, (error, stdout, stderr) => {
      if (error) reject(new Error(stderr.trim() || error.message, { cause: error }));
      else resolve(stdout);
    });
  });
}
