import type { List, PhrasingContent, RootContent, Table } from "mdast";
import type { Outgoing } from "../adapter.ts";
import { textOf } from "./parse.ts";

/** How one platform writes each kind of markup. `inner` is already printed; every other argument is raw text. */
export interface Dialect {
  text(value: string): string;
  style(kind: "strong" | "emphasis" | "delete", inner: string): string;
  link(url: string, inner: string, label: string): string;
  code(value: string): string;
  codeBlock(value: string, language: string | undefined): string;
  quote(inner: string): string;
  /** Takes printed cells. Without it, or when it returns nothing, a table is aligned text. */
  table?(rows: string[][]): string | undefined;
}

export const PLAIN: Dialect = {
  text: (value) => value,
  style: (_kind, inner) => inner,
  link: (url, inner) => (url.endsWith(inner) ? inner : `${inner} (${url})`),
  code: (value) => value,
  codeBlock: (value) => value,
  quote: (inner) => inner.replace(/^/gm, "> "),
};

/** Wider than this, a table's columns would wrap on a phone anyway. */
const MAX_COLUMN = 40;

/** Lays a tree out as lines of text, for a platform that has no headings, lists or tables of its own. */
export function printBlocks(blocks: readonly RootContent[], dialect: Dialect, separator = "\n\n"): string {
  return blocks
    .map((block) => printBlock(block, dialect))
    .filter((printed) => printed !== "")
    .join(separator);
}

function printBlock(node: RootContent, dialect: Dialect, depth = 0): string {
  switch (node.type) {
    case "paragraph":
      return printInline(node.children, dialect);
    case "heading":
      return dialect.style("strong", printInline(node.children, dialect));
    case "code":
      return node.value === "" ? "" : dialect.codeBlock(node.value, node.lang ?? undefined);
    case "blockquote":
      // Quotes do not nest in chat.
      return dialect.quote(printBlocks(node.children, { ...dialect, quote: (inner) => inner, table: undefined }));
    case "list":
      return printList(node, dialect, depth);
    case "table":
      return dialect.table?.(printCells(node, dialect)) ?? dialect.codeBlock(alignTable(node), undefined);
    case "thematicBreak":
      return "———";
    default:
      return dialect.text(textOf(node));
  }
}

function printList({ ordered, start, children }: List, dialect: Dialect, depth: number): string {
  const items = children.map((item, index) => {
    const marker = ordered ? `${(start ?? 1) + index}.` : "•";
    const box = typeof item.checked === "boolean" ? `${item.checked ? "☑" : "☐"} ` : "";
    const blocks = item.children.map((child) => {
      const printed = printBlock(child, { ...dialect, table: undefined }, depth + 1);
      // In Markdown, these begin only at the start of a line.
      return child === item.children[0] && child.type !== "paragraph" ? `\n${printed}` : printed;
    });
    return `${"   ".repeat(depth)}${marker} ${box}${blocks.join("\n")}`;
  });
  return items.join("\n");
}

function printInline(nodes: readonly PhrasingContent[], dialect: Dialect): string {
  return nodes
    .map((node) => {
      switch (node.type) {
        case "strong":
        case "emphasis":
        case "delete":
          return dialect.style(node.type, printInline(node.children, dialect));
        case "link":
          return dialect.link(node.url, dialect.text(textOf(node)), textOf(node));
        case "inlineCode":
          return dialect.code(node.value);
        case "break":
          return "\n";
        default:
          return dialect.text(textOf(node));
      }
    })
    .join("");
}

function printCells({ children }: Table, dialect: Dialect): string[][] {
  return children.map((row) => row.children.map((cell) => printInline(cell.children, dialect)));
}

function alignTable(table: Table): string {
  const rows = printCells(table, PLAIN);
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => {
      widths[column] = Math.min(MAX_COLUMN, Math.max(widths[column] ?? 0, cell.length));
    });
  }
  return rows
    .map((row) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" │ "))
    .map((line) => line.trimEnd())
    .join("\n");
}

/** A message's body and status. */
export function printMessage(
  { body, status }: Pick<Outgoing, "body" | "status">,
  dialect: Dialect,
  printStatus: (text: string) => string,
): string {
  return [printBlocks(body, dialect), status && printStatus(dialect.text(status))].filter(Boolean).join("\n\n");
}
