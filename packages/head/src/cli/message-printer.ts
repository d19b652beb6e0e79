import { paint } from "../platforms/terminal/ansi.ts";
import type { TerminalInput, TerminalMessage } from "../platforms/terminal/wire.ts";

interface Printed {
  blocks: readonly string[];
  status?: string;
  buttons?: string;
}

const ANSWER_WORDS = { accept: /^(y|yes)$/, decline: /^(n|no)$/ };
/** Longer rows of buttons are printed one button per line. */
const MAX_ROW_LENGTH = 70;

/** Turns messages that are edited in place into append-only text, with numbers for buttons. */
export class MessagePrinter {
  private readonly printed = new Map<string, Printed>();
  private readonly growing = new Map<string, TerminalMessage>();
  private buttons: (TerminalMessage["buttons"][number] & { number: number; ref: string; asks: boolean })[] = [];

  constructor(private readonly colour: boolean) {}

  /** Whether a turn is running or waiting for an answer. */
  get isBusy(): boolean {
    return this.growing.size > 0 || this.buttons.some(({ asks }) => asks);
  }

  /** What may still change: the last block of each growing message, and its status. */
  get draft(): string {
    const parts = [...this.growing.values()].flatMap(({ blocks, status }) => [
      blocks.at(-1),
      status && this.dim(status),
    ]);
    return parts.filter(Boolean).join("\n");
  }

  /** Returns the text that has become final. */
  take(message: TerminalMessage): string {
    const { ref, live, status } = message;
    const before = this.printed.get(ref) ?? { blocks: [] };
    const blocks = live ? message.blocks.slice(0, -1) : message.blocks;
    const parts = blocks.filter((block, index) => block !== before.blocks[index]);
    if (live) {
      this.growing.set(ref, message);
      this.printed.set(ref, { ...before, blocks });
    } else {
      const buttons = message.buttons.map(({ id }) => id).join();
      this.growing.delete(ref);
      this.printed.set(ref, { blocks, status, buttons });
      if (status && status !== before.status) parts.push(this.dim(status));
      if (buttons !== (before.buttons ?? "")) parts.push(...this.numberButtons(message));
    }
    return parts.map((part) => `${part}\n\n`).join("");
  }

  remove(ref: string): void {
    this.growing.delete(ref);
    this.buttons = this.buttons.filter((button) => button.ref !== ref);
  }

  /** A number presses its button. A button that no work waits for expires after one line, so a later `1` is just text. */
  read(line: string): TerminalInput {
    const typed = line.trim().toLowerCase();
    const matches = this.buttons.filter(
      ({ number, stance, asks }) => String(number) === typed || (asks && stance && ANSWER_WORDS[stance].test(typed)),
    );
    // With several requests open, `yes` or `no` is ambiguous, so it presses nothing.
    const pressed = matches.length === 1 ? matches[0] : undefined;
    this.buttons = this.buttons.filter(({ asks }) => asks);
    return pressed ? { kind: "button", buttonId: pressed.id } : { kind: "text", text: line };
  }

  private numberButtons({ ref, buttons, asks }: TerminalMessage): string[] {
    this.remove(ref);
    // For a question, "no" is an answer and must not press the button that skips it.
    const acceptsYesOrNo = buttons.some(({ stance }) => stance === "accept");
    const first = (this.buttons.at(-1)?.number ?? 0) + 1;
    this.buttons.push(
      ...buttons.map((button, index) => ({
        ...button,
        stance: acceptsYesOrNo ? button.stance : undefined,
        number: first + index,
        ref,
        asks,
      })),
    );
    const labels = buttons.map(({ label }, index) => `[${first + index}] ${label}`);
    return labels.length > 0 ? [labels.join(labels.join().length > MAX_ROW_LENGTH ? "\n" : "   ")] : [];
  }

  private dim(text: string): string {
    return this.colour ? paint("dim", text) : text;
  }
}
