import { clearScreenDown, createInterface, cursorTo, type Interface, moveCursor } from "node:readline";
import { Transform } from "node:stream";

const PROMPT = "> ";
const PASTE = { on: "\x1b[?2004h", off: "\x1b[?2004l", start: "\x1b[200~", end: "\x1b[201~" };
/** Replaces a pasted line break in the editor, which would otherwise send the message. */
const LINE_BREAK = "⏎";

/** A line editor with a transcript above it, and between the two a draft that is redrawn as it changes. */
export class Screen {
  readonly editor: Interface;
  private draft = "";

  constructor(onMessage: (text: string) => void) {
    // The draft is part of the prompt, so that the editor counts its rows, even with wrapped lines or wide characters.
    this.editor = createInterface({
      input: createKeyboardStream(),
      output: process.stdout,
      prompt: PROMPT,
      terminal: true,
    });
    this.editor.on("line", (line) => {
      if (this.draft) {
        const typedRows = Math.floor((PROMPT.length + line.length) / this.columns) + 1;
        this.clearUp(this.editor.getCursorPos().rows + typedRows);
        process.stdout.write(`${PROMPT}${line}\n`);
      }
      this.show("", "");
      onMessage(line.replaceAll(LINE_BREAK, "\n"));
    });
  }

  show(finalText: string, draft: string): void {
    if (finalText) {
      const { rows } = this.editor.getCursorPos();
      this.clearUp(rows);
      // The editor begins by moving up over the rows that it last drew.
      process.stdout.write(finalText + "\n".repeat(rows));
    }
    this.draft = this.lastScreenful(draft);
    this.editor.setPrompt(this.draft ? `${this.draft}\n${PROMPT}` : PROMPT);
    this.editor.prompt(true);
  }

  private get columns(): number {
    return process.stdout.columns || 80;
  }

  /** Keeps only the end of a draft, because rows that have scrolled off the top cannot be redrawn. */
  private lastScreenful(draft: string): string {
    let room = Math.floor((process.stdout.rows || 24) / 2);
    const kept: string[] = [];
    for (const line of draft.split("\n").reverse()) {
      if (room <= 0) break;
      kept.unshift(line.slice(-room * this.columns));
      room -= Math.floor(line.length / this.columns) + 1;
    }
    return kept.join("\n");
  }

  private clearUp(rows: number): void {
    moveCursor(process.stdout, 0, -rows);
    cursorTo(process.stdout, 0);
    clearScreenDown(process.stdout);
  }
}

/** Standard input, with each paste kept on one line. Bracketed paste is on while the editor is in raw mode. */
function createKeyboardStream(): Transform {
  let isPasting = false;
  const keys = new Transform({
    decodeStrings: false,
    transform(typed: string, _encoding, done): void {
      const pieces = typed.split(PASTE.start).flatMap((piece, index) => {
        if (index > 0) isPasting = true;
        if (!isPasting) return [piece];
        const [pasted = "", ...after] = piece.split(PASTE.end);
        if (after.length > 0) isPasting = false;
        return [pasted.replace(/\r\n?|\n/g, LINE_BREAK), ...after];
      });
      done(null, pieces.join(""));
    },
  });
  return Object.assign(process.stdin.setEncoding("utf8").pipe(keys), {
    setRawMode(isRaw: boolean): void {
      process.stdin.setRawMode(isRaw);
      process.stdout.write(isRaw ? PASTE.on : PASTE.off);
    },
  });
}
