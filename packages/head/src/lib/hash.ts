import { createHash } from "node:crypto";

/** 22 characters that stand for a value, and fit wherever a platform wants a short id. */
export function fingerprint(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("base64url").slice(0, 22);
}

export const CODE_LENGTH = 5;

/** What a person types for a button, where a platform has none. */
export function shortCode(id: string): string {
  const hex = createHash("sha256").update(id).digest("hex");
  // It begins with a letter, so that `#12345` is still an issue's number.
  return `${/[a-f]/.exec(hex.slice(CODE_LENGTH))?.[0] ?? "a"}${hex.slice(0, CODE_LENGTH - 1)}`;
}
