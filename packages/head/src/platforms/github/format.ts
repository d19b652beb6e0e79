import type { Outgoing } from "../../chat/adapter.ts";
import { code, codeBlock, INDENT, quote, safeUrl, style } from "../../chat/markdown/dialect.ts";
import { type Dialect, printMessage } from "../../chat/markdown/print.ts";
import { shortCode } from "../../lib/hash.ts";

/** GitHub takes 65,536. The rest is for the marker and the bot's name. */
const MAX_LENGTH = 64_000;
const MARKER = /^<!-- farhand (\S+) -->\n/;
/** Ends with a character that would be markup: `*`, the `-` or `1.` that begins a line, `https:` or `www.`. */
const MARKUP = new RegExp(`[\\\\\`*_~[\\]<>&|!$#]|${INDENT}(?:[-+=]|\\d+[.)])|:(?=//)|(?<=www)\\.`, "gim");

// Addresses are broken up so that GitHub does not link them, because it would count an escaping backslash as part of
// the link. A backslash does not stop `@name` from being a mention, so an invisible space is added.
const text = (value: string): string =>
  value.replace(MARKUP, (mark) => `${mark.slice(0, -1)}\\${mark.at(-1)}`).replaceAll("@", "@\u200b");

const DIALECT: Dialect = { text, style, code, codeBlock, quote, link: (url, inner) => `[${inner}](${safeUrl(url)})` };

/** A comment cannot have buttons, so each button becomes a code to reply with. */
export function toComment(message: Outgoing, bot: string, key: string): string {
  const choices = message.buttons
    .flat()
    .map(({ id, label, asksFor }) => `- \`@${bot} #${shortCode(id)}${asksFor ? " …" : ""}\` ${text(label)}`);
  return [
    `<!-- farhand ${key} -->`,
    message.notify && `@${message.notify.name}`,
    printMessage(message, DIALECT, (status) => `<sub>${status}</sub>`),
    choices.length > 0 && `To answer, comment:\n${choices.join("\n")}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

/**
 * The retry key, if Farhand wrote the comment. The author cannot show that, because the bot may use a person's own
 * account.
 */
export function keyOf(body: string): string | undefined {
  return MARKER.exec(body)?.[1];
}

export function fits(message: Outgoing): boolean {
  return toComment(message, "", "").length <= MAX_LENGTH;
}
