import * as z from "zod";
import type { Incoming, IncomingFile } from "../../chat/adapter.ts";
import { withQuote } from "../../chat/quote.ts";
import { CODE_LENGTH } from "../../lib/hash.ts";

/**
 * A button press does not include the chat type or the thread, so a chat's id holds both: `CHAT`, `CHAT/p2p` or
 * `CHAT/ROOT_MESSAGE`.
 */
const PRIVATE = "p2p";
const TYPED_BUTTON = new RegExp(`^#[a-f][0-9a-f]{${CODE_LENGTH - 1}}$`, "i");
/**
 * A Markdown link, such as `[train.py](http://train.py)`. Lark turns anything that looks like an address into one,
 * which would break a path or a command.
 */
const LINK = /\[([^[\]\s]+)\]\(((?:https?:\/\/|mailto:)(?:[^()\s]|\([^()\s]*\))+)\)/g;
const bareAddress = (address: string): string => address.replace(/^(https?:\/\/|mailto:)|\/$/g, "").toLowerCase();

export function parseChatId(chatId: string): { chat: string; root: string | undefined } {
  const [chat = "", rest] = chatId.split("/");
  return { chat, root: rest === PRIVATE ? undefined : rest };
}

function chatOf(id: string): Incoming["chat"] {
  const [parentId, rest] = id.split("/");
  return rest === undefined
    ? { id, isPrivate: false, mayOpenThread: true }
    : { id, parentId, isPrivate: rest === PRIVATE };
}

export const MessageEvent = z.object({
  sender: z.object({ sender_type: z.literal("user"), sender_id: z.object({ open_id: z.string() }) }),
  message: z.object({
    message_id: z.string(),
    chat_id: z.string(),
    chat_type: z.string(),
    message_type: z.string(),
    thread_id: z.string().optional(),
    root_id: z.string().optional(),
    parent_id: z.string().optional(),
    content: z.string(),
    mentions: z
      .array(z.object({ key: z.string(), name: z.string(), id: z.object({ open_id: z.string().optional() }) }))
      .default([]),
  }),
});
type Message = z.infer<typeof MessageEvent>["message"];

export const PressEvent = z.object({
  event_id: z.string(),
  operator: z.object({ open_id: z.string() }),
  action: z.object({ value: z.object({ id: z.string(), chat: z.string() }) }),
  context: z.object({ open_chat_id: z.string() }),
});

const Element = z.object({
  tag: z.string(),
  text: z.string().default(""),
  href: z.string().optional(),
  language: z.string().default(""),
  user_id: z.string().optional(),
  image_key: z.string().optional(),
  file_key: z.string().optional(),
});
const Content = z.object({
  text: z.string().default(""),
  title: z.string().default(""),
  content: z.array(z.array(Element)).catch([]),
  image_key: z.string().optional(),
  file_key: z.string().optional(),
  file_name: z.string().optional(),
});

/** A message fetched from the API has different field names than one that arrives as an event. */
export const Fetched = z.object({
  msg_type: z.string(),
  sender: z.object({ sender_type: z.string() }),
  body: z.object({ content: z.string() }),
  mentions: z.array(z.object({ key: z.string(), name: z.string(), id: z.string() })).default([]),
});

/** The text of a message that was replied to. It is empty unless a person wrote that message. */
export function readQuote({ msg_type, sender, body, mentions }: z.infer<typeof Fetched>, botId: string): string {
  if (sender.sender_type !== "user") return "";
  const named = mentions.map((each) => ({ ...each, id: { open_id: each.id } }));
  const read = contentOf({ message_id: "", message_type: msg_type, content: body.content, mentions: named }, botId);
  return read.kind === "text" ? read.text : "";
}

export function readMessage(message: Message, botId: string, quoted?: string): Omit<Incoming, "user"> {
  const { message_id: id, chat_id, chat_type, thread_id, root_id, mentions } = message;
  const content = contentOf(message, botId);
  let suffix = "";
  if (chat_type === PRIVATE) suffix = `/${PRIVATE}`;
  else if (thread_id) suffix = `/${root_id || id}`;
  return {
    id,
    chat: chatOf(chat_id + suffix),
    addressesBot: mentions.some((each) => each.id.open_id === botId),
    content: content.kind === "text" ? { ...content, text: withQuote(content.text, quoted) } : content,
  };
}

/** Where there are no cards, a button is pressed by typing its code. */
export function withTypedButton(read: Omit<Incoming, "user">): Omit<Incoming, "user"> {
  const text = read.content.kind === "text" ? read.content.text : "";
  return TYPED_BUTTON.test(text)
    ? { ...read, content: { kind: "button", buttonId: text.slice(1).toLowerCase() } }
    : read;
}

/** Returns nothing for a press on a card that has been forwarded to another chat. */
export function readPress({
  event_id,
  action,
  context,
}: z.infer<typeof PressEvent>): Omit<Incoming, "user"> | undefined {
  if (parseChatId(action.value.chat).chat !== context.open_chat_id) return undefined;
  return { id: event_id, chat: chatOf(action.value.chat), content: { kind: "button", buttonId: action.value.id } };
}

function contentOf(
  {
    message_id,
    message_type,
    content: json,
    mentions,
  }: Pick<Message, "message_id" | "message_type" | "content" | "mentions">,
  botId: string,
): Incoming["content"] {
  const unsupported = { kind: "unsupported", what: "this kind of message" } as const;
  if (!["text", "post", "image", "file", "media", "audio"].includes(message_type)) return unsupported;
  const content = Content.safeParse(JSON.parse(json)).data;
  if (!content) return unsupported;

  const files: IncomingFile[] = [];
  const attach = ({ image_key, file_key }: { image_key?: string; file_key?: string }, name = "video.mp4"): void => {
    const role = message_type === "audio" ? "voice" : undefined;
    if (file_key) files.push({ ref: `${message_id} file ${file_key}`, name: role ? "voice.ogg" : name, role });
    // Lark does not say an image's format, which the daemon reads from its first bytes.
    else if (image_key) {
      files.push({ ref: `${message_id} image ${image_key}`, name: `image-${files.length + 1}.png`, type: "image/png" });
    }
  };
  attach(content, content.file_name);
  const printElement = (element: z.infer<typeof Element>): string => {
    const { tag, text, href, language, user_id } = element;
    attach(element);
    if (tag === "code_block") return `\`\`\`${language.toLowerCase()}\n${text.replace(/\n$/, "")}\n\`\`\``;
    if (tag === "a" && href) return `[${text}](${href})`;
    return tag === "at" ? (user_id ?? "") : text;
  };
  const written = [content.text, content.title, ...content.content.map((line) => line.map(printElement).join(""))];
  const text = written
    .join("\n")
    .replace(LINK, (link, label: string, target: string) => (bareAddress(label) === bareAddress(target) ? label : link))
    .replace(/@_user_\d+/g, (key) => {
      const mention = mentions.find((each) => each.key === key);
      if (!mention) return key;
      return mention.id.open_id === botId ? "" : `@${mention.name}`;
    })
    .trim();
  // A file or a picture has no caption here, so the words that go with it are the next message.
  return { kind: "text", text, files, continues: text === "" && message_type !== "audio" };
}
