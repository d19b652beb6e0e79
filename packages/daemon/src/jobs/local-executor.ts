import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { RpcError } from "@farhand/protocol";
import { findByEnvironment, identify, isRunning } from "../host/process-table.ts";
import { signal } from "../host/reaper.ts";
import { type EnvironmentOf, finalStateOf, type JobExecutor } from "./executor.ts";
import type { JobFiles } from "./job-files.ts";
import { readGpus } from "./nvidia.ts";

/** Workers, such as those of `torchrun`, leave the job's process group, but they inherit this variable. */
const JOB_VARIABLE = "FARHAND_JOB";
/** The time between SIGTERM and SIGKILL, in which a job can save a checkpoint. */
const KILL_GRACE_MS = 10_000;
const GPU_POLL_MS = 10_000;

/** The name of the job that holds each GPU, by GPU index. */
export function assignedGpus(jobs: readonly JobFiles[]): Map<number, string> {
  const running = jobs.map(({ record }) => record).filter(({ state }) => state === "running");
  return new Map(running.flatMap(({ gpus, name }) => gpus.map((index) => [index, name] as const)));
}

const requestedGpus = ({ record }: JobFiles): number => Number(record.request.gpus ?? 0);

/**
 * Runs jobs on this machine, each in its own process session. Jobs that need GPUs get them first come, first served.
 */
export class LocalExecutor implements JobExecutor {
  private nextGpuPoll = 0;

  constructor(
    private readonly environmentOf: EnvironmentOf,
    private readonly onExit: () => void,
  ) {}

  async accept(job: JobFiles): Promise<void> {
    const { partition, time, sbatch } = job.record.request;
    const requested = requestedGpus(job);
    if (partition || time || sbatch.length > 0 || Number.isNaN(requested)) {
      const next = "Remove those options, or set `scheduler: slurm` for this machine in the config.";
      throw new RpcError(
        "job_refused",
        "This machine does not use Slurm, so a job cannot have a partition, a time limit, a GPU type or sbatch options.",
        next,
      );
    }
    if (requested === 0) return;
    const { gpus, problem } = await readGpus(await this.environmentOf(job.record), new Map());
    const usable = gpus.filter(({ unusable }) => !unusable).length;
    this.nextGpuPoll = 0;
    if (usable >= requested) return;
    const message = problem ? `Could not read this machine's GPUs: ${problem}.` : describeShortage(requested, usable);
    throw new RpcError("job_refused", message, "Use /gpus to see the GPUs. Without `--gpus`, the job starts at once.");
  }

  async advance(jobs: readonly JobFiles[]): Promise<void> {
    for (const job of jobs) if (job.record.state === "running") await this.watch(job);
    const waiting = jobs.filter(({ record }) => record.state === "waiting");
    for (const job of waiting) if (requestedGpus(job) === 0) await this.launch(job, []);
    const queue = waiting.filter((job) => requestedGpus(job) > 0);
    if (!queue[0] || performance.now() < this.nextGpuPoll) return;
    const { gpus, problem } = await readGpus(await this.environmentOf(queue[0].record), assignedGpus(jobs));
    this.nextGpuPoll = performance.now() + GPU_POLL_MS;
    // More programs accept indexes than UUIDs, but CUDA skips a GPU that is split by MIG or broken, which shifts its
    // indexes.
    const byUuid = problem !== undefined || gpus.some(({ unusable }) => unusable === "mig");
    const free = gpus
      .filter(({ isFree }) => isFree)
      .map(({ index, uuid }) => ({ index, name: byUuid ? uuid : `${index}` }));
    // The queue is strictly in order, or small jobs could keep a large one waiting for ever.
    let first: JobFiles | undefined;
    for (const job of queue) {
      const requested = requestedGpus(job);
      if (!first && requested <= free.length) await this.launch(job, free.splice(0, requested));
      else {
        const want = requested === 1 ? "for a free GPU" : `for ${requested} GPUs; ${free.length} free`;
        job.update({ reason: first ? `behind ${first.record.name}` : (problem ?? want) });
        first ??= job;
      }
    }
  }

  async kill(job: JobFiles): Promise<void> {
    this.nextGpuPoll = 0;
    if (job.record.state === "waiting") job.update(finalStateOf(job, ""));
    else for (const pid of await processesOf(job)) signal(pid, "SIGTERM");
  }

  async killLeftovers(job: JobFiles): Promise<boolean> {
    const left = await processesOf(job);
    for (const pid of left) signal(pid, "SIGKILL");
    return left.length > 0;
  }

  private async watch(job: JobFiles): Promise<void> {
    const { process: script, killedAt } = job.record;
    if (script && !killedAt && isRunning(script)) return;
    // The job's processes may still run if only its script was killed, or if a daemon crashed while starting it.
    const left = await processesOf(job);
    if (killedAt && Date.now() - killedAt > KILL_GRACE_MS) for (const pid of left) signal(pid, "SIGKILL");
    if (left.length > 0 && (killedAt || !job.exit())) return;
    const ending = finalStateOf(job, "the machine restarted, or all its processes were killed");
    const leftovers = left.length > 0 && `it left processes running; use /kill ${job.record.name} to stop them`;
    job.update({ ...ending, reason: [ending.reason, leftovers].filter(Boolean).join("; ") || undefined });
    this.nextGpuPoll = 0;
  }

  private async launch(job: JobFiles, assigned: { index: number; name: string }[]): Promise<void> {
    const gpus = assigned.map(({ index }) => index);
    const { jobId, cwd } = job.record;
    // By default CUDA orders GPUs by speed, while nvidia-smi orders them by PCI bus id.
    const cuda = gpus.length > 0 && {
      CUDA_VISIBLE_DEVICES: assigned.map(({ name }) => name).join(),
      CUDA_DEVICE_ORDER: "PCI_BUS_ID",
    };
    const env = { ...(await this.environmentOf(job.record)), ...cuda, [JOB_VARIABLE]: jobId };
    const place = gpus.length > 0 ? `GPU ${gpus.join(", ")}` : undefined;
    // Saved before the start, so that a crash cannot make the job start twice.
    job.commit({ state: "running", startedAt: Date.now(), reason: undefined, gpus, place });
    try {
      if (!fs.existsSync(cwd)) throw new Error(`the folder ${cwd} no longer exists`);
      const log = fs.openSync(job.log, "a", 0o600);
      const child = spawn("/bin/sh", [job.script], { cwd, env, detached: true, stdio: ["ignore", log, log] });
      child.once("exit", this.onExit).unref();
      await once(child, "spawn").finally(() => fs.closeSync(log));
      job.update({ process: identify(child.pid ?? 0) });
    } catch (error) {
      job.update({
        state: "failed",
        reason: error instanceof Error ? error.message : String(error),
        endedAt: Date.now(),
      });
    }
  }
}

/**
 * Returns pids to signal. A negative one is the whole process group, which also covers processes that cleared their
 * environment.
 */
async function processesOf({ record }: JobFiles): Promise<number[]> {
  const marked = await findByEnvironment(`${JOB_VARIABLE}=${record.jobId}`);
  const leader = record.process && isRunning(record.process) ? [-record.process.pid] : [];
  return [...new Set([...leader, ...marked.map(({ pid }) => pid)])];
}

function describeShortage(requested: number, usable: number): string {
  if (usable === 0) return "This machine has no GPU that jobs can use.";
  return `The job needs ${requested} GPUs, but this machine has only ${usable} that jobs can use.`;
}
