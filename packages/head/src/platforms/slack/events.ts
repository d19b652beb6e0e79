import * as z from "zod";
import type { CommandInfo, Incoming, IncomingFile } from "../../chat/adapter.ts";
import { asTypedCommand } from "../../chat/prefix.ts";
import { withQuote } from "../../chat/quote.ts";

/** `<TARGET>` or `<TARGET|LABEL>`, such as `<http://train.py|train.py>` or `<@U012ABC>`. */
const LINK_OR_MENTION = /<([^<>|]*)(?:\|([^<>]*))?>/g;

const File = z.object({
  name: z.string().default("file"),
  mimetype: z.string().optional(),
  size: z.number().optional(),
  mode: z.string().optional(),
  subtype: z.string().optional(),
  url_private_download: z.string().default(""),
});

/** A new message from a person. Edits, joins and messages from bots do not match. */
export const Message = z.object({
  type: z.literal("message"),
  subtype: z.enum(["file_share", "thread_broadcast"]).optional(),
  bot_id: z.null().optional(),
  channel: z.string(),
  user: z.string(),
  ts: z.string(),
  thread_ts: z.string().optional(),
  text: z.string().default(""),
  files: z.array(File).default([]),
  /** A forwarded message is one of these, and so is a link's preview. */
  attachments: z.array(z.object({ is_share: z.boolean().optional(), text: z.string().optional() })).catch([]),
});
export type Message = z.infer<typeof Message>;

export const SlashCommand = z.object({
  trigger_id: z.string(),
  channel_id: z.string(),
  user_id: z.string(),
  text: z.string(),
});

export const Press = z.object({
  type: z.literal("block_actions"),
  trigger_id: z.string(),
  user: z.object({ id: z.string() }),
  channel: z.object({ id: z.string() }),
  message: z.object({ ts: z.string(), thread_ts: z.string().optional() }),
  actions: z.tuple([z.object({ value: z.string() })]),
});

/** A chat is `CHANNEL`, or `CHANNEL/TS` for the thread under that message. A direct conversation is one chat. */
export function chatOf(channel: string, { ts, thread_ts }: { ts?: string; thread_ts?: string } = {}): Incoming["chat"] {
  const isPrivate = channel.startsWith("D");
  if (isPrivate || thread_ts === undefined || thread_ts === ts) {
    return { id: channel, isPrivate, mayOpenThread: !isPrivate };
  }
  return { id: `${channel}/${thread_ts}`, parentId: channel, isPrivate };
}

export function parseChatId(chatId: string): { channel: string; thread_ts?: string } {
  const [channel = "", thread_ts] = chatId.split("/");
  return { channel, thread_ts };
}

export function readMessage(message: Message, botId: string, commands: readonly CommandInfo[]): Omit<Incoming, "user"> {
  const { channel, ts, text } = message;
  const typed = asTyped(text.replace(new RegExp(`^\\s*<@${botId}(\\|[^>]*)?>[\\s,:]*`), ""));
  const files = message.files.map(
    (file): IncomingFile => ({
      ref: file.url_private_download,
      name: file.name,
      type: file.mimetype,
      size: file.size,
      role: roleOf(file),
    }),
  );
  const forwarded = message.attachments.flatMap(({ is_share, text }) => (is_share && text ? asTyped(text) : []));
  return {
    id: ts,
    cursor: ts,
    chat: chatOf(channel, message),
    addressesBot: text.includes(`<@${botId}`),
    // Slack's clients intercept messages that start with a slash, and do not offer an app's commands in threads, so `!`
    // also starts a command.
    content: { kind: "text", text: withQuote(asTypedCommand(typed, "!", commands), forwarded.join("\n")), files },
  };
}

/** Slack turns a long paste into a snippet named "Untitled". */
function roleOf({ subtype, mode, name }: z.infer<typeof File>): IncomingFile["role"] {
  if (subtype === "slack_audio") return "voice";
  return mode === "snippet" && /^Untitled\b/.test(name) ? "paste" : undefined;
}

/**
 * Restores the text that the user typed. Slack turns anything that looks like an address into a link, even `train.py`,
 * and escapes three characters.
 */
export function asTyped(text: string): string {
  const unlinked = text.replace(LINK_OR_MENTION, (_all, target: string, label: string | undefined) => {
    if (/^[@#!]/.test(target)) return `${target[0] === "#" ? "#" : "@"}${(label || target.slice(1)).replace(/^@/, "")}`;
    if (label === undefined) return target;
    return target.endsWith(label) ? label : `${label} (${target})`;
  });
  return unlinked.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}
