import type { Outgoing } from "../../chat/adapter.ts";
import { type Dialect, PLAIN, printBlocks, printMessage } from "../../chat/markdown/print.ts";
import { excerpt } from "../../lib/format.ts";

/** An edit takes no longer a text, and a message may have to go as text alone. */
const MAX_TEXT = 4000;
/** Slack names no limit, and refuses blocks of about 13,000 characters. */
const MAX_JSON = 12_000;
const NOTIFICATION_LENGTH = 150;
const STYLES = { strong: "bold", emphasis: "italic", delete: "strike" } as const;
const STANCES = { accept: "primary", decline: "danger" } as const;
const PLACE = /\ue000(\d+)\ue000/g;

interface Run {
  type: "text" | "link" | "block";
  text: string;
  url?: string;
  style?: Record<string, true>;
}

/** As rich text, in which words are only ever words: nothing needs escaping, and nothing can become a mention. */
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
    if (text !== "" && parts.at(-1)?.type !== "rich_text_section") {
      parts.push({ type: "rich_text_section", elements: [] });
    }
    if (text !== "") parts.at(-1)?.elements.push({ ...run, text });
  }
  if (notify) parts.push({ type: "rich_text_section", elements: [{ type: "user", user_id: notify.id }] });
  return {
    text: escaped(excerpt(plainOf(message), NOTIFICATION_LENGTH)),
    blocks: [
      ...(parts.length > 0 ? [{ type: "rich_text", elements: parts }] : []),
      ...(status ? [{ type: "context", elements: [{ type: "plain_text", text: status, emoji: false }] }] : []),
      ...buttonsOf(message),
    ],
  };
}

/** For when Slack refuses the rich text. Beside any block the text would be hidden, so with buttons it is in blocks too. */
export function asPlainText(message: Outgoing): { text: string; blocks: object[] } {
  const buttons = buttonsOf(message);
  const pieces = buttons.length > 0 ? (plainOf(message).match(/.{1,1500}/gsu) ?? []) : [];
  const sections = pieces.map((text) => ({ type: "section", text: { type: "plain_text", text, emoji: false } }));
  return { text: escaped(plainOf(message)), blocks: [...sections, ...buttons] };
}

export function fits(message: Outgoing): boolean {
  return escaped(plainOf(message)).length <= MAX_TEXT && JSON.stringify(asBlocks(message).blocks).length <= MAX_JSON;
}

/** The common printer lays the lines out, with a numbered place for each run of text. */
function runsOf(body: Outgoing["body"]): Run[] {
  const placed: Run[] = [];
  const place = (run: Run): string => (run.text === "" ? "" : `\ue000${placed.push(run) - 1}\ue000`);
  const dialect: Dialect = {
    text: (value) => value.replace(/[^\n]+/g, (text) => place({ type: "text", text })),
    style(kind, inner) {
      for (const [, index] of inner.matchAll(PLACE)) {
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
  for (const [index, piece] of printBlocks(body, dialect).split(PLACE).entries()) {
    const run: Run = (index % 2 === 1 && placed[Number(piece)]) || { type: "text", text: piece };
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
        style: stance && STANCES[stance],
        text: { type: "plain_text", text: label, emoji: false },
      })),
    }));
}

function plainOf(message: Outgoing): string {
  return printMessage(message, PLAIN, (status) => status);
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
