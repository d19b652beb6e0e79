import type { Nodes } from "mdast";

// A tree is treated like a string: every character of its text has an offset, and a slice keeps the nodes around the
// characters that it holds. So a code block, a list or a link that is cut is opened again on the other side.

/**
 * The text added after each kind of node. Blocks end with a line break, so that a search for line ends also finds block
 * ends.
 */
const ENDINGS: Partial<Record<Nodes["type"], string>> = {
  paragraph: "\n",
  heading: "\n",
  code: "\n",
  break: "\n",
  listItem: "\n",
  thematicBreak: "—\n",
  tableRow: "\n",
  tableCell: " ",
};

interface Layout {
  readonly text: string;
  /** The offset at which each node ends. */
  readonly ends: readonly number[];
}

const layouts = new WeakMap<readonly Nodes[], Layout>();

/** The list must not change afterwards, since the result is kept. */
export function layoutOf(nodes: readonly Nodes[]): Layout {
  const known = layouts.get(nodes);
  if (known) return known;
  let text = "";
  const ends = nodes.map((node) => {
    text += flatten(node);
    return text.length;
  });
  const layout = { text, ends };
  // Most lists hold one node, and for those the cache costs more than it saves.
  if (nodes.length > 1) layouts.set(nodes, layout);
  return layout;
}

function flatten(node: Nodes): string {
  const ending = ENDINGS[node.type] ?? "";
  if ("children" in node) return layoutOf(node.children).text + ending;
  return "value" in node ? node.value + ending : ending;
}

/** Its cost follows the size of the slice, and not that of the tree. */
export function slice<Node extends Nodes>(nodes: readonly Node[], from: number, to: number): Node[] {
  const { ends } = layoutOf(nodes);
  const kept: Node[] = [];
  for (let index = countUpTo(ends, from); index < nodes.length; index++) {
    const node = nodes[index];
    const start = ends[index - 1] ?? 0;
    if (!node || start >= to) break;
    const isWhole = start >= from && (ends[index] ?? 0) <= to;
    const part = isWhole ? node : sliceNode(node, Math.max(from - start, 0), to - start);
    if (part) kept.push(part);
  }
  return kept;
}

function sliceNode<Node extends Nodes>(node: Node, from: number, to: number): Node | undefined {
  if ("value" in node) {
    const value = node.value.slice(from, to);
    return value === "" ? undefined : { ...node, value };
  }
  if (!("children" in node)) return from === 0 ? node : undefined;
  const children = slice<Nodes>(node.children, from, to);
  if (children.length === 0) return undefined;
  if (node.type !== "list" || !node.ordered) return { ...node, children };
  const skipped = node.children.length - slice(node.children, from, Number.POSITIVE_INFINITY).length;
  return { ...node, children, start: (node.start ?? 1) + skipped };
}

/** How many of the ascending numbers are at most `limit`. */
export function countUpTo(ascending: readonly number[], limit: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((ascending[middle] ?? 0) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** An offset before which two trees have the same text and markup, or nothing if they are equal. */
export function firstDifference(before: readonly Nodes[], after: readonly Nodes[]): number | undefined {
  for (let index = 0; index < Math.max(before.length, after.length); index++) {
    const within = differenceInNode(before[index], after[index]);
    if (within !== undefined) return (layoutOf(after).ends[index - 1] ?? 0) + within;
  }
  return undefined;
}

function differenceInNode(before: Nodes | undefined, after: Nodes | undefined): number | undefined {
  if (before === after) return undefined;
  if (!before || !after || !hasSameMarkup(before, after) || !hasSameMarkup(after, before)) return 0;
  if ("children" in before && "children" in after) return firstDifference(before.children, after.children);
  if (!("value" in before && "value" in after) || before.value === after.value) return undefined;
  return after.value.slice(0, before.value.length) === before.value ? before.value.length : 0;
}

function hasSameMarkup(a: Nodes, b: Nodes): boolean {
  for (const key in a) {
    if (key === "children" || key === "value") continue;
    const field = key as keyof Nodes;
    // A table's alignments are a list.
    if (a[field] !== b[field] && JSON.stringify(a[field]) !== JSON.stringify(b[field])) return false;
  }
  return true;
}
