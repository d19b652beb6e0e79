import type { Button, Outgoing } from "../../chat/adapter.ts";
import { code, codeBlock, INDENT, quote, safeUrl, style } from "../../chat/markdown/dialect.ts";
import { type Dialect, PLAIN, printBlocks, printMessage } from "../../chat/markdown/print.ts";
import { shortCode } from "../../lib/hash.ts";

/** A card's request holds 30 KB, and its markup grows on the server. */
const MAX_CARD_BYTES = 22_000;
const MAX_TEXT_BYTES = 100_000;
/** Lark rejects a whole card that has more tables. */
const MAX_TABLES = 3;
export const BODY_ELEMENT = "body";
const BUTTON_TYPES = { accept: "primary", decline: "danger" };

/** Ends with a character that would be markup: `*`, the `-` or `1.` that begins a line, or the first `:` of `:smile:`. */
const MARKUP = new RegExp(`[\\\\*_~\`<>&|#![\\]]|${INDENT}(?:[-+=]|\\d+[.)])|:(?=\\w+:)`, "gm");
/** The first character of `<at …>`, `</person>` or `![image]`. */
const ACTIVE_MARKUP = /<(?=\s*\/?(?:at|person)\b)|!(?=\[)/gi;

const entity = (character: string): string => `&#${character.charCodeAt(0)};`;
/**
 * Breaks up mention tags and image syntax with an invisible space. Lark has no option to disable mentions, and they may
 * be active even inside code.
 */
const neutralize = (text: string): string => text.replace(ACTIVE_MARKUP, "$&\u200b");

function markdown(): Dialect {
  let tables = 0;
  return {
    text: (value) => value.replace(MARKUP, (found) => found.slice(0, -1) + entity(found.slice(-1))),
    link: (url, inner) => (/^http/i.test(url) ? `[${inner}](${safeUrl(url)})` : inner),
    code: (value) => code(neutralize(value)),
    codeBlock: (value, language) => codeBlock(neutralize(value), language),
    table: ([head = [], ...rows]) => {
      const isPlain = [head, ...rows].every((row) => row.length <= head.length && !row.join().includes("|"));
      if (!isPlain || rows.length === 0 || tables >= MAX_TABLES) return undefined;
      tables++;
      return [head, head.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
    },
    style,
    quote,
  };
}

export interface Card {
  readonly schema: "2.0";
  readonly config: {
    readonly update_multi: true;
    readonly streaming_mode?: boolean;
    readonly summary: { content: string };
  };
  readonly body: { readonly elements: readonly object[] };
}

export function bodyOf({ body }: Outgoing): string {
  return printBlocks(body, markdown());
}

/** A press does not say which thread it was in, so each button carries its chat. */
export function toCard(message: Outgoing, chatId: string, { plain = false } = {}): Card {
  const { status, notify, buttons } = message;
  const text = plain
    ? { tag: "div", text: { tag: "plain_text", content: printBlocks(message.body, PLAIN) } }
    : { tag: "markdown", element_id: BODY_ELEMENT, content: bodyOf(message) };
  const footer = [status && markdown().text(status), notify && `<at id=${notify.id}></at>`].filter(Boolean).join(" ");
  const toButton = ({ id, label, stance }: Button): object => ({
    tag: "button",
    text: { tag: "plain_text", content: label },
    type: stance ? BUTTON_TYPES[stance] : "default",
    behaviors: [{ type: "callback", value: { id, chat: chatId } }],
  });
  const elements = [
    ...(message.body.length > 0 || message.live ? [text] : []),
    ...(footer ? [{ tag: "markdown", element_id: "status", text_size: "notation", content: footer }] : []),
    ...buttons.map((row) => ({
      tag: "column_set",
      flex_mode: "flow",
      columns: row.map((button) => ({ tag: "column", width: "auto", elements: [toButton(button)] })),
    })),
  ];
  // What the chat list and a notification show.
  const summary = {
    content: neutralize([...printMessage(message, PLAIN, String).slice(0, 120)].slice(0, 60).join("")),
  };
  return { schema: "2.0", config: { update_multi: true, summary }, body: { elements } };
}

/** Without cards there are no buttons, so each has a code to type. */
export function toText(message: Outgoing): string {
  const choices = message.buttons.flat().map(({ id, label }) => `#${shortCode(id)} ${label}`);
  const parts = [
    printMessage(message, PLAIN, String),
    choices.length > 0 && `Reply with a code:\n${choices.join("\n")}`,
  ];
  const text = neutralize(parts.filter(Boolean).join("\n\n"));
  return message.notify ? `${text} <at user_id="${message.notify.id}"></at>` : text;
}

/** The card is sent as a JSON string inside JSON, so it is measured after encoding it twice. */
export function fitsCard(message: Outgoing): boolean {
  return Buffer.byteLength(JSON.stringify(JSON.stringify(toCard(message, "x".repeat(80))))) <= MAX_CARD_BYTES;
}

export function fitsText(message: Outgoing): boolean {
  return Buffer.byteLength(JSON.stringify(JSON.stringify(toText(message)))) <= MAX_TEXT_BYTES;
}
