import type { CommandContext } from "../../app/command.ts";
import { defineCommand } from "../../app/command.ts";
import type { Reply } from "../../chat/reply.ts";
import { say } from "../../chat/reply.ts";
import type { Invocation } from "../../lib/invocation.ts";
import { NEVER_MIND } from "../command-refs.ts";
import { awaitText, cancelAwaitedText } from "../operations/settings.ts";

/** Asks a question, and has the person's next message run the command, as its argument `text`. */
export async function askForText(
  { call }: CommandContext,
  invocation: Invocation,
  question: string,
  { isFleeting = false } = {},
): Promise<Reply> {
  await call(awaitText, { invocation, isFleeting });
  return { ...say(`${question} Send it as your next message.`), actions: [[NEVER_MIND.button("Never mind")]] };
}

export const neverMind = defineCommand(NEVER_MIND, {
  summary: "Cancel a question that waits for your next message",
  isPublic: true,
  repeatable: true,
  async run({ call }) {
    const wasWaiting = await call(cancelAwaitedText, {});
    return say(wasWaiting ? "Cancelled. Your next message goes to the agent." : "Nothing is waiting for your answer.");
  },
});
