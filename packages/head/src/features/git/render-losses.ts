import type { OutgoingFile } from "../../chat/adapter.ts";
import { type Inline, showHidden } from "../../chat/reply.ts";
import { count, listFirst, size } from "../../lib/format.ts";
import type { Losses, LostFile } from "./losses.ts";
import { showPath } from "./render-diff.ts";

/** Together with the rest of the question, this is about one message on the strictest platform. */
const MAX_LISTED = 15;

/** A row for each file or folder that a removal would lose. When there are too many, `file` lists them all. */
export function renderLostFiles(
  worktreeName: string,
  files: readonly LostFile[],
): { rows: Inline[][]; file?: OutgoingFile } {
  const rows = files.slice(0, MAX_LISTED).map((file): Inline[] => [showPath(file.path), ` ${describeFile(file)}`]);
  if (files.length <= MAX_LISTED) return { rows };

  const name = `${worktreeName}-files.txt`;
  const rest = files.slice(MAX_LISTED);
  const hasSizes = rest.some(({ bytes }) => bytes !== undefined);
  const total = hasSizes ? `, ${size(rest.reduce((sum, { bytes = 0 }) => sum + bytes, 0))} in total` : "";
  rows.push([`${count(rest.length, "more item")}${total}. The file ${name} lists everything`]);
  const text = files.map((file) => `${showHidden(file.path).replaceAll("\n", "\\n")} ${describeFile(file)}\n`).join("");
  return { rows, file: { name, type: "text/plain", text } };
}

/** What a removal would lose besides files. */
export function describeOtherLosses({ missingFolder, unmergedCommits, sessions }: Losses): string[] {
  const items: string[] = [];
  if (missingFolder !== undefined) items.push(`git's record of ${missingFolder}, which has been moved or deleted`);
  if (unmergedCommits > 0) items.push(count(unmergedCommits, "unmerged commit"));
  if (sessions.length > 0) {
    items.push(`${sessions.length === 1 ? "the session" : "the sessions"}: ${showHidden(listFirst(sessions))}`);
  }
  return items;
}

function describeFile({ kind, bytes, isPartial }: LostFile): string {
  if (bytes === undefined) return `(${kind})`;
  return `(${isPartial ? "at least " : ""}${size(bytes)}, ${kind})`;
}
