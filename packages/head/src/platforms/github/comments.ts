import * as z from "zod";
import type { Incoming } from "../../chat/adapter.ts";
import { CODE_LENGTH } from "../../lib/hash.ts";
import { Account } from "./api.ts";
import { keyOf } from "./format.ts";
import { findInOwnWords } from "./own-words.ts";

const ANSWER = new RegExp(`^#([a-f][0-9a-f]{${CODE_LENGTH - 1}})(?![\\w-])[:.,]?\\s*(.*)$`, "is");

/** On an issue or a pull request, or on a line of the latter's diff. Webhooks and lists give the same. */
export const Comment = z.object({
  id: z.number(),
  body: z
    .string()
    .nullish()
    .transform((body) => body ?? ""),
  /** Null for an account that has been deleted. */
  user: Account.nullable(),
  created_at: z.string(),
  updated_at: z.string(),
  issue_url: z.string().optional(),
  pull_request_url: z.string().optional(),
  path: z.string().optional(),
  line: z.number().nullish(),
});
export type Comment = z.infer<typeof Comment>;

export function chatOf(repository: string, { issue_url, pull_request_url }: Comment): string {
  return `${repository}#${(issue_url ?? pull_request_url)?.split("/").at(-1)}`;
}

/** Without what a reader of the page cannot see. */
export function visible(body: string): string {
  return body
    .replace(/<!--[\s\S]*?(?:-->|$)/g, "")
    .replaceAll("\r\n", "\n")
    .trim();
}

/** Returns nothing unless it mentions the bot in its author's own words: not in a quote, and not in code. */
export function readComment({ body, path, line }: Comment, bot: string): Incoming["content"] | undefined {
  const source = visible(body);
  if (keyOf(body) || !mentionOf(bot).test(source)) return undefined;
  const at = findInOwnWords(source, mentionOf(bot));
  if (at === undefined) return undefined;
  const before = source.slice(0, at);
  const after = source.slice(at + bot.length + 1).replace(/^[:,]?\s*/, "");
  const isFirstWord = before.replace(/^ *>.*$/gm, "").trim() === "";
  const [, buttonId, words] = (isFirstWord && ANSWER.exec(after)) || [];
  if (buttonId) return { kind: "button", buttonId: buttonId.toLowerCase(), text: words || undefined };
  if (isFirstWord && after.startsWith("/")) return { kind: "text", text: after };
  const place = path
    ? `\n\n(On ${JSON.stringify(path)}${line ? `, line ${line}` : ""}, in the pull request's diff.)`
    : "";
  return { kind: "text", literal: true, text: (`${before}${after}`.trim() || "Please look into this.") + place };
}

export function mentionOf(bot: string): RegExp {
  return new RegExp(`(?<![\\w@/\`])@${bot}(?![\\w/-])`, "i");
}
