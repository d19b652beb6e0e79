import { once } from "node:events";
import { createInterface } from "node:readline";
import { splitCommand } from "../app/parse-command.ts";
import { COMMANDS } from "../features/all.ts";
import { homeFolder } from "../lib/paths.ts";
import { headStatus } from "../platforms/terminal/socket.ts";
import type { TerminalInput } from "../platforms/terminal/wire.ts";
import { STOP } from "../sessions/command-refs.ts";
import { HeadClient } from "./head-client.ts";
import { MessagePrinter } from "./message-printer.ts";
import { Screen } from "./screen.ts";
import { isInteractive } from "./terminal.ts";
import { describeLink, requestDashboard } from "./web-link.ts";

const BYTE_ORDER_MARK = /^\ufeff/;

export function runChat(configFile: string | undefined): Promise<number> {
  return isInteractive() ? chatOnScreen(configFile) : chatOnPipes(configFile);
}

async function chatOnScreen(configFile: string | undefined): Promise<number> {
  const colour = process.stdout.hasColors();
  const printer = new MessagePrinter(colour);
  let screen: Screen | undefined;
  let earlyOutput = "";
  let unanswered = 0;
  const show = (finalText: string): void => {
    if (screen) screen.show(finalText, printer.draft);
    else earlyOutput += finalText;
  };
  const client = new HeadClient({
    configFile,
    colour,
    onMessage: (message) => show(printer.take(message)),
    onRemoved: (ref) => {
      printer.remove(ref);
      show("");
    },
  });
  const send = (input: TerminalInput): void => {
    show("\n");
    unanswered++;
    client.sendAndWait(input).then(
      () => unanswered--,
      () => {},
    );
  };
  const say = (text: string): void => {
    if (/^\s*\/quit\s*$/i.test(text)) screen?.editor.close();
    else if (text.trim() !== "") send(printer.read(text));
  };

  const session = await client.open();
  const hasLocal = (await headStatus(homeFolder()))?.machines.some(({ name }) => name === "local");
  const offer = describeLink(await requestDashboard("offer"));
  screen = new Screen(say);
  const { editor } = screen;
  const hint = session
    ? `You are in ${session}; /status shows the details.`
    : `Try: /start${hasLocal ? " local ." : ""}`;
  show(
    `${offer && `${offer}\n`}Farhand. ${hint}\n/help lists the commands. Type a number to press its button.\nCtrl-C stops a turn; Ctrl-D leaves.\n\n${earlyOutput}`,
  );
  editor.on("SIGINT", () => {
    if (editor.line !== "") editor.write(null, { ctrl: true, name: "u" });
    else if (printer.isBusy || unanswered > 0) send({ kind: "command", ...STOP.invocation() });
    else show("Ctrl-D leaves.\n\n");
  });
  try {
    await Promise.race([once(editor, "close"), client.failed]);
    console.log(printer.isBusy ? "\nThe work goes on. Run `farhand chat` to come back to it." : "");
    return 0;
  } finally {
    screen = undefined;
    editor.close();
    await client.close({ hurry: true });
  }
}

/** Each line is a message, and the next line is read when the previous one has been answered. */
async function chatOnPipes(configFile: string | undefined): Promise<number> {
  const printer = new MessagePrinter(false);
  let errors = 0;
  let hasFailedToAttach = false;
  const client = new HeadClient({
    configFile,
    colour: false,
    onMessage: (message) => {
      if (message.isError) errors++;
      (message.isError ? process.stderr : process.stdout).write(printer.take(message));
    },
    onRemoved: (ref) => printer.remove(ref),
  });
  await client.open();
  try {
    for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
      const text = line.replace(BYTE_ORDER_MARK, "");
      // A number may answer a request from an earlier `farhand chat`, so wait until its buttons have arrived.
      if (/^\s*\d+\s*$/.test(text)) await client.waitUntilIdle();
      if (text.trim() === "") continue;
      const input = printer.read(text);
      const attaches = splitCommand(COMMANDS, text)?.command.attaches || (hasFailedToAttach && input.kind === "button");
      // The script wrote these lines for the session that it failed to enter, not for the one that the chat is still in.
      if (hasFailedToAttach && !attaches) console.error(`Not sent: ${text}`);
      else {
        const before = errors;
        await client.sendAndWait(input);
        if (attaches) hasFailedToAttach = errors > before;
      }
    }
    if (printer.isBusy)
      console.error("The agent is waiting for an answer. Send the number of your choice to `farhand chat`.");
    return errors > 0 ? 1 : 0;
  } finally {
    await client.close();
  }
}
