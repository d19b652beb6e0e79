import type { Outgoing } from "../../chat/adapter.ts";
import { code, codeBlock, INDENT, quote, safeUrl, style } from "../../chat/markdown/dialect.ts";
import { type Dialect, printMessage } from "../../chat/markdown/print.ts";
import { shortCode } from "../../lib/hash.ts";

/** GitHub takes 65,536. The rest is for the marker and the bot's name. */
const MAX_LENGTH = 64_000;
const MARKER = /^<!-- farhand (\S+) -->\n/;
/** Ends with a character that would be markup: `*`, the `-` or `1.` that begins a line, `https:` or `www.`. */
const MARKUP = new RegExp(`[\\\\\`*_~[\\]<>&|!$#]|${INDENT}(?:[-+=]|\\d+[.)])|:(?=//)|(?<=www)\\.`, "gim");

// An address is broken up, since a backslash would count as part of it.
// A backslash does not keep `@name` from being a mention, and an invisible space does.
const text = (value: string): string =>
  value.replace(MARKUP, (mark) => `${mark.slice(0, -1)}\\${mark.at(-1)}`).replaceAll("@", "@\u200b");

const DIALECT: Dialect = { text, style, code, codeBlock, quote, link: (url, inner) => `[${inner}](${safeUrl(url)})` };

/** A comment has no buttons, so each is something to write. */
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

/** The retry key of one of Farhand's own comments. The bot may be a person's own account, so its author does not tell. */
export function keyOf(body: string): string | undefined {
  return MARKER.exec(body)?.[1];
}

export function fits(message: Outgoing): boolean {
  return toComment(message, "", "").length <= MAX_LENGTH;
}
