import { type Json, nodesOf, parseAsMarkdown, renderMarkdown, type Shown } from "./stage.ts";

// What Lark checks in a card, as far as it is documented, and how a card reads.

export function elementsOf(card: Json): Json[] {
  const within = (element: Json): Json[] => [
    element,
    ...[...(element.columns ?? []), ...(element.elements ?? [])].flatMap(within),
  ];
  return card.body.elements.flatMap(within);
}

export function breachInCard(card: Json): [code: number, why: string] | undefined {
  const elements = elementsOf(card);
  const nodes = elements
    .filter(({ tag }) => tag === "markdown")
    .flatMap(({ content }) => nodesOf(parseAsMarkdown(content)));
  if (card.schema !== "2.0" || !card.config.update_multi) return [230_099, "not a shared 2.0 card"];
  if (Buffer.byteLength(JSON.stringify(JSON.stringify(card))) > 30 * 1024) return [230_025, "the card is over 30 KB"];
  if (elements.length > 200) return [300_305, "over 200 elements"];
  if (nodes.filter(({ type }) => type === "table").length > 4) {
    return [230_099, "ErrCode: 11310; card table number over limit"];
  }
  return /!\[[^\]]*\]\(/.test(JSON.stringify(card.body).replace(/"plain_text","content":".*?[^\\]"/g, ""))
    ? [230_099, "ErrCode: 200570; invalid image keys"]
    : undefined;
}

/** It is not known that a mention is inert in code, so one counts wherever it is. */
export const pingsIn = (text: string) => [...text.matchAll(/<at\s+(?:user_)?id="?(\w+)/gi)].map(([, id]) => id);

export function readCard(card: Json): Pick<Shown, "text" | "buttons" | "pings"> {
  const elements = elementsOf(card);
  const texts = elements.flatMap(({ tag, content, text }) =>
    tag === "markdown" ? renderMarkdown(content) : tag === "div" ? text.content : [],
  );
  return {
    text: texts.filter(Boolean).join("\n\n").trim(),
    buttons: elements
      .filter(({ tag }) => tag === "button")
      .map(({ text, behaviors }) => ({ label: text.content, value: behaviors[0].value })),
    pings: elements.filter(({ tag }) => tag === "markdown").flatMap(({ content }) => pingsIn(content)),
  };
}
