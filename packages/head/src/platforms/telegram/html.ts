import type { Outgoing } from "../../chat/adapter.ts";
import { type Dialect, PLAIN, printMessage } from "../../chat/markdown/print.ts";

/** After entities are parsed. Telegram counts code points, so UTF-16 units err on the safe side. */
const MAX_TEXT = 4096;
const MAX_RAW_BYTES = 32_768;
/** Past about 100, Telegram drops formatting without a word. */
const MAX_ENTITIES = 90;
/** Link addresses are entity data, of which Telegram takes about 9500 bytes. */
const MAX_LINK_BYTES = 7000;

const TAGS = { strong: "b", emphasis: "i", delete: "s" } as const;

function escapeHtml(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
}

/** Telegram makes a mention of any `@name` outside code, and has no switch against it. */
function escapeText(text: string): string {
  return escapeHtml(text).replace(/(?<![\w/.+-])@\w{3,}/g, "<code>$&</code>");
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
  // With no code to put it in, a word joiner keeps a name from being a mention.
  const text = printMessage(message, plain, String) + (message.notify ? `\n${message.notify.name}` : "");
  return text.replace(/(?<![\w/.+-])@(?=\w{3})/g, "@\u2060");
}

export function fits(message: Outgoing): boolean {
  const html = toHtml(message);
  if (Buffer.byteLength(html) > MAX_RAW_BYTES || toPlainText(message).length > MAX_TEXT) return false;
  const linkBytes = Buffer.byteLength((html.match(/<a href="[^"]*">/g) ?? []).join(""));
  return (html.match(/<(?!\/|code class)/g) ?? []).length <= MAX_ENTITIES && linkBytes <= MAX_LINK_BYTES;
}
