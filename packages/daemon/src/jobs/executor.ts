import type { Environment } from "../host/login-environment.ts";
import type { JobFiles, JobRecord } from "./job-files.ts";

export type EnvironmentOf = (job: JobRecord) => Promise<Environment>;

/** Where jobs run. A runner keeps nothing that a new daemon needs: all of that is in the jobs' files. */
export interface JobExecutor {
  /** Throws for a job that can never run. */
  accept(job: JobFiles): Promise<void>;
  /** Given all its jobs that have not ended, oldest first: starts those that can start, and notes those that ended. */
  advance(jobs: readonly JobFiles[]): Promise<void>;
  /** Asks it to end. `advance` sees it through. */
  kill(job: JobFiles): Promise<void>;
  /** For a job that has ended. False when it left no process behind. */
  killLeftovers(job: JobFiles): Promise<boolean>;
}

/** How a job ended, by what its script left behind. */
export function finalStateOf(job: JobFiles, lostReason: string): Partial<JobRecord> {
  const exit = job.exit();
  const endedAt = exit?.endedAt ?? job.logStat()?.mtimeMs ?? Date.now();
  if (job.record.killedAt) return { ...exit, state: "killed", reason: undefined, endedAt: exit?.endedAt ?? Date.now() };
  if (!exit) return { state: "lost", reason: lostReason, endedAt };
  const reason = { 127: "command not found", 137: "killed, perhaps for lack of memory" }[exit.exitCode];
  return { ...exit, state: exit.exitCode === 0 ? "done" : "failed", reason };
}
