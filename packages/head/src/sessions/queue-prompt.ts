import { LIMITS } from "@farhand/protocol";
import type { OperationContext } from "../app/operation.ts";
import type { Transaction } from "../db/records.ts";
import type { Session } from "../db/repositories/sessions.ts";
import type { Prompt } from "../db/repositories/turns.ts";
import { UserError } from "../lib/errors.ts";
import { chatOfSession } from "./lookups.ts";

/**
 * Stores a prompt as a pending turn, from where the `PromptSender` takes it. The caller has checked access.
 * `alongside` runs in the same transaction, and cancels the prompt by returning false.
 */
export async function queuePrompt(
  context: OperationContext,
  session: Session,
  prompt: Prompt,
  alongside?: (transaction: Transaction) => Promise<boolean>,
): Promise<void> {
  if (Buffer.byteLength(prompt.text) > LIMITS.promptBytes) {
    const next = "Put the text in a file on the machine, and name that file instead.";
    throw new UserError("prompt_too_large", { message: "Not sent: the message is larger than 1 MiB.", next });
  }
  const { actor } = context;
  // Attach a detached session to its own chat, or the chat that left it gets a notice for every turn.
  const ownChat = session.attached ? undefined : chatOfSession(context, session.id);
  await context.store.transaction(async (transaction) => {
    const { sessions, turns } = transaction;
    // The first unfinished turn is running, and the rest are waiting.
    if ((await turns.unfinished(session.id)).length > LIMITS.queuedMessages) {
      const message = `Not sent: ${session.name} already has ${LIMITS.queuedMessages} messages waiting.`;
      throw new UserError("queue_full", { message, next: "Wait for some to finish, or empty the queue with /stop." });
    }
    if (alongside && !(await alongside(transaction))) return;
    if (ownChat) await sessions.attach(session.id, ownChat);
    await turns.addPrompt(session, prompt, actor);
    await sessions.touch(session.id);
  });
}
