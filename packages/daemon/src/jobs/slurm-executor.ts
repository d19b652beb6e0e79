import { type Job, RpcError } from "@farhand/protocol";
import { type EnvironmentOf, finalStateOf, type JobExecutor } from "./executor.ts";
import type { JobFiles, JobRecord } from "./job-files.ts";
import { type ProgramResult, queryProgram } from "./query.ts";

const TIMEOUT_MS = 20_000;
// The Slurm controller serves a whole cluster, so polling backs off while nothing changes.
const FIRST_POLL_MS = 2000;
const MAX_POLL_MS = 60_000;
/**
 * How long a job may be unknown to Slurm. A submission that timed out may still arrive, and a shared file system may
 * show a file late.
 */
const MISSING_GRACE_MS = 90_000;

/** A busy controller gives these errors, and may still accept the job. */
const CONTROLLER_TIMEOUT = /Socket timed out|Zero Bytes/i;
/** With these sbatch options, the result is not a single job on this cluster that runs Farhand's script. */
const UNSUPPORTED_OPTION = /^(-[aMW]|--(array|clusters?|wait|wrap|test-only)(=|$))/;
/** The user's default filters for squeue and scancel would hide jobs. */
const FILTER_VARIABLES = /^(SQUEUE|SCANCEL)_/;

const WAITING = /^(PENDING|CONFIGURING|REQUEUE|RESV_DEL_HOLD|SPECIAL_EXIT)/;
const FINAL_STATES: Readonly<Record<string, [Job["state"], reason?: string]>> = {
  COMPLETED: ["done"],
  FAILED: ["failed"],
  CANCELLED: ["killed", "cancelled in Slurm"],
  TIMEOUT: ["timeout"],
  DEADLINE: ["timeout"],
  OUT_OF_MEMORY: ["failed", "out of memory"],
  NODE_FAIL: ["failed", "its node failed"],
  BOOT_FAIL: ["failed", "its node did not start"],
  PREEMPTED: ["failed", "preempted"],
};

/** Jobs are looked up by this name, so that a job is found even if sbatch never returned its id. */
const slurmName = ({ name, jobId }: JobRecord): string => `${name}.${jobId.slice(0, 8)}`;

/**
 * Submits jobs to Slurm. It does not need Slurm accounting: once Slurm has forgotten a job, the job's files show how it
 * ended.
 */
export class SlurmExecutor implements JobExecutor {
  private pollMs = FIRST_POLL_MS;
  private polledAt = Number.NEGATIVE_INFINITY;
  private fingerprint = "";
  private readonly missingSince = new WeakMap<JobFiles, number>();

  constructor(private readonly environmentOf: EnvironmentOf) {}

  async accept(job: JobFiles): Promise<void> {
    const { gpus, partition, time, sbatch } = job.record.request;
    const unsupported = sbatch.find((word) => UNSUPPORTED_OPTION.test(word));
    if (unsupported) {
      throw new RpcError(
        "job_refused",
        `Farhand cannot track a job that uses the sbatch option ${unsupported}.`,
        "Start one job for each task.",
      );
    }
    const options = [
      ...(gpus && gpus !== "0" ? [`--gres=gpu:${gpus}`] : []),
      ...(partition ? [`--partition=${partition}`] : []),
      ...(time ? [`--time=${time}`] : []),
      ...sbatch,
      "--parsable",
      `--job-name=${slurmName(job.record)}`,
      "--open-mode=append",
      `--output=${job.log.replaceAll("%", "%%")}`,
    ];
    const { output, failure, problem } = await this.runSlurm(job, "sbatch", [...options, job.script], job.record.cwd);
    if (failure && failure !== "hung" && !CONTROLLER_TIMEOUT.test(problem ?? "")) {
      const next =
        failure === "missing"
          ? "Check that `scheduler: slurm` is correct for this machine."
          : "Use /gpus to see the partitions.";
      throw new RpcError(
        "job_refused",
        `Slurm did not accept the job: ${problem?.replaceAll("sbatch: error: ", "")}`,
        next,
      );
    }
    const slurmId = /^\d+/m.exec(output)?.[0];
    job.update({ place: slurmId && `Slurm job ${slurmId}`, reason: problem });
  }

  async advance(jobs: readonly JobFiles[]): Promise<void> {
    // The jobs' files show cheaply that one has started or ended, which resets the back-off.
    const fingerprint = jobs.map((job) => [job.record.jobId, job.record.killedAt, !job.logStat(), !job.exit()]).join();
    if (fingerprint !== this.fingerprint) this.pollMs = FIRST_POLL_MS;
    this.fingerprint = fingerprint;
    if (!jobs[0] || performance.now() < this.polledAt + this.pollMs) return;
    const names = jobs.map(({ record }) => slurmName(record)).join();
    const { output, problem } = await this.runSlurm(jobs[0], "squeue", [
      "-h",
      "-a",
      "-t",
      "all",
      "-n",
      names,
      "-o",
      "%j|%i|%T|%N|%r",
    ]);
    this.polledAt = performance.now();
    this.pollMs = Math.min(this.pollMs * 1.5, MAX_POLL_MS);
    const rows = output.split("\n").map((line) => line.split("|"));
    for (const job of jobs) {
      const row = rows.find(([name]) => name === slurmName(job.record));
      if (row) await this.applyQueueRow(job, row);
      else if (!problem) this.handleMissing(job);
      else if (Date.now() - (job.exit()?.endedAt ?? Date.now()) > MISSING_GRACE_MS) this.handleMissing(job);
      else job.update({ reason: `last known state; squeue failed: ${problem}` });
    }
  }

  /** Slurm kills leftover processes itself. */
  async killLeftovers(): Promise<boolean> {
    return false;
  }

  async kill(job: JobFiles): Promise<void> {
    const { problem } = await this.runSlurm(job, "scancel", [`--name=${slurmName(job.record)}`]);
    if (problem) {
      throw new RpcError("job_refused", `Slurm did not cancel the job: ${problem}`, "Try again in a moment.");
    }
  }

  private async applyQueueRow(
    job: JobFiles,
    [, slurmId = "", slurmState = "", nodes, why]: readonly string[],
  ): Promise<void> {
    this.missingSince.delete(job);
    const place = `Slurm job ${slurmId}${nodes ? ` on ${nodes}` : ""}`;
    const [state, reason] = FINAL_STATES[slurmState] ?? [];
    const startedAt = job.record.startedAt ?? (job.logStat()?.birthtimeMs || Date.now());
    if (WAITING.test(slurmState)) job.update({ state: "waiting", place, reason: why === "None" ? undefined : why });
    else if (!state) job.update({ state: "running", place, startedAt, reason: undefined });
    else {
      const exit = job.exit();
      const exitCode = exit?.exitCode ?? (slurmState === "FAILED" ? await this.exitCodeOf(job, slurmId) : undefined);
      // A failed job without a log usually means that Slurm could not even open the log file.
      const unseen =
        slurmState === "FAILED" && !job.logStat() ? `its node may not have access to ${job.folder}` : undefined;
      job.update({
        state,
        place,
        exitCode,
        reason: job.record.killedAt ? undefined : (reason ?? unseen),
        startedAt: job.logStat() && startedAt,
        endedAt: exit?.endedAt ?? Date.now(),
      });
    }
  }

  private handleMissing(job: JobFiles): void {
    const since = this.missingSince.get(job) ?? performance.now();
    this.missingSince.set(job, since);
    if (!job.exit() && performance.now() - since < MISSING_GRACE_MS) return;
    const startedAt = job.record.startedAt ?? (job.logStat()?.birthtimeMs || undefined);
    job.update({ startedAt, ...finalStateOf(job, "Slurm no longer lists it") });
  }

  private async exitCodeOf(job: JobFiles, slurmId: string): Promise<number | undefined> {
    const { output } = await this.runSlurm(job, "scontrol", ["show", "job", slurmId]);
    const [, code, signal] = /\bExitCode=(\d+):(\d+)/.exec(output) ?? [];
    return Number(code) || (Number(signal) ? 128 + Number(signal) : undefined);
  }

  private async runSlurm(
    job: JobFiles,
    program: string,
    args: readonly string[],
    cwd?: string,
  ): Promise<ProgramResult> {
    const variables = Object.entries(await this.environmentOf(job.record));
    const env = Object.fromEntries(variables.filter(([name]) => !FILTER_VARIABLES.test(name)));
    return queryProgram(program, args, { env, cwd, timeoutMs: TIMEOUT_MS });
  }
}
