import type { ChangedFile, Diff } from "@farhand/protocol";
import type { InlineCode, RootContent } from "mdast";
import { bold, code, codeBlock, type Inline, lines, paragraph, showHidden } from "../../chat/reply.ts";
import { count, listFirst } from "../../lib/format.ts";

const MAX_LISTED = 20;
/** Together with the list of files, this is about one message on the strictest platform. */
const INLINE_PATCH = { characters: 1500, lines: 50 };
/** The lines from `diff --git a/x b/x` to `+++ b/x`. It captures the old and the new path. */
const FILE_HEADER = /^diff --git .*\n(?:(?:index|new file|deleted file) .*\n)*--- (?:a\/)?(.*)\n\+\+\+ (?:b\/)?(.*)/gm;
const CHANGE_WORDS = { added: "new", deleted: "deleted", changed: "" };

export function showPath(path: string): InlineCode {
  return code(showHidden(path).replaceAll("\n", "\\n"));
}

/** `describe` says what goes after each name. */
export function listFiles<File extends ChangedFile>(
  files: readonly File[],
  describe: (file: File) => string,
): RootContent {
  const rows = files.slice(0, MAX_LISTED).map((file): Inline[] => [showPath(file.path), ` ${describe(file)}`]);
  return lines(files.length > MAX_LISTED ? [...rows, [`and ${files.length - MAX_LISTED} more`]] : rows);
}

/** Returns the patch for display, or nothing if it is too long to read in a message. */
export function shortPatch(patch: string): string | undefined {
  // Git's file headers only repeat the list of files, so each is cut to one line.
  const shown = patch.replace(
    FILE_HEADER,
    (_all, before: string, after: string) => `=== ${after === "/dev/null" ? before : after}`,
  );
  const isShort = shown.length <= INLINE_PATCH.characters && shown.split("\n").length <= INLINE_PATCH.lines;
  return isShort ? showHidden(shown.replaceAll("\r\n", "\n").trimEnd()) : undefined;
}

export function renderDiff(
  { files, leftOut, base }: Pick<Diff, "files" | "leftOut" | "base">,
  patch: string | undefined,
): RootContent[] {
  const total = (side: "added" | "removed"): number => files.reduce((sum, file) => sum + (file[side] ?? 0), 0);
  const against = base === undefined ? "since the last commit" : `against ${base}`;
  const body: RootContent[] = [];
  if (files.length === 0) {
    body.push(paragraph(`No changes ${against}.`));
  } else {
    const totals = ` ${against}, +${total("added")} −${total("removed")}`;
    body.push(paragraph(bold(`${count(files.length, "file")} changed`), totals), listFiles(files, describeChange));
  }
  if (patch) body.push(codeBlock(patch, "diff"));
  return body.concat(renderLeftOut(leftOut));
}

export function renderLeftOut(leftOut: readonly string[]): RootContent[] {
  if (leftOut.length === 0) return [];
  return [paragraph(`Left out (too large, or a separate repository): ${showHidden(listFirst(leftOut))}`)];
}

function describeChange({ change, from, added, removed }: ChangedFile): string {
  const kind = from === undefined ? CHANGE_WORDS[change] : `moved from ${showHidden(from)}`;
  const size =
    added === undefined ? "binary" : [added && `+${added}`, removed && `−${removed}`].filter(Boolean).join(" ");
  return [kind, size].filter(Boolean).join(", ");
}
