import { isDeepStrictEqual } from "node:util";
import { splitCommand, unknownCommand, wholeLineIn } from "../app/parse-command.ts";
import type { Incoming } from "../chat/adapter.ts";
import { failure, type Reply, say } from "../chat/reply.ts";
import type { Actor, Input } from "../db/repositories/inbox.ts";
import type { EngineServices } from "./services.ts";

/**
 * Classifies an admitted person's input. Returns an inbox entry, a reply if it cannot be used, or nothing if it is not
 * for the bot.
 */
export async function readInput(
  { commands, store }: EngineServices,
  chat: string,
  sender: Actor,
  incoming: Incoming,
): Promise<Pick<Input, "content" | "urgent"> | Reply | undefined> {
  const { content } = incoming;
  const attaches = (input: Input["content"]): boolean => {
    const name = input.kind === "invocation" ? input.invocation.command : input.kind === "typed" ? input.command : "";
    return commands.some((command) => command.attaches && command.name === name);
  };
  // In a group, people also talk to each other. Text is for the agent only if the chat is attached to a session.
  const isSmallTalk = async (): Promise<boolean> => {
    if (incoming.chat.isPrivate || incoming.addressesBot) return false;
    // Text that follows the sender's own `/start` counts too. This is checked first, since the `/start` may finish
    // between the checks.
    const isAhead = (await store.inbox.unfinished(chat)).some(
      (item) => item.sender.id === sender.id && attaches(item.content),
    );
    const isAwaited = (await store.chats.get(chat)).awaiting?.senderId === sender.id;
    return !isAhead && !isAwaited && !(await store.sessions.attachedTo(chat));
  };
  switch (content.kind) {
    case "text": {
      const { text, files = [], continues, literal } = content;
      const typed = literal ? undefined : splitCommand(commands, text);
      // If it were passed on, the agent's own command of that name would run, with the file's path as its argument.
      if (typed && files.length > 0) {
        return failure({
          message: `Not sent: /${typed.command.name} does not take a file.`,
          next: "Send the command and the file as two messages.",
        });
      }
      if (typed) {
        return {
          urgent: typed.command.urgent === true,
          content: { kind: "typed", command: typed.command.name, text: typed.text },
        };
      }
      if ((text.trim() === "" && files.length === 0) || (await isSmallTalk())) return undefined;
      return { urgent: false, content: { kind: "prompt", text, files, continues } };
    }
    case "command": {
      const command = commands.find(({ name, group }) => group && name === content.command);
      if (!command) return failure(unknownCommand(commands, content.command));
      const text = wholeLineIn(command, content.args);
      return {
        urgent: command.urgent === true,
        content: text
          ? { kind: "typed", command: command.name, text }
          : { kind: "invocation", invocation: { command: command.name, args: content.args } },
      };
    }
    case "action":
      return sender.isOwner
        ? { urgent: true, content: { kind: "invocation", invocation: content.invocation } }
        : undefined;
    case "button": {
      const offered = await store.outbox.button(chat, content.buttonId);
      if (!offered) return say("That button no longer works. Use a button on the newest message.");
      const invocation =
        content.text === undefined ? offered : { ...offered, args: { ...offered.args, text: content.text } };
      const pressed = { kind: "invocation", invocation } as const;
      // A double tap must not make two sessions.
      const isRepeat =
        attaches(pressed) &&
        (await store.inbox.unfinished(chat)).some((item) => isDeepStrictEqual(item.content, pressed));
      return isRepeat ? undefined : { urgent: true, content: pressed };
    }
    case "unsupported":
      if (await isSmallTalk()) return undefined;
      return failure({
        message: `Not sent: Farhand cannot pass ${content.what} to the agent.`,
        next: "Send text or a file instead.",
      });
  }
}
