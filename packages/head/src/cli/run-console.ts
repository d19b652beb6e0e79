import { randomUUID } from "node:crypto";
import { failure } from "../chat/reply.ts";
import { toUserError } from "../lib/errors.ts";
import { toTerminalMessage } from "../platforms/terminal/ansi.ts";
import type { TerminalInput, TerminalMessage } from "../platforms/terminal/wire.ts";
import { MessagePrinter } from "./message-printer.ts";
import { askLine } from "./terminal.ts";

/** What `farhand run` shows on standard error and asks of the person: errors, and the agent's requests. */
export class RunConsole {
  /** The text of each failed call, for `--json`. */
  readonly errors: string[] = [];
  /** How many requests were declined because there is no terminal. */
  declined = 0;
  private readonly printer = new MessagePrinter(false);
  private readonly canAsk = process.stdin.isTTY === true && process.stderr.isTTY === true;
  private readonly requests = new Map<string, TerminalMessage>();
  /** The last button that was pressed takes the next line as its text. */
  private expectsText = false;

  /** `onCancel` is called when the person presses Ctrl-C or Ctrl-D at a question. */
  constructor(private readonly onCancel: () => void) {}

  showMessage(message: TerminalMessage): void {
    if (message.asks) this.requests.set(message.ref, message);
    else if (this.requests.delete(message.ref)) this.printer.remove(message.ref);
    if (message.asks || message.isError) this.print(message);
  }

  showError(error: unknown, choices: readonly { label: string }[] = []): void {
    const { body } = failure(toUserError(error));
    const buttons = choices.map(({ label }, index) => ({ id: String(index), label }));
    const message = toTerminalMessage(randomUUID(), { body, buttons: [buttons] }, false);
    this.errors.push(message.blocks.join(" ").replace(/^⚠️ /, ""));
    this.print(message);
  }

  /** Shows the error, and returns the choice that the person makes, if any. */
  async chooseAfterError<Choice extends { label: string }>(
    error: unknown,
    choices: readonly Choice[],
  ): Promise<Choice | undefined> {
    this.showError(error, choices);
    if (!this.canAsk || choices.length === 0) return undefined;
    const answer = await this.ask();
    return answer?.kind === "button" ? choices[Number(answer.buttonId)] : undefined;
  }

  /** Returns the input that answers an open request, or nothing if there is no answer yet. */
  async answerRequest(): Promise<TerminalInput | undefined> {
    if (!this.canAsk) return this.decline();
    const answer = await this.ask();
    if (answer?.kind === "text" && !this.expectsText) {
      console.error("Give the number of a choice.");
      return undefined;
    }
    const buttons = [...this.requests.values()].flatMap((request) => request.buttons);
    this.expectsText =
      answer?.kind === "button" && buttons.some(({ id, asksFor }) => asksFor && id === answer.buttonId);
    return answer;
  }

  private decline(): TerminalInput | undefined {
    const [request] = this.requests.values();
    const button = request?.buttons.find(({ stance }) => stance === "decline");
    if (!button) return undefined;
    this.declined++;
    console.error("Declined, because there is no terminal to ask in. `--mode auto` allows every command and edit.\n");
    return { kind: "button", buttonId: button.id };
  }

  private async ask(): Promise<TerminalInput | undefined> {
    const line = await askLine();
    if (line !== undefined) return this.printer.read(line);
    this.onCancel();
    return undefined;
  }

  private print(message: TerminalMessage): void {
    process.stderr.write(this.printer.take(this.canAsk ? message : { ...message, buttons: [] }));
  }
}
