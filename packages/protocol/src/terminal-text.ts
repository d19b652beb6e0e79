const MAX_COLUMNS = 1000;
const TAB_WIDTH = 8;
/** A cursor or colour code; a title or link; any other escape; one control character; or plain text. */
const TOKEN =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it reads
  /\x1b\[([0-?]*)[ -/]*([@-~]|$)|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)?|\x1b[ -/]*[0-~]?|(\p{Cc})|(\P{Cc}+)/gu;

/** The lines that a terminal would be left showing: progress bars in their last state, and no colours. */
export function asOnTerminal(output: string): string[] {
  const rows: string[][] = [[]];
  let row = 0;
  let column = 0;
  for (const [, parameters = "", command, control, text] of output.matchAll(TOKEN)) {
    const cells = rows[row] ?? [];
    const given = Number.parseInt(parameters, 10) || 0;
    const steps = Math.min(given || 1, MAX_COLUMNS);
    for (const character of text ?? "") cells[column++] = character;
    if (control === "\n") rows[++row] ??= [];
    if (control === "\n" || control === "\r" || command === "E" || command === "F") column = 0;
    if (control === "\t") column += TAB_WIDTH - (column % TAB_WIDTH);
    if (control === "\b") column = Math.max(column - 1, 0);
    if (command === "A" || command === "F") row = Math.max(row - steps, 0);
    if (command === "B" || command === "E") row = Math.min(row + steps, rows.length - 1);
    if (command === "C") column = Math.max(column, Math.min(column + steps, MAX_COLUMNS));
    if (command === "D") column = Math.max(column - steps, 0);
    if (command === "G") column = steps - 1;
    if (command === "K" && given === 1) cells.fill(" ", 0, column + 1);
    else if (command === "K" || command === "J") cells.length = given === 0 ? Math.min(column, cells.length) : 0;
    if (command === "J" && given === 0) rows.length = row + 1;
  }
  const lines = rows.map((cells) =>
    Array.from(cells, (cell) => cell ?? " ")
      .join("")
      .trimEnd(),
  );
  return lines.slice(0, lines.findLastIndex(Boolean) + 1);
}
