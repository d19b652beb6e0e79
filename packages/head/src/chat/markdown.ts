import type { Nodes, PhrasingContent, RootContent } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { cjkFriendlyExtension } from "micromark-extension-cjk-friendly";
import { gfm } from "micromark-extension-gfm";
import { paragraph } from "./reply.ts";

/** More than ten messages hold on any platform. Parsing is slow enough to matter beyond it. */
const MAX_PARSED = 60_000;
const MAX_DEPTH = 24;
const MAX_MARKS = 3000;
const MAX_URL = 1000;

const SYNTAX = [
  // With single tildes, `~/a and ~/b` would be struck through.
  gfm({ singleTilde: false }),
  // CommonMark ends no emphasis between punctuation and a letter, where text without spaces has it: `**注意：**这是`.
  cjkFriendlyExtension(),
  // Without definitions, references stay as written.
  { disable: { null: ["definition", "gfmFootnoteDefinition", "htmlFlow", "htmlText"] } },
];

/** Reads an agent's Markdown. Whatever could act in a chat (HTML, images, odd links) becomes the text it was. */
export function parseMarkdown(source: string): RootContent[] {
  const cut = source.length > MAX_PARSED ? source.lastIndexOf("\n", MAX_PARSED) + 1 : source.length;
  const rest = cut < source.length ? [paragraph(source.slice(cut))] : [];
  if (isSlowToParse(source.slice(0, cut))) return [paragraph(source)];
  try {
    const { children } = fromMarkdown(source.slice(0, cut), {
      extensions: SYNTAX,
      mdastExtensions: [gfmFromMarkdown()],
    });
    return [...children.flatMap((node) => tame(node, 0)), ...rest] as RootContent[];
  } catch (error) {
    if (error instanceof RangeError) return [paragraph(source)];
    throw error;
  }
}

/** The parser's time grows with the square of a paragraph's marks, and of a line's nesting. It would stall the head. */
export function isSlowToParse(source: string): boolean {
  const prose = source.replace(/^(`{3,})[^`\n]*\n[\s\S]*?(?:^ {0,3}\1|$(?![\s\S]))/gm, "");
  const marks = prose
    .split(/\n(?=[ \t]*\n| {0,3}[-*] \S)/)
    .map((block) => block.match(/[*~[\]`]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu)?.length ?? 0);
  const nesting = new RegExp(`^(?:[ \\t]*(?:>|(?:[-+*]|\\d+[.)])[ \\t])){${2 * MAX_DEPTH}}`, "m");
  return marks.reduce((sum, count) => sum + count ** 2, 0) > MAX_MARKS ** 2 || nesting.test(prose);
}

function tame(node: Nodes, depth: number): Nodes[] {
  if (depth > MAX_DEPTH) throw new RangeError("nested too deeply to print");
  const { position: _position, ...bare } = node;
  if (bare.type === "image") {
    const children: PhrasingContent[] = [{ type: "text", value: bare.alt || bare.url }];
    return tame({ type: "link", url: bare.url, children }, depth);
  }
  if (!("children" in bare)) return [bare];
  const children = bare.children.flatMap((child) => tame(child, depth + 1));
  if (bare.type === "link") {
    const label = children.map(textOf).join("");
    if (label === "") return [{ type: "text", value: bare.url }];
    if (!/^(https?:\/\/|mailto:)\S+$/i.test(bare.url) || bare.url.length > MAX_URL) {
      return label === bare.url || bare.url === ""
        ? children
        : [...children, { type: "text", value: ` (${bare.url})` }];
    }
  }
  return [{ ...bare, children } as Nodes];
}

/** The characters that a node shows, without markup. */
export function textOf(node: Nodes): string {
  if ("children" in node) return node.children.map(textOf).join("");
  return "value" in node ? node.value : "";
}
