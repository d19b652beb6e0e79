import * as z from "zod";
import type { ReviewVerdict } from "./workflow.ts";

const WORST_FIRST = ["fail", "warn", "pass"] as const;
const MAX_READ = 100_000;
const MAX_TRIES = 500;
/** A JSON string such as `"a \" }"`, or a brace outside any string. */
const STRING_OR_BRACE = /"(?:[^"\\\n]|\\.)*"|[{}]/g;

/** Models often write a finding as an object, even when asked for a string. */
const Finding = z.union([
  z.string(),
  z.record(z.string(), z.unknown()).transform((fields) =>
    Object.values(fields)
      .map((value) => (typeof value === "string" ? value : JSON.stringify(value)))
      .join(": "),
  ),
]);
const WrittenVerdict = z.object({
  verdict: z.string().trim().toLowerCase().pipe(z.enum(WORST_FIRST)),
  findings: z.union([z.array(Finding), Finding.transform((one) => [one])]).catch([]),
});

export const VERDICT_FORMAT = `End your reply with one JSON object, like this: {"verdict": "…", "findings": ["file:line: what is wrong, and why"]}
The verdict is "pass" (the task is done), "warn" (done, with flaws that can wait) or "fail" (it must be fixed first).`;

/** If there are several verdicts, the worst counts, because the reviewer may quote a pass from the diff. */
export function readVerdict(reply: string): ReviewVerdict | undefined {
  const text = reply.slice(-MAX_READ);
  const found: ReviewVerdict[] = [];
  for (const { index } of [...text.matchAll(/\{\s*"/g)].slice(-MAX_TRIES)) {
    try {
      found.push(WrittenVerdict.parse(JSON.parse(objectAt(text, index))));
    } catch {
      // These braces hold something other than a verdict.
    }
  }
  const worst = WORST_FIRST.flatMap((word) => found.findLast(({ verdict }) => verdict === word) ?? [])[0];
  // A quoted pass must not override a fail whose JSON is broken either.
  return worst?.verdict !== "fail" && /"verdict"\s*:\s*"fail"/i.test(text) ? undefined : worst;
}

function objectAt(text: string, start: number): string {
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(STRING_OR_BRACE)) {
    if (token === "{") depth++;
    else if (token === "}" && --depth === 0) return text.slice(start, start + index + 1);
  }
  return "";
}
