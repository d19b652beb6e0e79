import type { Diff } from "@farhand/protocol";
import { parsePatch, type StructuredPatchHunk } from "diff";
import { showHidden } from "../../chat/reply.ts";
import type { Changes, DiffLine } from "./wire.ts";

/** The position before each line such as `diff --git a/train.py b/train.py`. */
const BEFORE_FILE_HEADER = /(?<=\n)(?=diff --git )/;

/** Gives each file its numbered lines. Git lists the files and their patches in the same order. */
export function toChanges({ files, patch, base, leftOut, isCut }: Diff): Changes {
  const filePatches = splitByFile(patch);
  return {
    files: files.map((file, index) => ({ ...file, lines: parseLines(filePatches[index] ?? "") })),
    base,
    leftOut,
    isCut,
  };
}

function splitByFile(patch: string): string[] {
  const filePatches: string[] = [];
  for (const section of patch.split(BEFORE_FILE_HEADER)) {
    // A file that becomes a symbolic link has two sections with the same header.
    const header = section.slice(0, section.indexOf("\n") + 1);
    const isSameFile = filePatches.at(-1)?.startsWith(header);
    filePatches.push(isSameFile ? filePatches.pop() + section : section);
  }
  return filePatches;
}

function parseLines(filePatch: string): DiffLine[] {
  try {
    return parsePatch(filePatch).flatMap(({ hunks }) => hunks.flatMap(numberLines));
  } catch {
    // The patch was too long, and was cut off inside this file.
    return [];
  }
}

function numberLines({ oldStart, newStart, lines }: StructuredPatchHunk): DiffLine[] {
  const numbered: DiffLine[] = newStart > 1 ? [{ sign: "@", text: `From line ${newStart}` }] : [];
  let before = oldStart;
  let after = newStart;
  for (const line of lines) {
    const sign = line[0];
    const text = showHidden(line.slice(1).replace(/\r$/, ""));
    if (sign === "+") numbered.push({ sign, text, after: after++ });
    else if (sign === "-") numbered.push({ sign, text, before: before++ });
    else if (sign === " ") numbered.push({ sign, text, before: before++, after: after++ });
  }
  return numbered;
}
