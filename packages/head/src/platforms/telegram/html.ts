import type { Outgoing } from "../../chat/adapter.ts";
import { type Dialect, PLAIN, printMessage } from "../../chat/markdown/print.ts";

/** The limit after entities are parsed. Telegram counts code points, so counting UTF-16 units is on the safe side. */
const MAX_TEXT = 4096;
const MAX_RAW_BYTES = 32_768;
/** Telegram silently drops formatting after about 100 entities. */
const MAX_ENTITIES = 90;
/** Link addresses are entity data, of which Telegram takes about 9500 bytes. */
const MAX_LINK_BYTES = 7000;

const TAGS = { strong: "b", emphasis: "i", delete: "s" } as const;
/** Such as `@ada`, but not `ada@example.org`. */
const MENTION = /(?<![\w/.+-])@\w{3,}/g;
/** The `@` of a mention. */
const MENTION_SIGN = /(?<![\w/.+-])@(?=\w{3})/g;
/** A tag that starts an entity. In `<pre><code class=…>`, the two tags make one entity. */
const ENTITY_START = /<(?!\/|code class)/g;

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
}

/** Telegram turns any `@name` outside code into a mention, and has no option to disable that. */
function escapeText(text: string): string {
  return escapeHtml(text).replace(MENTION, "<code>$&</code>");
}

const HTML: Dialect = {
  text: escapeText,
  style: (kind, inner) => (inner === "" ? "" : `<${TAGS[kind]}>${inner}</${TAGS[kind]}>`),
  link: (url, inner) => `<a href="${escapeHtml(url)}">${inner.replace(/<\/?code>/g, "")}</a>`,
  code: (value) => `<code>${escapeHtml(value)}</code>`,
  codeBlock: (value, language) =>
    /^[\w+#-]{1,30}$/.test(language ?? "")
      ? `<pre><code class="language-${language}">${escapeHtml(value)}</code></pre>`
      : `<pre>${escapeHtml(value)}</pre>`,
  quote: (inner) => (inner === "" ? "" : `<blockquote>${inner}</blockquote>`),
};

export function toHtml(message: Outgoing): string {
  const { notify } = message;
  const text = printMessage(message, HTML, (status) => HTML.style("emphasis", status));
  return notify ? `${text}\n<a href="tg://user?id=${notify.id}">${escapeHtml(notify.name)}</a>` : text;
}

/** For when Telegram refuses the markup. It has the same visible text, so it fits if that did. */
export function toPlainText(message: Outgoing): string {
  const plain: Dialect = { ...PLAIN, link: (_url, inner) => inner, quote: (inner) => inner };
  // Plain text has no code spans, so an invisible word joiner keeps `@name` from becoming a mention.
  const text = printMessage(message, plain, String) + (message.notify ? `\n${message.notify.name}` : "");
  return text.replace(MENTION_SIGN, "@\u2060");
}

export function fits(message: Outgoing): boolean {
  const html = toHtml(message);
  if (Buffer.byteLength(html) > MAX_RAW_BYTES || toPlainText(message).length > MAX_TEXT) return false;
  const linkBytes = Buffer.byteLength((html.match(/<a href="[^"]*">/g) ?? []).join(""));
  return (html.match(ENTITY_START) ?? []).length <= MAX_ENTITIES && linkBytes <= MAX_LINK_BYTES;
}
