import { commandRef } from "../../lib/invocation.ts";

export const SCHEDULE = commandRef<"text" | "tz" | "page">("schedule");
/** Timers store this command with `session` (an id) and `text`. The scheduler adds `timer` and `mayHaveRunAt`. */
export const RUN_SCHEDULE = commandRef<"session" | "text" | "timer" | "mayHaveRunAt" | "skip">("run-schedule");
