import { commandRef } from "../../lib/invocation.ts";

export const COST = commandRef("cost");
