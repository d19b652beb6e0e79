import type { Session } from "../db/repositories/sessions.ts";
import type { Action } from "../lib/invocation.ts";

export function resumeAction({ name }: Pick<Session, "name">): Action {
  return { label: `Resume ${name}`, command: "resume", args: { session: name } };
}
