import * as z from "zod";
import type { CommandInfo, Incoming, IncomingFile } from "../../chat/adapter.ts";
import { asTypedCommand } from "../../chat/prefix.ts";
import { withQuote } from "../../chat/quote.ts";

const File = z.object({
  name: z.string().default("file"),
  mimetype: z.string().optional(),
  size: z.number().optional(),
  mode: z.string().optional(),
  subtype: z.string().optional(),
  url_private_download: z.string().default(""),
});

/** Only what a person has written. An edit, a join or a bot's message is none. */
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

export function placeOf(chatId: string): { channel: string; thread_ts?: string } {
  const [channel = "", thread_ts] = chatId.split("/");
  return { channel, thread_ts };
}

export function readMessage(message: Message, botId: string, commands: readonly CommandInfo[]): Omit<Incoming, "user"> {
  const { channel, ts, text } = message;
  const typed = asTyped(text.replace(new RegExp(`^\\s*<@${botId}(\\|[^>]*)?>[\\s,:]*`), ""));
  const files = message.files.map(
    ({ name, mimetype: type, size, mode, subtype, url_private_download: ref }): IncomingFile => {
      const role =
        subtype === "slack_audio" ? "voice" : mode === "snippet" && /^Untitled\b/.test(name) ? "paste" : undefined;
      return { ref, name, type, size, role };
    },
  );
  const forwarded = message.attachments.flatMap(({ is_share, text }) => (is_share && text ? asTyped(text) : []));
  return {
    id: ts,
    cursor: ts,
    chat: chatOf(channel, message),
    addressesBot: text.includes(`<@${botId}`),
    // Slack's own apps take whatever begins with a slash, and in a thread they have no app's commands at all.
    content: { kind: "text", text: withQuote(asTypedCommand(typed, "!", commands), forwarded.join("\n")), files },
  };
}

/** Slack makes links of whatever looks like an address, `train.py` included, and escapes three characters. */
export function asTyped(text: string): string {
  const unlinked = text.replace(/<([^<>|]*)(?:\|([^<>]*))?>/g, (_all, target: string, label: string | undefined) => {
    if (/^[@#!]/.test(target)) return `${target[0] === "#" ? "#" : "@"}${(label || target.slice(1)).replace(/^@/, "")}`;
    return label === undefined ? target : target.endsWith(label) ? label : `${label} (${target})`;
  });
  return unlinked.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}
