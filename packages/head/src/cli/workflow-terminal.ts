import { randomBytes, randomUUID } from "node:crypto";
import type { OutgoingFile } from "../chat/adapter.ts";
import { code, type Reply, say } from "../chat/reply.ts";
import { homeFolder } from "../lib/paths.ts";
import { toTerminalMessage } from "../platforms/terminal/ansi.ts";
import { RECEIVED_FILE_DAYS, saveReceivedFile } from "../platforms/terminal/received-files.ts";
import type { TerminalInput, TerminalMessage } from "../platforms/terminal/wire.ts";
import { MessagePrinter } from "./message-printer.ts";
import { askLine, isInteractive } from "./terminal.ts";

/** The output and input of `farhand workflow`. Buttons are shown only for questions that a person can answer here. */
export class WorkflowTerminal {
  readonly canAsk = isInteractive();
  private readonly printer = new MessagePrinter(this.canAsk);

  /** Prints a message from the chat in which a run is followed. */
  printMessage(message: TerminalMessage): void {
    const showsButtons = this.canAsk && message.asks;
    process.stdout.write(this.printer.take(showsButtons ? message : { ...message, buttons: [] }));
  }

  print({ body, status }: Reply): void {
    this.printMessage(toTerminalMessage(randomUUID(), { body, status, buttons: [] }, this.canAsk));
  }

  async saveFile(file: OutgoingFile): Promise<void> {
    const path = await saveReceivedFile(homeFolder(), randomBytes(16).toString("base64url"), file);
    this.print({ ...say("Saved as ", code(path)), status: `Kept for ${RECEIVED_FILE_DAYS} days` });
  }

  /** Offers one numbered choice, and returns whether the person took it. Without a terminal, the answer is no. */
  async confirm(label: string): Promise<boolean> {
    if (!this.canAsk) return false;
    const ref = randomUUID();
    const buttons = [{ id: ref, label, stance: "accept" as const }];
    this.printMessage({ ref, blocks: [], buttons, live: false, isError: false, asks: true });
    const answer = await this.readAnswer();
    this.printer.remove(ref);
    return answer?.kind === "button";
  }

  /** Returns nothing without a terminal, or when its input has ended. */
  async readAnswer(): Promise<TerminalInput | undefined> {
    const line = this.canAsk ? await askLine() : undefined;
    return line === undefined ? undefined : this.printer.read(line);
  }
}
