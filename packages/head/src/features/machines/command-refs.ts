import { commandRef } from "../../lib/invocation.ts";

export const HEALTH = commandRef<"machine">("health");
export const MONITOR = commandRef<"machine">("monitor");
export const ADD_MACHINE = commandRef<"name" | "host" | "user" | "from-ssh">("add-machine");
/** `sessions` is the number of sessions that the person has agreed to destroy. Only the button sets it. */
export const REMOVE_MACHINE = commandRef<"name" | "sessions">("remove-machine");
export const RECOVER = commandRef<"machine" | "confirmed">("recover");
