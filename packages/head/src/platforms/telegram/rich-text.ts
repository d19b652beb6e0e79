import * as z from "zod";

const Fields = z.record(z.string(), z.unknown());
const list = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/**
 * Extracts the text of a rich message, which has no `text` field. An unknown kind of block still yields any text in the
 * known fields.
 */
export function flatten(node: unknown): string {
  if (typeof node === "string") return node;
  if (typeof node !== "object") return "";
  if (Array.isArray(node)) return node.map(flatten).join("");
  const { type, label, summary, text, expression, url, blocks, items, cells, caption } =
    Fields.safeParse(node).data ?? {};
  const own = [summary, text, expression, caption].map(flatten).join("");
  const rows = list(cells).map((row) => list(row).map(flatten).join(" | "));
  const inner = [...list(blocks), ...list(items)].map(flatten);
  const words = [type === "pre" ? `\`\`\`\n${own}\n\`\`\`` : own, ...rows, ...inner].filter(Boolean).join("\n");
  const prefix = label ? `${flatten(label)} ` : "";
  const suffix = url && url !== own ? ` (${flatten(url)})` : "";
  return prefix + words + suffix;
}
