import { commandRef } from "../lib/invocation.ts";

export const TRUST_HOST = commandRef<"host" | "key">("trust-host");
