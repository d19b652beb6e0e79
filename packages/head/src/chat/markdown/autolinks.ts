import type { StateInline } from "markdown-it";
import type { PhrasingContent } from "mdast";

// Finds bare addresses and makes them links, by GitHub's rules. markdown-it's own linkifier follows other rules, and
// its work cannot be counted against the parsing budget.

/** Chinese and Japanese text has no spaces, so its punctuation also ends an address. */
const ADDRESS_CHARACTER = "[^\\s<、。，：；！？（）「」『』【】《》“”]";
/** Such as `https://x.test/a`, or `www.x.test`. */
const WEB_ADDRESS = `(?:(?<![a-z])https?://|(?<![\\w./@-])www\\.)(?=[\\p{L}\\d])${ADDRESS_CHARACTER}+`;
/** Such as `ada@x.test`, but not `react@19.3.1`. */
const MAIL_ADDRESS = "(?<![\\w.+/-])[\\w.+-]+@(?:[\\w-]+\\.)+[\\w-]*[a-z](?![\\w-])";
const ADDRESS = new RegExp(`(${WEB_ADDRESS})|${MAIL_ADDRESS}`, "giu");
const AFTER_SCHEME = new RegExp(`://${ADDRESS_CHARACTER}+`, "y");
const MAY_HOLD_ADDRESS = /:\/\/|www\.|@/i;
const SENTENCE_MARKS = "!\"'*,.:;?_~]";

/**
 * A parser rule that consumes the rest of a web address as text, so that `/__init__.py` in it does not become emphasis.
 */
export function keepAddressWhole(state: StateInline, isLookahead: boolean): boolean {
  const { src, pos } = state;
  if (isLookahead || state.linkLevel > 0 || src[pos] !== ":") return false;
  if (!/https?$/i.test(src.slice(Math.max(pos - "https".length, 0), pos))) return false;
  AFTER_SCHEME.lastIndex = pos;
  const address = withoutSentenceMarks(AFTER_SCHEME.exec(src)?.[0] ?? "");
  state.pending += address;
  state.pos += address.length;
  return address !== "";
}

/** The text, with a link for each address in it. */
export function linkAddresses(text: string): PhrasingContent[] {
  const nodes: PhrasingContent[] = [];
  let from = 0;
  for (const match of MAY_HOLD_ADDRESS.test(text) ? text.matchAll(ADDRESS) : []) {
    const value = withoutSentenceMarks(match[0]);
    const webScheme = /^www/i.test(value) ? "http://" : "";
    if (match.index > from) nodes.push({ type: "text", value: text.slice(from, match.index) });
    nodes.push({ type: "link", url: (match[1] ? webScheme : "mailto:") + value, children: [{ type: "text", value }] });
    from = match.index + value.length;
  }
  if (from < text.length) nodes.push({ type: "text", value: text.slice(from) });
  return nodes;
}

/** Punctuation at the end belongs to the sentence, and so does a `)` that the address did not open. */
function withoutSentenceMarks(address: string): string {
  let unopened = address.split(")").length - address.split("(").length;
  let end = address.length;
  for (; end > 0; end--) {
    const last = address.charAt(end - 1);
    if (last === ")" && unopened > 0) unopened--;
    else if (!SENTENCE_MARKS.includes(last)) break;
  }
  return address.slice(0, end);
}
