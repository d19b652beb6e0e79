import { type Context, defineCommand } from "../../app/command.ts";
import { type Reply, say } from "../../chat/reply.ts";
import type { Invocation } from "../../lib/invocation.ts";

/** Has the sender's next message run the command, as its argument `text`. */
export async function awaitWords(
  { store, chat, sender }: Context,
  invocation: Invocation,
  question: string,
  { isFleeting = false } = {},
): Promise<Reply> {
  await store.chats.setAwaiting(chat, { invocation, argument: "text", senderId: sender.id, isFleeting });
  return {
    ...say(`${question} Send it as your next message.`),
    actions: [[{ label: "Never mind", command: neverMind.name, args: {} }]],
  };
}

export const neverMind = defineCommand({
  name: "never-mind",
  summary: "Let the next message be an ordinary one",
  isPublic: true,
  repeatable: true,
  async run({ store, chat, sender }) {
    if ((await store.chats.get(chat)).awaiting?.senderId !== sender.id) {
      return say("Nothing is waiting for your words.");
    }
    await store.chats.setAwaiting(chat, undefined);
    return say("All right. Your next message is an ordinary one.");
  },
});
