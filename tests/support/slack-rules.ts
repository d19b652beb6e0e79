import type { Json } from "./stage.ts";

const unescaped = (text: string) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");

/** Slack's error code for an invalid message, by its published limits. */
export function refusalOf(method: string, { text = "", blocks = [] }: { text?: string; blocks?: Json[] }) {
  if (text === "" && blocks.length === 0) return "no_text";
  if (method === "chat.update" && text.length > 4000) return "msg_too_long";
  if (JSON.stringify(blocks).length > 13_000) return "msg_blocks_too_long";
  return blocks.length > 50 || !blocks.every(isValid) ? "invalid_blocks" : undefined;
}

function isValid(node: Json): boolean {
  const within = (most: number, types: RegExp) =>
    node.elements?.length > 0 &&
    node.elements.length <= most &&
    node.elements.every((each: Json) => types.test(each.type) && isValid(each));
  switch (node.type) {
    case "rich_text":
      return within(Number.POSITIVE_INFINITY, /^rich_text_/);
    case "rich_text_section":
    case "rich_text_preformatted":
      return within(Number.POSITIVE_INFINITY, /^(text|link|user)$/);
    case "context":
      return within(10, /^plain_text$/);
    case "actions":
      return (
        within(25, /^button$/) && new Set(node.elements.map(({ action_id }) => action_id)).size === node.elements.length
      );
    case "section":
      return isValid(node.text);
    case "button":
      return isValid(node.text) && node.text.text.length <= 75 && node.value.length <= 2000;
    case "plain_text":
      return node.text.length > 0 && node.text.length <= 3000;
    case "text":
    case "link":
      return (
        node.text.length > 0 &&
        Object.keys(node.style ?? {}).every((style) => /^(bold|italic|strike|code)$/.test(style))
      );
    default:
      return node.type === "user";
  }
}

/** What people see of a message, and whom it notifies. */
export function render({ text = "", blocks = [] }: { text?: string; blocks?: Json[] }) {
  const all = (node: Json): Json[] => [node, ...(node.elements ?? []).flatMap(all)];
  const textOf = (node: Json): string =>
    node.elements?.map(textOf).join(node.type === "rich_text" ? "\n\n" : "") ?? node.text?.text ?? node.text ?? "";
  const nodes = blocks.flatMap(all);
  return {
    text:
      blocks.length > 0
        ? blocks
            .filter(({ type }) => type !== "actions")
            .map(textOf)
            .join("\n\n")
            .trimEnd()
        : unescaped(text),
    buttons: nodes
      .filter(({ type }) => type === "button")
      .map((button) => ({ label: button.text.text, value: button.value })),
    pings: [...nodes.flatMap(({ user_id }) => user_id ?? []), ...[...text.matchAll(/<[@!](\w+)/g)].map(([, id]) => id)],
  };
}

/** As Slack stores what a person types. */
export function asStored(text: string) {
  const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return escaped
    .replace(/https?:\/\/\S+|\b\w+\.(?:py|sh|md)\b/g, (word) =>
      word.includes("://") ? `<${word}>` : `<http://${word}|${word}>`,
    )
    .replace("@farhand", "<@UBOT>");
}
