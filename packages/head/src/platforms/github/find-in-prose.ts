import type { Token } from "markdown-it";
import { Tokenizer } from "../../chat/markdown/tokens.ts";
import { runAtOnce } from "../../lib/pausable.ts";

/** Tokens have no source positions, so each match is prefixed with its offset, between two private-use characters. */
const MARK = "\ue000";
const MARKED_OFFSET = /\ue000(\d+)\ue000/g;
/** How much of its first line is still read, when a comment is too dense to parse. */
const OPENING_LENGTH = 200;
const CHARACTERS_PER_STEP = 100;

const tokenizer = new Tokenizer({ html: true });
// The search for the end of a tag can cover the rest of the paragraph.
tokenizer.parser.inline.ruler.before("html_inline", "tag budget", ({ src, pos }) => {
  if (src[pos] === "<") tokenizer.spend((src.length - pos) / CHARACTERS_PER_STEP);
  return false;
});

/** The offset of the first match in a comment's prose: not in a quote, code, HTML or a link's address. */
export function findInProse(source: string, pattern: RegExp): number | undefined {
  const offsets = new Set<number>();
  const marked = source.replace(new RegExp(pattern, `${pattern.flags}g`), (match: string, offset: number) => {
    offsets.add(offset);
    return `${MARK}${offset}${MARK}${match}`;
  });
  const { tokens, rest } = runAtOnce(tokenizer.tokenize(marked));
  const first = tokens.find(({ type }) => type === "inline");
  const isOpeningRead = first ? Boolean(first.children?.length) : rest === "";
  const opening = marked.slice(0, OPENING_LENGTH).replace(/\n.*/s, "");
  const read = isOpeningRead ? tokens : runAtOnce(tokenizer.tokenize(opening)).tokens;
  // The comment's author could forge a mark, so only the recorded offsets count.
  return Array.from(proseOf(read).matchAll(MARKED_OFFSET), ([, offset]) => Number(offset)).find((offset) =>
    offsets.has(offset),
  );
}

function proseOf(tokens: readonly Token[]): string {
  let text = "";
  let quotes = 0;
  for (const { tag, nesting, children } of tokens) {
    if (tag === "blockquote") quotes += nesting;
    if (quotes > 0) continue;
    for (const child of children ?? []) if (child.type === "text") text += child.content;
  }
  return text;
}
