import { commandRef } from "../../lib/invocation.ts";

export const PAIR = commandRef<"code">("pair");
export const UNPAIR = commandRef<"user">("unpair");
