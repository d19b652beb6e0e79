const KEPT_CHARACTERS = 8000;

/** Keeps the start and the end of a long text, where commands usually print what they did and the result. */
export function clip(text: string, limit: number = KEPT_CHARACTERS, wholeLength: number = text.length): string {
  if (text.length <= limit) return text;
  const start = text.slice(0, limit / 2).replace(/[\uD800-\uDBFF]$/, "");
  const end = text.slice(-limit / 2).replace(/^[\uDC00-\uDFFF]/, "");
  return `${start}\n… ${wholeLength - start.length - end.length} characters left out …\n${end}`;
}

export function clipStrings(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value, (_key, item: unknown) => (typeof item === "string" ? clip(item) : item)));
}

const SUMMARY_LENGTH = 200;

/** A one-line summary of a tool call or a conversation. A path inside `cwd` is made relative. */
export function summarize(text: string, cwd: string): string {
  const short = text.startsWith(`${cwd}/`) ? text.slice(cwd.length + 1) : text;
  return [...short.slice(0, 2 * SUMMARY_LENGTH).replace(/\s+/g, " ")].slice(0, SUMMARY_LENGTH).join("");
}
