import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { quote } from "@farhand/protocol";
import type { Link } from "./link.ts";

// An account's login shell may be tcsh or fish. Its start-up files may print anything, or start a process that keeps
// the output open. So the login shell is only asked to run `sh`, the script is sent on standard input, and a marker
// identifies the script's start, its reports and its end.

const MARKER = "@@farhand";
const REPORT = new RegExp(`^${MARKER} (\\w+) (.*)`);
const MAX_OUTPUT_LENGTH = 2000;
export const LOGIN_MS = 45_000;
/** The last megabytes of an upload sit in buffers and show no progress, and a slow link needs minutes for them. */
const STALL_MS = 300_000;

export interface ScriptResult {
  /** What the script passed to `report NAME VALUE`. It holds `begun` and `ended` if the script got that far. */
  readonly reports: ReadonlyMap<string, string>;
  /** The end of the script's other output, or of the login's error output if the script never started. */
  readonly output: string;
}

/** A path as one shell word, in which only a leading `~` has a meaning. */
export function quotePath(path: string): string {
  return path === "~" || path.startsWith("~/") ? `"$HOME"${quote(path.slice(1))}` : quote(path);
}

/** Runs a POSIX script, and gives up on one that stalls. `input` becomes its standard input. */
export async function runScript(link: Link, script: string, input?: Readable): Promise<ScriptResult> {
  const shell = await link.openShell();
  const reports = new Map<string, string>();
  let output = "";
  const appendOutput = (text: string): void => {
    output = (output + text).slice(-MAX_OUTPUT_LENGTH);
  };
  let deadline: NodeJS.Timeout | undefined;
  await new Promise<void>((finish) => {
    deadline = setTimeout(finish, LOGIN_MS);
    const begin = (): void => {
      output = "";
      clearTimeout(deadline);
      deadline = setTimeout(finish, STALL_MS);
      // `sh` reads ahead, so input sent along with the script would have been swallowed.
      if (!input) shell.stdin.end();
      input?.on("error", () => shell.stdin.end()).pipe(shell.stdin);
      input?.on("data", () => deadline?.refresh());
    };
    void shell.ended.then(finish);
    shell.stderr.setEncoding("utf8").on("data", (text: string) => {
      if (!reports.has("begun")) appendOutput(text);
    });
    // A script that fails stops reading, and says why in its own output.
    shell.stdin.on("error", () => {});
    createInterface({ input: shell.stdout }).on("line", (line) => {
      const [, name, value = ""] = REPORT.exec(line) ?? [];
      if (name !== undefined) reports.set(name, value);
      else if (line !== "" && reports.has("begun")) appendOutput(`${line}\n`);
      if (name === "begun") begin();
      if (name === "ended") finish();
    });
    // The braces make `sh` read the whole script before it runs any of it.
    const report = `report() { printf '\\n${MARKER} %s %s\\n' "$1" "$2"; }`;
    shell.stdin.write(`{\n${report}\nreport begun\n(\n${script}\n) 2>&1\nreport ended\nexit\n}\n`);
  });
  clearTimeout(deadline);
  input?.destroy();
  shell.close();
  return { reports, output: output.trim() };
}
