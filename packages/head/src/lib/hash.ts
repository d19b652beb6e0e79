import { createHash } from "node:crypto";

/** A 22-character hash of a JSON value, short enough for any platform's id fields. */
export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64url").slice(0, 22);
}

export const CODE_LENGTH = 5;

/** The code that a person types in place of pressing a button, on a platform without buttons. */
export function shortCode(id: string): string {
  const hex = createHash("sha256").update(id).digest("hex");
  // It begins with a letter, so that `#12345` is still an issue's number.
  return `${/[a-f]/.exec(hex.slice(CODE_LENGTH))?.[0] ?? "a"}${hex.slice(0, CODE_LENGTH - 1)}`;
}
