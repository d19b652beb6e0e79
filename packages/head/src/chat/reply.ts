import { withoutLogin } from "@farhand/protocol";
import type { Code, InlineCode, Paragraph, PhrasingContent, RootContent, Strong } from "mdast";
import type { Action } from "../lib/invocation.ts";
import { haveSameItems, inChunks } from "../lib/lists.ts";
import type { OutgoingFile } from "./adapter.ts";

/** Something to say in a chat, of any length and for any platform. */
export interface Reply {
  readonly body: readonly RootContent[];
  readonly status?: string;
  /** Rows of buttons. */
  readonly actions?: readonly (readonly Action[])[];
  /** It will change again soon. */
  readonly live?: boolean;
  readonly isError?: boolean;
  /** Work waits until one of its buttons is pressed. */
  readonly asks?: boolean;
  /** The id of the session whose chat the client should open, where each session has one. */
  readonly opens?: string;
  readonly file?: OutgoingFile;
  /** The person to mention, so that they get a notification. The id is `platform:id`. */
  readonly notify?: { readonly id: string; readonly name: string };
  /** The Markdown behind the body, for the file that a long reply comes as. */
  readonly source?: string;
  /** It holds no tool output and no details of a machine, so it may be sent to a public chat. */
  readonly isPublic?: boolean;
}

/** A string is always plain text, whatever it holds. */
export type Inline = string | PhrasingContent | false | undefined;

export function paragraph(...parts: Inline[]): Paragraph {
  const children = parts.flatMap((part): PhrasingContent[] => {
    if (!part) return [];
    return [typeof part === "string" ? { type: "text", value: part } : part];
  });
  return { type: "paragraph", children };
}

/** A paragraph with one line for each row. */
export function lines(rows: readonly (readonly Inline[])[]): Paragraph {
  return paragraph(...rows.flatMap((row, index) => [index > 0 && "\n", ...row]));
}

export function bold(value: string): Strong {
  return { type: "strong", children: [{ type: "text", value }] };
}

export function code(value: string): InlineCode {
  return { type: "inlineCode", value };
}

export function codeBlock(value: string, lang?: string): Code {
  return { type: "code", value, lang };
}

/** Farhand's own words, in which text between backticks is something to type. */
export function advice(text: string): Paragraph {
  return paragraph(...text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? code(piece) : piece)));
}

export function say(...parts: Inline[]): Reply {
  return { body: [paragraph(...parts)] };
}

/** Renders an error: what happened, and then what to do. */
export function failure({ message, next }: { message: string; next?: string }, actions: readonly Action[] = []): Reply {
  const body = [paragraph(`⚠️ ${withoutLogin(message)}`), ...(next ? [advice(withoutLogin(next))] : [])];
  return { body, actions: inRows(actions, 1), isError: true };
}

/** A line that shows the current step of slow work, until the result replaces it. */
export function progressLine(step: string): Reply {
  return { body: [], status: `⏳ ${step}`, live: true };
}

export function inRows(actions: readonly Action[], perRow: number): Action[][] {
  return inChunks(actions, perRow);
}

/** Spells out the characters that could hide part of a text, move a terminal's cursor or turn the text around. */
export function showHidden(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

const SHOWN_FIELDS = new Set(["value", "url", "lang", "status", "label"]);

/** Applies `change` to all visible text. Unchanged nodes are shared with the original, which may be megabytes long. */
export function mapText<Shown extends Reply | RootContent>(shown: Shown, change: (text: string) => string): Shown {
  const map = (value: unknown, field: string): unknown => {
    if (typeof value === "string") return SHOWN_FIELDS.has(field) ? change(value) : value;
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) {
      const items = value.map((item) => map(item, ""));
      return haveSameItems(items, value) ? value : items;
    }
    let fields = value as Record<string, unknown>;
    for (const key of Object.keys(fields)) {
      const mapped = map(fields[key], key);
      if (mapped !== fields[key]) fields = { ...fields, [key]: mapped };
    }
    return fields;
  };
  return map(shown, "") as Shown;
}
