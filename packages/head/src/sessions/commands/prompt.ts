import { LIMITS } from "@farhand/protocol";
import { type Context, defineCommand } from "../../app/command.ts";
import { unknownCommand } from "../../app/parse-command.ts";
import { say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { type Prompt, promptOf } from "../../db/repositories/turns.ts";
import type { Records } from "../../db/store.ts";
import { UserError } from "../../lib/errors.ts";
import { attachedSession, pageOf, sessionHere } from "../lookups.ts";

/** Hands a message to the chat's session. `alongside` is done in the same transaction, and may call it off. */
export async function submitPrompt(
  context: Context,
  prompt: Prompt,
  alongside?: (records: Records) => Promise<boolean>,
): Promise<void> {
  const { text, intent } = prompt;
  // With no agent to take it, a `/word` can only be a mistyped command.
  const word = !intent && /^\s*\/\w+(?=\s|$)/.exec(text)?.[0].trim();
  if (word && !(await sessionHere(context))) throw unknownCommand(context.commands, word);
  await submitTo(context, (await attachedSession(context)).session, prompt, alongside);
}

/** As `submitPrompt`, for a session whose machine the caller has looked up for the sender. */
export async function submitTo(
  context: Context,
  session: Session,
  prompt: Prompt,
  alongside: (records: Records) => Promise<boolean> = async () => true,
): Promise<void> {
  if (Buffer.byteLength(prompt.text) > LIMITS.promptBytes) {
    const next = "Put the text in a file on the machine, and name that file instead.";
    throw new UserError("prompt_too_large", { message: "Not sent: a message holds at most 1 MiB.", next });
  }
  await context.store.transaction(async (records) => {
    // One is running, and the rest are waiting.
    if ((await records.turns.unfinished(session.id)).length > LIMITS.queuedMessages) {
      const message = `Not sent: ${session.name} already has ${LIMITS.queuedMessages} messages waiting.`;
      throw new UserError("queue_full", { message, next: "Wait for some to finish, or empty the queue with /stop." });
    }
    if (!(await alongside(records))) return;
    // Otherwise the chat that has left it would be told of every turn, and be owed them all.
    const page = session.attached ? undefined : pageOf(context, session.id);
    if (page) await records.sessions.attach(session.id, page);
    await records.turns.addPrompt(session, prompt, context.sender);
    await records.sessions.touch(session.id);
  });
}

export const sendAgain = defineCommand({
  name: "send-again",
  summary: "Send a message that did not get through",
  async run(context, args) {
    const { session } = await attachedSession(context);
    const turn = await context.store.turns.byId(Number(args.turn));
    if (!turn || turn.prompt === null || turn.session_id !== session.id) {
      return say("That message was for another session.");
    }
    if (turn.resent) return say("It has been sent again already.");
    await submitPrompt(context, promptOf(turn), ({ turns }) => turns.markResent(turn));
    return undefined;
  },
});
