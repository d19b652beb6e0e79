import type { Outgoing } from "../../chat/adapter.ts";
import { type Dialect, PLAIN, printBlocks, printMessage } from "../../chat/markdown/print.ts";
import { excerpt } from "../../lib/format.ts";

/**
 * The longest `text` that an edit accepts. Any message may have to be sent as plain text, so every message must fit.
 */
const MAX_TEXT = 4000;
/** Slack names no limit, and refuses blocks of about 13,000 characters. */
const MAX_JSON = 12_000;
const NOTIFICATION_LENGTH = 150;
const STYLES = { strong: "bold", emphasis: "italic", delete: "strike" } as const;
const BUTTON_STYLES = { accept: "primary", decline: "danger" } as const;
const PLACEHOLDER = /\ue000(\d+)\ue000/g;

interface Run {
  type: "text" | "link" | "block";
  text: string;
  url?: string;
  style?: Record<string, true>;
}

/**
 * Formats a message as rich text. Its text elements are literal, so nothing needs escaping and nothing can become a
 * mention.
 */
export function asBlocks(message: Outgoing): { text: string; blocks: object[] } {
  const { body, status, notify } = message;
  const parts: { type: string; elements: object[] }[] = [];
  const runs = runsOf(body);
  for (const [index, run] of runs.entries()) {
    if (run.type === "block") {
      parts.push({ type: "rich_text_preformatted", elements: [{ type: "text", text: run.text }] });
      continue;
    }
    // A block brings its own line breaks.
    let { text } = run;
    if (runs[index - 1]?.type === "block") text = text.replace(/^\n+/, "");
    if (runs[index + 1]?.type === "block") text = text.replace(/(?<!\n)\n+$/, "");
    if (text === "") continue;
    if (parts.at(-1)?.type !== "rich_text_section") parts.push({ type: "rich_text_section", elements: [] });
    parts.at(-1)?.elements.push({ ...run, text });
  }
  if (notify) parts.push({ type: "rich_text_section", elements: [{ type: "user", user_id: notify.id }] });
  return {
    text: escapeText(excerpt(plainOf(message), NOTIFICATION_LENGTH)),
    blocks: [
      ...(parts.length > 0 ? [{ type: "rich_text", elements: parts }] : []),
      ...(status ? [{ type: "context", elements: [{ type: "plain_text", text: status, emoji: false }] }] : []),
      ...buttonsOf(message),
    ],
  };
}

/**
 * The fallback for when Slack rejects the rich text. Slack hides `text` if there are any blocks, so a message with
 * buttons repeats its text in blocks.
 */
export function asPlainText(message: Outgoing): { text: string; blocks: object[] } {
  const buttons = buttonsOf(message);
  const pieces = buttons.length > 0 ? (plainOf(message).match(/.{1,1500}/gsu) ?? []) : [];
  const sections = pieces.map((text) => ({ type: "section", text: { type: "plain_text", text, emoji: false } }));
  return { text: escapeText(plainOf(message)), blocks: [...sections, ...buttons] };
}

export function fits(message: Outgoing): boolean {
  return escapeText(plainOf(message)).length <= MAX_TEXT && JSON.stringify(asBlocks(message).blocks).length <= MAX_JSON;
}

/**
 * The shared printer lays out the lines, with a numbered placeholder for each run of text. The placeholders are then
 * resolved.
 */
function runsOf(body: Outgoing["body"]): Run[] {
  const placed: Run[] = [];
  const place = (run: Run): string => {
    if (run.text === "") return "";
    placed.push(run);
    return `\ue000${placed.length - 1}\ue000`;
  };
  const dialect: Dialect = {
    text: (value) => value.replace(/[^\n]+/g, (text) => place({ type: "text", text })),
    style(kind, inner) {
      for (const [, index] of inner.matchAll(PLACEHOLDER)) {
        const run = placed[Number(index)];
        if (run) run.style = { ...run.style, [STYLES[kind]]: true };
      }
      return inner;
    },
    link: (url, _inner, text) => place({ type: "link", url, text }),
    code: (text) => place({ type: "text", text, style: { code: true } }),
    codeBlock: (text) => place({ type: "block", text }),
    quote: (inner) => inner.replace(/^/gm, "▎"),
  };
  const runs: Run[] = [];
  for (const [index, piece] of printBlocks(body, dialect).split(PLACEHOLDER).entries()) {
    // `split` puts each captured number at an odd index.
    const resolved = index % 2 === 1 ? placed[Number(piece)] : undefined;
    const run: Run = resolved ?? { type: "text", text: piece };
    const last = runs.at(-1);
    if (last?.type === "text" && run.type === "text" && !last.style && !run.style) last.text += run.text;
    else if (run.text !== "") runs.push(run);
  }
  return runs;
}

function buttonsOf({ buttons }: Outgoing): object[] {
  return buttons
    .filter((row) => row.length > 0)
    .map((row) => ({
      type: "actions",
      elements: row.map(({ id, label, stance }, index) => ({
        type: "button",
        action_id: String(index),
        value: id,
        style: stance && BUTTON_STYLES[stance],
        text: { type: "plain_text", text: label, emoji: false },
      })),
    }));
}

function plainOf(message: Outgoing): string {
  return printMessage(message, PLAIN, (status) => status);
}

function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
