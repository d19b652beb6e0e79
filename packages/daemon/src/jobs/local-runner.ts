import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { RpcError } from "@farhand/protocol";
import { findMarked, identify, isRunning } from "../host/process-table.ts";
import { signal } from "../host/reaper.ts";
import type { JobFiles } from "./job-files.ts";
import { readGpus } from "./nvidia.ts";
import { type EnvironmentOf, endingOf, type Runner } from "./runner.ts";

/** Workers, as of `torchrun`, leave the job's process group, but they inherit this. */
const JOB_VARIABLE = "FARHAND_JOB";
/** Time to save a checkpoint. */
const KILL_GRACE_MS = 10_000;
const GPU_POLL_MS = 10_000;

/** Which job has been given each GPU. */
export function heldGpus(jobs: readonly JobFiles[]): Map<number, string> {
  const running = jobs.map(({ record }) => record).filter(({ state }) => state === "running");
  return new Map(running.flatMap(({ gpus, name }) => gpus.map((index) => [index, name] as const)));
}

const gpusWanted = ({ record }: JobFiles): number => Number(record.request.gpus ?? 0);

/** Runs jobs on this machine, in sessions of their own. Those that want GPUs get them in their order. */
export class LocalRunner implements Runner {
  private nextGpuLook = 0;

  constructor(
    private readonly environmentOf: EnvironmentOf,
    private readonly onExit: () => void,
  ) {}

  async accept(job: JobFiles): Promise<void> {
    const { partition, time, sbatch } = job.record.request;
    const wanted = gpusWanted(job);
    if (partition || time || sbatch.length > 0 || Number.isNaN(wanted)) {
      const next = "Leave that out, or set the machine's `scheduler: slurm`.";
      throw new RpcError("job_refused", "A partition, a time limit and a type of GPU are for Slurm.", next);
    }
    if (wanted === 0) return;
    const { gpus, problem } = await readGpus(await this.environmentOf(job.record), new Map());
    const usable = gpus.filter(({ unusable }) => !unusable).length;
    this.nextGpuLook = 0;
    if (usable >= wanted) return;
    const message = problem
      ? `Cannot see the GPUs: ${problem}.`
      : `The job wants ${wanted}, and this machine has ${usable} GPUs to give.`;
    throw new RpcError("job_refused", message, "/gpus shows them. Without `--gpus`, a job starts at once.");
  }

  async advance(jobs: readonly JobFiles[]): Promise<void> {
    for (const job of jobs) if (job.record.state === "running") await this.watch(job);
    const waiting = jobs.filter(({ record }) => record.state === "waiting");
    for (const job of waiting) if (gpusWanted(job) === 0) await this.launch(job, []);
    const line = waiting.filter((job) => gpusWanted(job) > 0);
    if (!line[0] || performance.now() < this.nextGpuLook) return;
    const { gpus, problem } = await readGpus(await this.environmentOf(line[0].record), heldGpus(jobs));
    this.nextGpuLook = performance.now() + GPU_POLL_MS;
    // Numbers suit more programs, but CUDA skips a card that is split or broken, and then counts differently.
    const byUuid = problem !== undefined || gpus.some(({ unusable }) => unusable === "mig");
    const free = gpus
      .filter(({ isFree }) => isFree)
      .map(({ index, uuid }) => ({ index, name: byUuid ? uuid : `${index}` }));
    // Nobody overtakes, or small jobs could keep a large one waiting for ever.
    let first: JobFiles | undefined;
    for (const job of line) {
      const wanted = gpusWanted(job);
      if (!first && wanted <= free.length) await this.launch(job, free.splice(0, wanted));
      else {
        const want = wanted === 1 ? "for a free GPU" : `for ${wanted} GPUs; ${free.length} free`;
        job.note({ reason: first ? `behind ${first.record.name}` : (problem ?? want) });
        first ??= job;
      }
    }
  }

  async kill(job: JobFiles): Promise<void> {
    this.nextGpuLook = 0;
    if (job.record.state === "waiting") job.note(endingOf(job, ""));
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
    // Also when its script alone was killed, or a daemon crashed as it started it, the work may go on.
    const left = await processesOf(job);
    if (killedAt && Date.now() - killedAt > KILL_GRACE_MS) for (const pid of left) signal(pid, "SIGKILL");
    if (left.length > 0 && (killedAt || !job.exit())) return;
    const ending = endingOf(job, "the machine restarted, or all its processes were killed");
    const leftovers = left.length > 0 && `it left processes running; /kill ${job.record.name} ends them`;
    job.note({ ...ending, reason: [ending.reason, leftovers].filter(Boolean).join("; ") || undefined });
    this.nextGpuLook = 0;
  }

  private async launch(job: JobFiles, given: { index: number; name: string }[]): Promise<void> {
    const gpus = given.map(({ index }) => index);
    const { jobId, cwd } = job.record;
    // CUDA numbers them by speed unless told otherwise, and nvidia-smi by their place on the bus.
    const cuda = gpus.length > 0 && {
      CUDA_VISIBLE_DEVICES: given.map(({ name }) => name).join(),
      CUDA_DEVICE_ORDER: "PCI_BUS_ID",
    };
    const env = { ...(await this.environmentOf(job.record)), ...cuda, [JOB_VARIABLE]: jobId };
    const place = gpus.length > 0 ? `GPU ${gpus.join(", ")}` : undefined;
    // Saved first, so that no crash can start it twice.
    job.commit({ state: "running", startedAt: Date.now(), reason: undefined, gpus, place });
    try {
      if (!fs.existsSync(cwd)) throw new Error(`the folder ${cwd} is gone`);
      const log = fs.openSync(job.log, "a", 0o600);
      const child = spawn("/bin/sh", [job.script], { cwd, env, detached: true, stdio: ["ignore", log, log] });
      child.once("exit", this.onExit).unref();
      await once(child, "spawn").finally(() => fs.closeSync(log));
      job.note({ process: identify(child.pid ?? 0) });
    } catch (error) {
      job.note({
        state: "failed",
        reason: error instanceof Error ? error.message : String(error),
        endedAt: Date.now(),
      });
    }
  }
}

/** A negative number is the whole process group, which also holds what has cleared its environment. */
async function processesOf({ record }: JobFiles): Promise<number[]> {
  const marked = await findMarked(`${JOB_VARIABLE}=${record.jobId}`);
  const leader = record.process && isRunning(record.process) ? [-record.process.pid] : [];
  return [...new Set([...leader, ...marked.map(({ pid }) => pid)])];
}
