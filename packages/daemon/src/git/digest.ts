import { createHash } from "node:crypto";

/** A short name that stands for a value. */
export function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}
