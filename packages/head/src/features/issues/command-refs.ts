import { commandRef } from "../../lib/invocation.ts";

/**
 * The command is defined in `features/pull-requests`. Its reference is here because workflows offer it as a button.
 * `session` is an id. With `tree`, the command refuses files that differ from those that the person has seen.
 */
export const PULL_REQUEST = commandRef<"session" | "tree">("pull-request");
