import * as z from "zod";
import type { Incoming, IncomingFile } from "../../chat/adapter.ts";
import { withQuote } from "../../chat/quote.ts";
import { flatten } from "./rich-text.ts";

/** Telegram's apps cut a long paste at the best break that they find in the second half of 4096 characters. */
const LONG_PASTE = 2000;
const UNSUPPORTED = { sticker: "stickers", location: "places", contact: "contacts", poll: "polls" };
/** Captures the bot's name in `/stop@some_bot`. */
const COMMAND_ADDRESSEE = /^\/[\w-]+@(\w+)(?:\s|$)/;
/** Captures the command in `/stop@some_bot`. */
const ADDRESSED_COMMAND = /^(\/[\w-]+)@\w+(?=\s|$)/;
/** Captures the name in `@some_bot, hello`. */
const LEADING_MENTION = /^@(\w+)[\s,:]*/;

const File = z
  .object({
    file_id: z.string(),
    file_size: z.number().optional(),
    file_name: z.string().optional(),
    mime_type: z.string().optional(),
  })
  .optional();

const User = z.object({ id: z.number(), is_bot: z.boolean(), first_name: z.string() });
const Message = z.looseObject({
  message_id: z.number(),
  chat: z.object({ id: z.number(), type: z.string(), is_forum: z.boolean().optional() }),
  from: User.optional(),
  /** Set when an admin posts as the group, or someone posts as a channel. `from` is then a placeholder. */
  sender_chat: z.object({ id: z.number() }).optional(),
  message_thread_id: z.number().optional(),
  is_topic_message: z.boolean().optional(),
  text: z.string().optional(),
  rich_message: z.unknown().optional(),
  entities: z.array(z.object({ url: z.string().optional() })).optional(),
  quote: z.object({ text: z.string() }).optional(),
  migrate_from_chat_id: z.number().optional(),
  caption: z.string().optional(),
  media_group_id: z.string().optional(),
  /** In several sizes, the largest last. */
  photo: z.array(File).optional(),
  document: File,
  video: File,
  video_note: File,
  audio: File,
  voice: File,
  reply_to_message: z
    .object({ from: User.optional(), text: z.string().optional(), forum_topic_created: z.unknown().optional() })
    .optional(),
  forward_origin: z.unknown().optional(),
});
type Message = z.infer<typeof Message>;

export const Update = z.object({
  update_id: z.number(),
  // An update that cannot be parsed must not block the ones after it.
  message: Message.optional().catch(undefined),
  callback_query: z
    .object({ id: z.string(), from: User, message: Message, data: z.string() })
    .optional()
    .catch(undefined),
});
export type Update = z.infer<typeof Update>;

export interface Bot {
  readonly id: number;
  readonly username: string;
}

/** A topic is `CHAT/THREAD`. */
export function parseChatId(chatId: string): { chat_id: number; message_thread_id?: number } {
  const [chat, thread] = chatId.split("/");
  return { chat_id: Number(chat), message_thread_id: thread === undefined ? undefined : Number(thread) };
}

/** Returns nothing for an update that is not meant for this bot. */
export function toIncoming({ message, callback_query: press }: Update, bot: Bot): Incoming | undefined {
  if (press) {
    const content = { kind: "button", buttonId: press.data } as const;
    return { id: `${bot.id}:press:${press.id}`, chat: chatOf(press.message), user: userOf(press.from), content };
  }
  if (!message?.from || message.from.is_bot || message.sender_chat) return undefined;
  const content = contentOf(message, bot);
  // The id uses the message id, which is permanent within a chat. Update ids restart after an idle week.
  return (
    content && {
      id: `${bot.id}:${message.message_id}`,
      chat: chatOf(message),
      user: userOf(message.from),
      addressesBot: addressesBot(message, bot),
      content,
    }
  );
}

function contentOf(message: Message, bot: Bot): Incoming["content"] | undefined {
  const file = fileOf(message);
  if (file) {
    return {
      kind: "text",
      text: message.caption ?? "",
      files: [file],
      continues: message.media_group_id !== undefined,
    };
  }
  if (message.rich_message) return { kind: "text", text: flatten(message.rich_message), literal: true };
  if (message.text === undefined) {
    const what = Object.entries(UNSUPPORTED).find(([field]) => field in message)?.[1];
    return what === undefined ? undefined : { kind: "unsupported", what };
  }
  const isOurs = (name: string): boolean => name.toLowerCase() === bot.username.toLowerCase();
  const [, addressee] = COMMAND_ADDRESSEE.exec(message.text) ?? [];
  if (addressee !== undefined && !isOurs(addressee)) return undefined;
  const text = message.text
    .replace(ADDRESSED_COMMAND, "$1")
    .replace(LEADING_MENTION, (mention, name: string) => (isOurs(name) ? "" : mention));
  const { quote, reply_to_message: replied, entities = [] } = message;
  // The address of a labelled link is not part of the text, so it is appended.
  const links = text.startsWith("/") ? [] : entities.flatMap(({ url }) => url ?? []);
  const whole = withQuote(
    [text, ...links].join("\n"),
    quote?.text ?? (replied?.from?.id === bot.id ? undefined : replied?.text),
  );
  // A forwarded message is never read as a command.
  return {
    kind: "text",
    text: whole,
    literal: message.forward_origin !== undefined,
    continues: text.length >= LONG_PASTE,
  };
}

function fileOf(message: Message): IncomingFile | undefined {
  const { photo, document, video, video_note, audio, voice } = message;
  const file = photo?.at(-1) ?? document ?? video ?? video_note ?? audio ?? voice;
  if (!file) return undefined;
  return {
    ref: file.file_id,
    name: file.file_name ?? defaultFileName(message),
    type: file.mime_type,
    size: file.file_size,
    role: voice ? "voice" : undefined,
  };
}

function defaultFileName({ message_id, photo, video, video_note, voice }: Message): string {
  if (photo) return `photo-${message_id}.jpg`;
  if (voice) return "voice.ogg";
  return video || video_note ? "video.mp4" : "file";
}

function addressesBot({ text = "", caption = "", reply_to_message: replied }: Message, bot: Bot): boolean {
  // In a topic, every message replies to the one that opened it.
  const repliesToBot = replied?.from?.id === bot.id && replied.forum_topic_created === undefined;
  return (
    repliesToBot || text.startsWith("/") || (text + caption).toLowerCase().includes(`@${bot.username.toLowerCase()}`)
  );
}

function chatOf({ chat, is_topic_message, message_thread_id }: Message): Incoming["chat"] {
  const isPrivate = chat.type === "private";
  // A plain reply in a group carries a thread id too.
  if (!is_topic_message) return { id: String(chat.id), isPrivate, mayOpenThread: chat.is_forum };
  return { id: `${chat.id}/${message_thread_id}`, parentId: String(chat.id), isPrivate };
}

function userOf({ id, first_name }: z.infer<typeof User>): Incoming["user"] {
  return { id: String(id), name: first_name };
}
