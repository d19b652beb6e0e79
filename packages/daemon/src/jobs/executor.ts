import type { Environment } from "../host/login-environment.ts";
import type { JobFiles, JobRecord } from "./job-files.ts";

export type EnvironmentOf = (job: JobRecord) => Promise<Environment>;

/** Starts and tracks jobs. All state that a new daemon needs is in the jobs' files, not in the executor. */
export interface JobExecutor {
  /** Throws for a job that can never run. */
  accept(job: JobFiles): Promise<void>;
  /**
   * Takes all of this executor's unfinished jobs, oldest first. Starts those that can start, and records those that
   * ended.
   */
  advance(jobs: readonly JobFiles[]): Promise<void>;
  /** Asks the job to stop. Later calls of `advance` finish the work. */
  kill(job: JobFiles): Promise<void>;
  /** Kills the processes that an ended job left running. Returns false if there were none. */
  killLeftovers(job: JobFiles): Promise<boolean>;
}

/** Derives a job's final state from the exit file that its script left. */
export function finalStateOf(job: JobFiles, lostReason: string): Partial<JobRecord> {
  const exit = job.exit();
  const endedAt = exit?.endedAt ?? job.logStat()?.mtimeMs ?? Date.now();
  if (job.record.killedAt) return { ...exit, state: "killed", reason: undefined, endedAt: exit?.endedAt ?? Date.now() };
  if (!exit) return { state: "lost", reason: lostReason, endedAt };
  const reason = { 127: "command not found", 137: "killed, perhaps for lack of memory" }[exit.exitCode];
  return { ...exit, state: exit.exitCode === 0 ? "done" : "failed", reason };
}
