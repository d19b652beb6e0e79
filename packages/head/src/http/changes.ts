import type { Diff } from "@farhand/protocol";
import { parsePatch } from "diff";
import { showHidden } from "../chat/reply.ts";
import type { Changes, DiffLine } from "./wire.ts";

/** Gives each file its numbered lines. Git lists the files and their patches in one order. */
export function toChanges({ files, patch, base, leftOut, isCut }: Diff): Changes {
  const sections: string[] = [];
  for (const section of patch.split(/(?<=\n)(?=diff --git )/)) {
    // A file that becomes a link has two, under one heading.
    const isSame = sections.at(-1)?.startsWith(section.slice(0, section.indexOf("\n") + 1));
    sections.push(isSame ? sections.pop() + section : section);
  }
  return {
    files: files.map((file, index) => ({ ...file, lines: linesOf(sections[index] ?? "") })),
    base,
    leftOut,
    isCut,
  };
}

function linesOf(section: string): DiffLine[] {
  try {
    return parsePatch(section)
      .flatMap(({ hunks }) => hunks)
      .flatMap(({ oldStart, newStart, lines }) => {
        let before = oldStart;
        let after = newStart;
        const numbered = lines.flatMap((line): DiffLine[] => {
          const sign = line[0];
          const text = showHidden(line.slice(1).replace(/\r$/, ""));
          if (sign !== "+" && sign !== "-" && sign !== " ") return [];
          return [
            { sign, text, before: sign === "+" ? undefined : before++, after: sign === "-" ? undefined : after++ },
          ];
        });
        return newStart > 1 ? [{ sign: "@" as const, text: `From line ${newStart}` }, ...numbered] : numbered;
      });
  } catch {
    // The patch was cut in this file.
    return [];
  }
}
