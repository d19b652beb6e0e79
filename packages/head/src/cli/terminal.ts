import { createInterface } from "node:readline/promises";

export function isInteractive(): boolean {
  return process.stdin.isTTY === true && process.stdout.isTTY === true;
}

/** Prints `value` as JSON if `json` is set. Otherwise it prints the rows in columns. */
export function printListing(json: boolean, value: unknown, rows: readonly (readonly string[])[]): void {
  const widths = rows[0]?.map((_cell, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
  console.log(json ? JSON.stringify(value, null, 2) : lines.join("\n"));
}

/** Reads one line. Returns nothing on Ctrl-C or at the end of the input. */
export async function askLine(): Promise<string | undefined> {
  const editor = createInterface({ input: process.stdin, output: process.stderr });
  const line = await new Promise<string | undefined>((resolve) => {
    editor
      .once("close", () => resolve(undefined))
      .question("> ")
      .then(resolve, () => {});
  });
  editor.close();
  return line;
}

export const HOW_TO_STOP =
  "Stop the head with Ctrl-C in its terminal, or with `farhand service uninstall` if it is a service.";
