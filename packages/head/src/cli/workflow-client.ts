import { randomUUID } from "node:crypto";
import { text as readAll } from "node:stream/consumers";
import { UserError } from "../lib/errors.ts";
import type { Args } from "../lib/invocation.ts";
import type { TerminalMessage } from "../platforms/terminal/wire.ts";
import { HeadClient } from "./head-client.ts";
import { MessagePrinter } from "./message-printer.ts";
import { askLine, isInteractive } from "./terminal.ts";

const EXIT_CODES = { done: 0, failed: 1, waiting: 3, left: 130 };

interface Options {
  readonly configFile: string | undefined;
  readonly args: Args;
  /** Says yes to a merge or a removal that asks first. */
  readonly confirms: boolean;
}

/** `/workflow` in a chat of its own, which lasts until a run needs a person. In a terminal, that person is asked. */
export async function sendToWorkflow({ configFile, args, confirms }: Options): Promise<number> {
  const text = args.text === "-" ? await readAll(process.stdin) : args.text;
  if (text?.trim() === "") {
    throw new UserError("bad_arguments", { message: "The task is empty.", next: "Say what is to be done." });
  }
  const canAsk = isInteractive();
  const transcript = new MessagePrinter(canAsk);
  const messages = new Map<string, TerminalMessage>();
  const isQuestion = (message: TerminalMessage): boolean =>
    message.asks ||
    (args.action === "discard" && message.buttons.length > 0 && message === [...messages.values()].at(-1));
  const client = new HeadClient({
    configFile,
    chat: `workflow-${randomUUID()}`,
    colour: canAsk,
    onMessage(message) {
      messages.set(message.ref, message);
      const isOffered = canAsk && isQuestion(message);
      process.stdout.write(transcript.take(isOffered ? message : { ...message, buttons: [] }));
    },
    onRemoved: (ref) => {
      messages.delete(ref);
    },
  });
  const leave = (): void => {
    console.error("\nLeft. A run goes on while a head is running; `farhand workflow resume NAME` follows it again.");
    void client.close({ hurry: true }).finally(() => process.exit(EXIT_CODES.left));
  };
  process.once("SIGINT", leave).once("SIGTERM", leave);
  await client.open();
  try {
    await client.say({ kind: "command", command: "workflow", args: { ...args, text } });
    const question = (): TerminalMessage | undefined => [...messages.values()].find(isQuestion);
    const confirmation = confirms ? question()?.buttons[0] : undefined;
    if (confirmation) await client.say({ kind: "button", buttonId: confirmation.id });
    while (canAsk && args.action !== "show" && question()) {
      const line = await askLine();
      if (line === undefined) break;
      await client.say(transcript.read(line));
    }
    if (!question()) return [...messages.values()].at(-1)?.isError ? EXIT_CODES.failed : EXIT_CODES.done;
    console.error(
      args.action === "discard" || args.action === "merge"
        ? "Nothing was done. `--yes` does it."
        : "It waits. Answer with `farhand workflow approve|revise|reject NAME`, or with `farhand workflow resume NAME` in a terminal.",
    );
    return EXIT_CODES.waiting;
  } finally {
    await client.close();
  }
}
