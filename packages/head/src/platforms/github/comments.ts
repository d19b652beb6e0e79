import * as z from "zod";
import type { Incoming } from "../../chat/adapter.ts";
import { CODE_LENGTH } from "../../lib/hash.ts";
import { Account } from "./api.ts";
import { findInProse } from "./find-in-prose.ts";
import { keyOf } from "./format.ts";

/** A typed button code with optional text after it, such as `#c3f91 use the second one`. */
const BUTTON_CODE = new RegExp(`^#([a-f][0-9a-f]{${CODE_LENGTH - 1}})(?![\\w-])[:.,]?\\s*(.*)$`, "is");

/** A comment on an issue, a pull request, or a line of a pull request's diff. Webhooks and lists use the same shape. */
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

/** Removes HTML comments, which a reader of the page cannot see. */
export function visible(body: string): string {
  return body
    .replace(/<!--[\s\S]*?(?:-->|$)/g, "")
    .replaceAll("\r\n", "\n")
    .trim();
}

/** Returns undefined unless the comment mentions the bot outside quotes and code. */
export function readComment({ body, path, line }: Comment, bot: string): Incoming["content"] | undefined {
  const source = visible(body);
  if (keyOf(body) || !mentionOf(bot).test(source)) return undefined;
  const at = findInProse(source, mentionOf(bot));
  if (at === undefined) return undefined;
  const before = source.slice(0, at);
  const after = source.slice(at + bot.length + 1).replace(/^[:,]?\s*/, "");
  const isFirstWord = before.replace(/^ *>.*$/gm, "").trim() === "";
  const answer = isFirstWord ? BUTTON_CODE.exec(after) : null;
  const [, buttonId, words] = answer ?? [];
  if (buttonId) return { kind: "button", buttonId: buttonId.toLowerCase(), text: words || undefined };
  if (isFirstWord && after.startsWith("/")) return { kind: "text", text: after };
  const atLine = line ? `, line ${line}` : "";
  const location = path ? `\n\n(On ${JSON.stringify(path)}${atLine}, in the pull request's diff.)` : "";
  return { kind: "text", literal: true, text: (`${before}${after}`.trim() || "Please look into this.") + location };
}

export function mentionOf(bot: string): RegExp {
  return new RegExp(`(?<![\\w@/\`])@${bot}(?![\\w/-])`, "i");
}
