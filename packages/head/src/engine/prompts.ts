import type { Context } from "../app/command.ts";
import { splitName } from "../app/parse-command.ts";
import { paragraph, type Reply, say } from "../chat/reply.ts";
import type { InboxItem } from "../db/repositories/inbox.ts";
import type { StoredFile } from "../db/repositories/turns.ts";
import type { Records } from "../db/store.ts";
import { briefingOn, sessionOfThread, threadOf } from "../features/issues/threads.ts";
import { expandCustomCommand } from "../features/library/custom-commands.ts";
import { excerpt } from "../lib/format.ts";
import { receiveFiles } from "../sessions/attachments.ts";
import { attachedSession, sessionHere } from "../sessions/lookups.ts";

/** One message for the agent, from the pieces that a platform cut it into. */
export async function gatherPrompt(
  context: Context,
  items: readonly InboxItem[],
): Promise<{ text: string; files: StoredFile[] }> {
  const attached = items.flatMap(({ content }) => (content.kind === "prompt" ? (content.files ?? []) : []));
  if (attached.length === 0) return { text: textOf(items), files: [] };
  await attachedSession(context);
  const { texts, transcripts, files } = await receiveFiles(attached, context.adapter, context.uploads, context.config);
  // So that a mishearing can be caught, and stopped.
  if (transcripts.length > 0) await context.tell(context.chat, say(`🎤 “${transcripts.join(" ")}”`), "transcript");
  return { text: [textOf(items), ...texts].filter(Boolean).join("\n\n"), files };
}

/** What the agent is to hear: a custom command's text, and in an issue's thread, at first, the issue. */
export async function wordPrompt(context: Context, typed: string): Promise<string> {
  const thread = threadOf(context, context.chat);
  const session = await (thread ? sessionOfThread(context, thread) : splitName(typed) && sessionHere(context));
  const text = session && splitName(typed) ? await expandCustomCommand(context, session, typed) : typed;
  if (!thread || !session) return text;
  const isBriefed = session.conversation_id !== null || (await context.store.turns.unfinished(session.id)).length > 0;
  // Behind a name, a `/word` is also none of the agent's own commands, whose output would be published.
  const signed = `${context.sender.name}, whom you work for, writes:\n${text}`;
  return isBriefed ? signed : `${await briefingOn(thread)}\n\n${signed}`;
}

/** Takes back the prompts that were typed for a session that was not attached after all, and adds them to the reply. */
export async function returnPrompts(records: Records, chat: string, reply: Reply): Promise<Reply> {
  const prompts = await records.inbox.promptsBehindCommand(chat);
  for (const prompt of prompts) await records.inbox.finish(prompt);
  const notes = prompts.map((prompt) => paragraph(`Not sent: “${excerpt(textOf([prompt]) || "a file", 200)}”`));
  return { ...reply, body: [...reply.body, ...notes] };
}

function textOf(items: readonly InboxItem[]): string {
  return items.flatMap(({ content }) => (content.kind === "prompt" && content.text ? [content.text] : [])).join("\n");
}
