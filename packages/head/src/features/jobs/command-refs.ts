import { commandRef } from "../../lib/invocation.ts";

export const RUN = commandRef<"command" | "gpus" | "wake" | "name" | "partition" | "time" | "sbatch">("run");
export const JOBS = commandRef<"page">("jobs");

// In these, `job` is an id or a name. Buttons pass the id.
export const LOGS = commandRef<"job">("logs");
export const KILL = commandRef<"job">("kill");
export const KILL_ASKING = commandRef<"job">("kill-asking");
export const LOOK_INTO = commandRef<"job">("look-into");

export const GPUS = commandRef<"machine">("gpus");
/** `free` is JSON: the number of free GPUs by machine. */
export const WATCH_GPUS = commandRef<"free" | "stop">("watch-gpus");
/** A timer runs it, and adds its own id as `timer`. `until` is when the watch ends, in milliseconds since 1970. */
export const CHECK_GPUS = commandRef<"free" | "until" | "timer">("check-gpus");
