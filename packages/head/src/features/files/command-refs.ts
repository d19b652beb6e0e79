import { commandRef } from "../../lib/invocation.ts";

/** `session` is an id. Only buttons set it. */
export const GET = commandRef<"path" | "session">("get");
export const SHELL = commandRef<"command">("sh");
export const FORWARD_FILES = commandRef<"turn">("forward-files");
