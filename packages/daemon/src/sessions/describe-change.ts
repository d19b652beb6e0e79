import fs from "node:fs";
import { structuredPatch } from "diff";
import { clip } from "../agents/clip.ts";
import type { FileChange } from "../agents/driver.ts";

const MAX_COMPARED_BYTES = 2 ** 20;
const CONTEXT_LINES = 2;
const DIFF_TIMEOUT_MS = 500;

/** Formats a change as a diff. `file` is given only if its current content may be read and shown. */
export function describeChange(change: FileChange, file: string | undefined): string {
  if ("diff" in change) return clip(change.diff.trimEnd());
  const { before, after } = change;
  const old = before ?? readIfSmall(file);
  const whole = (text: string): string => (text === "" ? "" : text.replace(/\r\n/g, "\n").replace(/\n?$/, "\n"));
  const patch = structuredPatch("", "", whole(old), whole(after), "", "", {
    context: CONTEXT_LINES,
    timeout: DIFF_TIMEOUT_MS,
  });
  return clip(patch ? patch.hunks.map(({ lines }) => lines.join("\n")).join("\n…\n") : after.replace(/^/gm, "+"));
}

function readIfSmall(file: string | undefined): string {
  try {
    const stat = file === undefined ? undefined : fs.statSync(file);
    return file && stat?.isFile() && stat.size <= MAX_COMPARED_BYTES ? fs.readFileSync(file, "utf8") : "";
  } catch {
    return "";
  }
}
