import { ChannelType, type Client, MessageFlags, MessageType } from "discord.js";
import * as z from "zod";
import type { CommandInfo, Incoming, IncomingFile } from "../../chat/adapter.ts";
import { asTypedCommand } from "../../chat/prefix.ts";
import { withQuote } from "../../chat/quote.ts";

export const User = z.object({
  id: z.string(),
  username: z.string(),
  global_name: z.string().nullish(),
  bot: z.boolean().optional(),
});

const Attachment = z.object({
  url: z.string(),
  filename: z.string(),
  size: z.number(),
  content_type: z.string().optional(),
});

export const Message = z.object({
  id: z.string(),
  channel_id: z.string(),
  type: z.number(),
  author: User,
  content: z.string(),
  flags: z.number().default(0),
  attachments: z.array(Attachment).default([]),
  mentions: z.array(z.object({ id: z.string() })).default([]),
  mention_roles: z.array(z.string()).default([]),
  referenced_message: z.object({ author: User, content: z.string() }).nullish().catch(undefined),
  sticker_items: z.array(z.unknown()).default([]),
  message_snapshots: z
    .array(
      z.object({
        message: z.object({ content: z.string().default(""), attachments: z.array(Attachment).default([]) }),
      }),
    )
    .default([]),
});
export type Message = z.infer<typeof Message>;

export function userOf({ id, username, global_name }: z.infer<typeof User>): Incoming["user"] {
  return { id, name: global_name ?? username };
}

export async function chatOf(client: Client, id: string): Promise<Incoming["chat"]> {
  const channel = await client.channels.fetch(id, { allowUnknownGuild: true });
  if (channel?.isThread()) return { id, parentId: channel.parentId ?? undefined, isPrivate: false };
  return { id, isPrivate: channel?.type === ChannelType.DM, mayOpenThread: channel?.type === ChannelType.GuildText };
}

export interface ReadOptions {
  readonly botId: string;
  /** Discord creates a role with the bot's name, and suggests it next to the bot when someone types a mention. */
  readonly roleIds: readonly string[];
  readonly prefix: string;
  readonly commands: readonly CommandInfo[];
}

/** Returns undefined for a message from a bot or from Discord itself. */
export function readMessage(
  message: Message,
  { botId, roleIds, prefix, commands }: ReadOptions,
): Omit<Incoming, "chat"> | undefined {
  const {
    id,
    author,
    type,
    flags,
    mentions,
    mention_roles,
    referenced_message: replied,
    message_snapshots: [forwarded],
  } = message;
  if (author.bot || (type !== MessageType.Default && type !== MessageType.Reply)) return undefined;
  const common = {
    id,
    cursor: id,
    user: userOf(author),
    addressesBot: mentions.some((user) => user.id === botId) || mention_roles.some((role) => roleIds.includes(role)),
  };
  const { content, attachments } = forwarded?.message ?? message;
  const typed = content.replace(new RegExp(`^\\s*<@[!&]?(?:${[botId, ...roleIds].join("|")})>[\\s,:]*`), "");
  if (typed === "" && message.sticker_items.length > 0) {
    return { ...common, content: { kind: "unsupported", what: "stickers" } };
  }

  const files = attachments.map(
    ({ url, filename: name, size, content_type }): IncomingFile => ({
      ref: url,
      name,
      size,
      type: content_type,
      role: roleOf(name, flags),
    }),
  );
  const quoted = replied?.author.id === botId ? undefined : replied?.content;
  const text = forwarded ? typed : withQuote(asTypedCommand(typed, prefix, commands), quoted);
  return { ...common, content: { kind: "text", text, files, literal: forwarded !== undefined } };
}

/** Discord turns a long paste into a file named `message.txt`. */
function roleOf(fileName: string, messageFlags: number): IncomingFile["role"] {
  if (messageFlags & MessageFlags.IsVoiceMessage) return "voice";
  return fileName === "message.txt" ? "paste" : undefined;
}
