import type { Token } from "markdown-it";
import cjkFriendly from "markdown-it-cjk-friendly";
import type { AlignType, Heading, Nodes, Parents, PhrasingContent, RootContent } from "mdast";
import { type Pausable, runAtOnce } from "../../lib/pausable.ts";
import { paragraph } from "../reply.ts";
import { keepAddressWhole, linkAddresses } from "./autolinks.ts";
import { MAX_DEPTH, Tokenizer } from "./tokens.ts";

/**
 * This is more than ten messages hold on most platforms. It limits the work that the parser does between counted steps.
 */
const MAX_PARSED = 60_000;
const MAX_URL = 1000;
/** Such as `[x] ` at the start of a list's item. */
const CHECKBOX = /^\[([ xX])\]\s+(?=\S)/;
const STYLES: Readonly<Record<string, "strong" | "emphasis" | "delete">> = {
  strong: "strong",
  em: "emphasis",
  s: "delete",
};

const tokenizer = new Tokenizer();
// CommonMark does not end emphasis between punctuation and a letter, which is common in CJK text: `**注意：**这是`.
tokenizer.parser.use(cjkFriendly);
// Without definitions, references stay as written.
tokenizer.parser.disable("reference");
tokenizer.parser.inline.ruler.after("text", "address", keepAddressWhole);
// `safeLink` validates addresses later, and they are shown as written.
tokenizer.parser.validateLink = () => true;
tokenizer.parser.normalizeLink = (url) => url;
tokenizer.parser.normalizeLinkText = (url) => url;

/**
 * Parses an agent's Markdown in bounded time. Anything that could have an effect in a chat (HTML, images, links with
 * other schemes) stays plain text, and so does the end of a text that is too long or too dense to parse.
 */
export function parseMarkdown(source: string): RootContent[] {
  return runAtOnce(parsingMarkdown(source));
}

/** The same as `parseMarkdown`, but it can pause to let other work run. */
export function* parsingMarkdown(source: string): Pausable<RootContent[]> {
  const cut = source.length > MAX_PARSED ? source.lastIndexOf("\n", MAX_PARSED) + 1 : source.length;
  const { tokens, rest } = yield* tokenizer.tokenize(source.slice(0, cut));
  const unparsed = rest + source.slice(cut);
  const blocks = yield* toBlocks(tokens);
  if (unparsed !== "") blocks.push(paragraph(unparsed));
  return blocks;
}

/** The characters that a node shows, without markup. */
export function textOf(node: Nodes): string {
  if ("children" in node) return node.children.map(textOf).join("");
  return "value" in node ? node.value : "";
}

function* toBlocks(tokens: readonly Token[]): Pausable<RootContent[]> {
  const blocks: RootContent[] = [];
  const open: Parents[] = [];
  for (const token of tokens) {
    const parent = open.at(-1);
    if (token.tag === "thead" || token.tag === "tbody") continue;
    if (token.nesting === -1) {
      open.pop();
      continue;
    }
    const siblings: RootContent[] = parent?.children ?? blocks;
    if (token.type === "inline") {
      yield;
      for (const node of toContent(token)) siblings.push(node);
      takeCheckbox(token, open);
      continue;
    }
    const table = open.at(-2);
    if (token.type === "th_open" && table?.type === "table") table.align?.push(alignmentOf(token));
    const node = toBlock(token);
    siblings.push(node);
    if ("children" in node) open.push(node);
  }
  return blocks;
}

function toBlock(token: Token): RootContent {
  switch (token.type) {
    case "heading_open":
      return { type: "heading", depth: Number(token.tag.slice(1)) as Heading["depth"], children: [] };
    case "blockquote_open":
      return { type: "blockquote", children: [] };
    case "bullet_list_open":
      return { type: "list", ordered: false, children: [] };
    case "ordered_list_open":
      return { type: "list", ordered: true, start: Number(token.attrGet("start") ?? 1), children: [] };
    case "list_item_open":
      return { type: "listItem", children: [] };
    case "table_open":
      return { type: "table", align: [], children: [] };
    case "tr_open":
      return { type: "tableRow", children: [] };
    case "th_open":
    case "td_open":
      return { type: "tableCell", children: [] };
    case "hr":
      return { type: "thematicBreak" };
    case "fence":
    case "code_block": {
      const [lang] = tokenizer.parser.utils.unescapeAll(token.info).trim().split(/\s/, 1);
      return { type: "code", lang: lang || undefined, value: token.content.replace(/\n$/, "") };
    }
    default:
      return token.nesting === 1 ? paragraph() : paragraph(token.content);
  }
}

function alignmentOf(cell: Token): AlignType {
  const style = String(cell.attrGet("style"));
  return (["left", "center", "right"] as const).find((side) => style.endsWith(side)) ?? null;
}

/** Moves a `[x]` from the start of a list item's text to the item. */
function takeCheckbox({ content }: Token, open: readonly Parents[]): void {
  const item = open.at(-2);
  const block = open.at(-1);
  if (item?.type !== "listItem" || block?.type !== "paragraph" || item.children.length > 1) return;
  const [box, mark] = CHECKBOX.exec(content) ?? [];
  const [first] = block.children;
  if (!box || first?.type !== "text") return;
  item.checked = mark !== " ";
  first.value = first.value.slice("[x]".length).trimStart();
  if (first.value === "") block.children.shift();
}

function toContent({ children, content }: Token): PhrasingContent[] {
  if (content === "") return [];
  return children?.length ? toInline(children.values(), 0, false) : [{ type: "text", value: content }];
}

/** Reads up to the token that closes the caller's node. */
function toInline(tokens: Iterator<Token>, depth: number, isInLink: boolean): PhrasingContent[] {
  const nodes: PhrasingContent[] = [];
  // Neighbouring text is joined, or a secret with a `_` in it would not be found and masked.
  let text = "";
  const endText = (): void => {
    if (text === "") return;
    const linked: PhrasingContent[] = isInLink ? [{ type: "text", value: text }] : linkAddresses(text);
    for (const node of linked) {
      if (node.type === "link") nodes.push(...safeLink(node.url, node.children));
      else nodes.push(node);
    }
    text = "";
  };
  const add = (added: readonly PhrasingContent[]): void => {
    endText();
    for (const node of added) nodes.push(node);
  };
  let tooDeep = 0;
  for (let next = tokens.next(); !next.done; next = tokens.next()) {
    const token = next.value;
    const style = STYLES[token.tag];
    if (style && (token.nesting === 1 ? depth >= MAX_DEPTH : tooDeep > 0)) {
      tooDeep += token.nesting;
      text += token.markup;
    } else if (token.nesting === -1) break;
    else if (style) add([{ type: style, children: toInline(tokens, depth + 1, isInLink) }]);
    else if (token.type === "link_open") {
      add(safeLink(String(token.attrGet("href")), toInline(tokens, depth + 1, true)));
    } else if (token.type === "image") add(imageAsLink(token, depth));
    else if (token.type === "code_inline") add([{ type: "inlineCode", value: token.content }]);
    else if (token.type === "hardbreak") add([{ type: "break" }]);
    else text += token.type === "softbreak" ? "\n" : token.content;
  }
  endText();
  return nodes;
}

function imageAsLink(image: Token, depth: number): PhrasingContent[] {
  const url = String(image.attrGet("src"));
  const description =
    depth < MAX_DEPTH
      ? toInline((image.children ?? []).values(), depth + 1, true)
          .map(textOf)
          .join("")
      : image.content;
  return safeLink(url, [{ type: "text", value: description || url }]);
}

/** Only an address on the web or for mail becomes a link. Any other is shown beside its label. */
function safeLink(url: string, children: PhrasingContent[]): PhrasingContent[] {
  const label = children.map(textOf).join("");
  if (label === "") return [{ type: "text", value: url }];
  if (url.length <= MAX_URL && /^(https?:\/\/|mailto:)\S+$/i.test(url)) return [{ type: "link", url, children }];
  return label === url || url === "" ? children : [...children, { type: "text", value: ` (${url})` }];
}
