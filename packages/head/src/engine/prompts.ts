import { unknownCommand } from "../app/parse-command.ts";
import { locate } from "../chat/platform.ts";
import type { Reply } from "../chat/reply.ts";
import { paragraph, say } from "../chat/reply.ts";
import type { Records } from "../db/records.ts";
import type { InboxItem } from "../db/repositories/inbox.ts";
import type { Prompt, StoredFile } from "../db/repositories/turns.ts";
import { excerpt } from "../lib/format.ts";
import { receiveFiles } from "../sessions/attachments.ts";
import { requireSession, sessionInChat } from "../sessions/lookups.ts";
import { queuePrompt } from "../sessions/queue-prompt.ts";
import type { InputContext } from "./services.ts";

/** Matches the `/stauts` of `/stauts now`, but not a path such as `/data/runs`. */
const COMMAND_WORD = /^\s*(\/\w+)(?=\s|$)/;

/** Makes one message for the agent from the pieces that a platform cut it into, and fetches its attachments. */
export async function gatherPrompt(
  { operation, command }: InputContext,
  items: readonly InboxItem[],
): Promise<{ text: string; files: StoredFile[] }> {
  const { platforms, pools, config, chat } = operation;
  const attached = items.flatMap(({ content }) => (content.kind === "prompt" ? (content.files ?? []) : []));
  const adapter = locate(platforms, chat)?.adapter;
  if (attached.length === 0 || !adapter) return { text: textOf(items), files: [] };
  await requireSession(operation);
  const { texts, transcripts, files } = await receiveFiles(attached, adapter, pools.uploads, config);
  // The transcript is shown so that the person can catch a mistake in it, and stop the turn.
  if (transcripts.length > 0) await command.tell(chat, say(`🎤 “${transcripts.join(" ")}”`), "transcript");
  return { text: [textOf(items), ...texts].filter(Boolean).join("\n\n"), files };
}

/** Queues a prompt for the chat's session, and marks its inputs as done in the same transaction. */
export async function submitPrompt(
  { operation, command }: InputContext,
  prompt: Prompt,
  item: InboxItem,
  pieces: readonly InboxItem[],
): Promise<void> {
  const { hooks } = operation;
  for (const beforePrompt of hooks("beforePrompt")) await beforePrompt(operation);
  // With no agent to take it, a `/word` can only be a mistyped command.
  const word = COMMAND_WORD.exec(prompt.text)?.[1];
  if (word && !(await sessionInChat(operation))) throw unknownCommand(command.commands, word);
  const { session } = await requireSession(operation);
  let { text } = prompt;
  for (const rewritePrompt of hooks("rewritePrompt")) text = await rewritePrompt(operation, session, text);
  await queuePrompt(operation, session, { ...prompt, text }, async ({ inbox }) => {
    // A `/stop` may have cancelled the input meanwhile.
    if (!(await inbox.start(item))) return false;
    for (const each of [item, ...pieces]) await inbox.finish(each);
    return true;
  });
}

/** After a failed `/start` or `/resume`, cancels the prompts that were meant for that session, and lists them in the reply. */
export async function cancelWaitingPrompts(records: Records, chat: string, reply: Reply): Promise<Reply> {
  const prompts = await records.inbox.promptsBehindCommand(chat);
  for (const prompt of prompts) await records.inbox.finish(prompt);
  const notes = prompts.map((prompt) => paragraph(`Not sent: “${excerpt(textOf([prompt]) || "a file", 200)}”`));
  return { ...reply, body: [...reply.body, ...notes] };
}

function textOf(items: readonly InboxItem[]): string {
  return items.flatMap(({ content }) => (content.kind === "prompt" && content.text ? [content.text] : [])).join("\n");
}
