import type { Dialect } from "./print.ts";

// What the platforms that read Markdown have in common.

const MARKS = { strong: "**", emphasis: "*", delete: "~~" } as const;
/** A pattern for a line's indentation. `\s` would run on over the next lines, and take quadratic time on empty ones. */
export const INDENT = "^[^\\S\\n\\r\\u2028\\u2029]*";
const INVISIBLE = "\u200b";

/**
 * Emphasis marks are shown literally next to white space or a line's end, and between CJK punctuation and a letter. So
 * the marks go inside those characters.
 */
const EDGE = "[^\\s、。，：；！？（）「」『』【】《》“”]";
const MARKABLE = new RegExp(`${EDGE}(?:.*${EDGE})?`, "g");

export const style: Dialect["style"] = (kind, inner) =>
  inner.replace(MARKABLE, (words) => MARKS[kind] + words + MARKS[kind]);

/** Nothing escapes a backtick in code, but an invisible space keeps a run of them from ending it. */
const separateBackticks = (value: string): string => value.replace(/`(?=`)/g, `\`${INVISIBLE}`);

export const code: Dialect["code"] = (value) => {
  const line = separateBackticks(value).replace(/\s+/g, (space) => (space.includes("\n") ? " " : space));
  return line.includes("`") ? `\`\` ${line} \`\`` : `\`${line}\``;
};

export const codeBlock: Dialect["codeBlock"] = (value, language) => {
  const tag = /^[\w+#-]{1,30}$/.test(language ?? "") ? language : "";
  return `\`\`\`${tag}\n${value.replace(/`{3,}/g, separateBackticks)}\n\`\`\``;
};

export const quote: Dialect["quote"] = (inner) => (inner === "" ? "" : inner.replace(/^/gm, "> "));

/** Percent-encodes the characters that could end the Markdown link around the address. */
export function safeUrl(url: string): string {
  return url.replace(/[()<>\\`|]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}
