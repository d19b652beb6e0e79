import { commandRef } from "../lib/invocation.ts";

export const HELP = commandRef<"command">("help");
