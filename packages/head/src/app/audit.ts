import { withoutLogin } from "@farhand/protocol";
import type { Actor } from "../db/repositories/inbox.ts";
import type { Args } from "../lib/invocation.ts";
import type { Services } from "./services.ts";

/**
 * Matches the `://user:password@` of a URL. It allows no shell syntax, so that nobody can hide a command by writing it
 * as a login.
 */
const PLAIN_LOGIN = /:\/\/[\w.~%+:=-]+@/g;

/** Does the work, and records in the audit log who asked for it and how it ended. Secrets are masked. */
export function audited<T>(
  { store, actor, chat, redact }: Pick<Services, "store" | "redact"> & { readonly actor: Actor; readonly chat: string },
  action: string,
  given: Args,
  work: () => Promise<T>,
  outcomeOf?: (result: T) => string,
): Promise<T> {
  const masked = Object.entries(given).map(([key, value]) => [
    key,
    value && redact(key === "url" ? withoutLogin(value) : value.replace(PLAIN_LOGIN, "://[login]@")),
  ]);
  return store.audit.around({ sender: actor, chat, action, details: Object.fromEntries(masked) }, work, outcomeOf);
}
