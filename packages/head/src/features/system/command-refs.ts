import { commandRef } from "../../lib/invocation.ts";

export const RESTART = commandRef("restart");
export const UPDATE = commandRef("update");
