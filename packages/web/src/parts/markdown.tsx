import type { RootContent, Table } from "mdast";
import { createElement, type ReactNode } from "react";
import { CodeBlock } from "./code.tsx";
import { Scroller } from "./layout.tsx";

const TAGS: Partial<Record<RootContent["type"], string>> = {
  paragraph: "p",
  strong: "strong",
  emphasis: "em",
  delete: "del",
  blockquote: "blockquote",
};

/** The head has already parsed the Markdown, and has turned HTML, images and unsafe links into plain text. */
export function Markdown({ body }: { body: readonly RootContent[] }): ReactNode {
  return createElement("div", { className: "prose" }, ...body.map(render));
}

function render(node: RootContent): ReactNode {
  const wrapChildren = (tag: string, props: object | null = null): ReactNode =>
    createElement(tag, props, ...("children" in node ? node.children.map(render) : []));
  switch (node.type) {
    case "code":
      return <CodeBlock text={node.value} language={node.lang} />;
    case "inlineCode":
      return <code>{node.value}</code>;
    case "heading":
      return wrapChildren(node.depth < 3 ? "h3" : "h4");
    case "link":
      return wrapChildren("a", { href: node.url, title: node.url, target: "_blank", rel: "noopener noreferrer" });
    case "list":
      return node.ordered ? wrapChildren("ol", { start: node.start ?? 1 }) : wrapChildren("ul");
    case "listItem":
      return wrapChildren("li", { className: typeof node.checked === "boolean" ? `task-${node.checked}` : undefined });
    case "table":
      return <Scroller>{renderTable(node)}</Scroller>;
    case "thematicBreak":
      return <hr />;
    case "break":
      return <br />;
    default:
      return "value" in node ? node.value : wrapChildren(TAGS[node.type] ?? "span");
  }
}

function renderTable({ children, align }: Table): ReactNode {
  const [head, ...rows] = children.map((row, index) =>
    createElement(
      "tr",
      null,
      ...row.children.map((cell, column) =>
        createElement(
          index === 0 ? "th" : "td",
          { style: { textAlign: align?.[column] ?? "left" } },
          ...cell.children.map(render),
        ),
      ),
    ),
  );
  return (
    <table>
      <thead>{head}</thead>
      {createElement("tbody", null, ...rows)}
    </table>
  );
}
