import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { type AgentSettings, type GpuReport, hasEnded, type Job, type JobRequest, RpcError } from "@farhand/protocol";
import type { Logger } from "pino";
import type { AgentCatalog } from "../agents/catalog.ts";
import { makePrivateFolder } from "../host/files.ts";
import type { Environment } from "../host/login-environment.ts";
import { Mutex } from "../host/mutex.ts";
import type { Journal } from "../journal/journal.ts";
import type { Session } from "../sessions/session.ts";
import type { Sessions } from "../sessions/sessions.ts";
import type { JobExecutor } from "./executor.ts";
import { JobFiles, type JobRecord } from "./job-files.ts";
import { assignedGpus, LocalExecutor } from "./local-executor.ts";
import { readGpus } from "./nvidia.ts";
import { readPartitions } from "./partitions.ts";
import { nameFor, toJob, wakeUpPrompt } from "./report.ts";
import { SlurmExecutor } from "./slurm-executor.ts";

const TICK_MS = 2000;
const MAX_LIVE_JOBS = 100;
const RETENTION_MS = 30 * 24 * 60 * 60 * 1000;
/** A power cut can lose the journal's last lines, so a new daemon publishes again the jobs that ended this recently. */
const REPUBLISH_MS = 7 * 24 * 60 * 60 * 1000;
// New output is published often at first, when a mistake would show, and less often as the job gets older.
const MAX_OUTPUT_INTERVAL_MS = 30_000;
const IDLE_INTERVAL_MS = 5 * 60 * 1000;

interface JobServices {
  readonly sessions: Sessions;
  readonly journal: Journal;
  readonly catalog: AgentCatalog;
  readonly log: Logger;
}

/** Overrides for the settings and folder that a job would otherwise take from its session. */
export interface JobOptions {
  readonly settings?: AgentSettings;
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  readonly shell?: string;
  /** An idempotency key: repeating a call with the same id starts no second job. */
  readonly jobId?: string;
}

/** The jobs of this machine. Publishes their state to the journal, and wakes agents when they end. */
export class Jobs {
  private readonly byId = new Map<string, JobFiles>();
  private readonly published = new Map<string, { record: JobRecord; logBytes: number | undefined; at: number }>();
  /** Names that are assigned to jobs that have not been accepted yet. */
  private readonly reserved = new Set<string>();
  private readonly starting = new Map<string, Promise<Job>>();
  private readonly executors: Record<AgentSettings["scheduler"], JobExecutor>;
  /** Serialises every change to a job, so that no GPU is assigned twice. */
  private readonly mutex = new Mutex();
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly folder: string,
    private readonly services: JobServices,
  ) {
    const environmentOf = (record: JobRecord): Promise<Environment> => this.environmentOf(record);
    this.executors = {
      none: new LocalExecutor(environmentOf, () => {
        void this.tick();
      }),
      slurm: new SlurmExecutor(environmentOf),
    };
  }

  /** Loads the jobs of an earlier daemon. An unreadable job is skipped and left on disk. */
  load(): void {
    makePrivateFolder(this.folder);
    const found = fs.readdirSync(this.folder).flatMap((id) => {
      try {
        return JobFiles.load(join(this.folder, id)) ?? [];
      } catch (err) {
        this.services.log.error({ err, jobId: id }, "cannot load a job");
        return [];
      }
    });
    for (const job of found.sort((a, b) => a.record.createdAt - b.record.createdAt)) {
      this.byId.set(job.record.jobId, job);
      const { record } = job;
      if (Date.now() - (record.endedAt ?? Date.now()) > REPUBLISH_MS) {
        this.published.set(record.jobId, { record, logBytes: 0, at: 0 });
      }
    }
  }

  all(): JobFiles[] {
    return [...this.byId.values()];
  }

  /** The jobs whose end has not been published to the journal yet. */
  get openIds(): string[] {
    return [...this.byId.keys()].filter((id) => !hasEnded(this.published.get(id)?.record ?? { state: "running" }));
  }

  get(idOrName: string): JobFiles {
    const job = this.byId.get(idOrName) ?? this.all().find(({ record }) => record.name === idOrName.toLowerCase());
    if (job) return job;
    throw new RpcError(
      "job_not_found",
      "This machine does not have that job.",
      "Jobs are kept for 30 days after they end.",
    );
  }

  async start(session: Session, request: JobRequest, options: JobOptions): Promise<Job> {
    const { jobId = randomUUID() } = options;
    const earlier = this.byId.get(jobId);
    if (earlier) return toJob(earlier);
    const starting = this.starting.get(jobId) ?? this.accept(session, request, { ...options, jobId });
    this.starting.set(jobId, starting);
    return starting.finally(() => this.starting.delete(jobId));
  }

  private async accept(session: Session, request: JobRequest, options: JobOptions & { jobId: string }): Promise<Job> {
    const { jobId, settings = session.state.settings, cwd = session.state.path, env = {} } = options;
    const shell = options.shell ?? ((await this.services.catalog.environmentFor(settings)).SHELL || "/bin/sh");
    if (this.all().filter(({ record }) => !hasEnded(record)).length >= MAX_LIVE_JOBS) {
      throw new RpcError(
        "job_refused",
        `This machine already has ${MAX_LIVE_JOBS} jobs running or waiting, which is the limit.`,
        "Wait for one to end, or stop one.",
      );
    }
    if (Number(request.gpus) !== 0 && request.gpus && /\bCUDA_VISIBLE_DEVICES=/.test(request.command)) {
      throw new RpcError(
        "job_refused",
        "The command sets CUDA_VISIBLE_DEVICES, so it would not use the GPUs that `--gpus` reserves.",
        "Remove either CUDA_VISIBLE_DEVICES or `--gpus`.",
      );
    }
    if (!fs.existsSync(cwd)) {
      throw new RpcError("path_not_found", `The folder ${cwd} no longer exists.`, "Restore it and try again.");
    }
    const taken = new Set([...this.reserved, ...this.all().map(({ record }) => record.name)]);
    const name = nameFor(request.command, taken, request.name);
    const record: JobRecord = {
      format: 1,
      jobId,
      sessionId: session.state.id,
      name,
      request,
      cwd,
      settings,
      env,
      gpus: [],
      state: "waiting",
      wakeUp: request.wake ? "yes" : "no",
      createdAt: Date.now(),
    };
    this.reserved.add(name);
    try {
      const job = JobFiles.create(join(this.folder, jobId), record, shell);
      await this.executors[settings.scheduler].accept(job);
      this.byId.set(jobId, job);
      // Wait long enough to report the job as running, but do not let a hung nvidia-smi block the caller.
      await Promise.race([this.tick(), new Promise((resolve) => setTimeout(resolve, TICK_MS))]);
      return toJob(job);
    } catch (error) {
      if (!this.byId.has(jobId)) fs.rmSync(join(this.folder, jobId), { recursive: true, force: true });
      throw error;
    } finally {
      this.reserved.delete(name);
    }
  }

  /** Returns false if the job had no process left to kill. */
  kill(job: JobFiles): Promise<boolean> {
    return this.mutex.run(async () => {
      const { killedAt, wakeUp, settings } = job.record;
      if (hasEnded(job.record)) return this.executors[settings.scheduler].killLeftovers(job);
      job.update({ killedAt: killedAt ?? Date.now(), wakeUp: "no" });
      await this.executors[settings.scheduler].kill(job).catch((error: unknown) => {
        job.update({ killedAt, wakeUp });
        throw error;
      });
      void this.tick();
      return true;
    });
  }

  async gpus(settings: AgentSettings): Promise<GpuReport> {
    const env = await this.services.catalog.environmentFor(settings);
    return settings.scheduler === "slurm" ? readPartitions(env) : readGpus(env, assignedGpus(this.all()));
  }

  /** Updates every job, and schedules the next tick while any job is unfinished, unsaved or has a wake-up to send. */
  tick(): Promise<void> {
    return this.mutex.run(async () => {
      clearTimeout(this.timer);
      if (this.closed) return;
      const logError = (err: unknown): void => this.services.log.error({ err }, "cannot update a job yet");
      for (const [scheduler, runner] of Object.entries(this.executors)) {
        const live = this.all().filter(({ record }) => !hasEnded(record) && record.settings.scheduler === scheduler);
        await runner.advance(live).catch(logError);
      }
      for (const job of this.closed ? [] : this.all()) {
        try {
          this.publishAndWake(job);
        } catch (error) {
          logError(error);
        }
      }
      if (this.all().some(({ record, isUnsaved }) => !hasEnded(record) || needsWakeUp(record) || isUnsaved)) {
        this.timer = setTimeout(() => {
          void this.tick();
        }, TICK_MS);
      }
    });
  }

  prune(): void {
    for (const job of this.all().filter(({ record }) => Date.now() - (record.endedAt ?? Date.now()) > RETENTION_MS)) {
      job.remove();
      for (const map of [this.byId, this.published]) map.delete(job.record.jobId);
    }
  }

  /** Stops the polling. The jobs keep running. */
  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  private publishAndWake(job: JobFiles): void {
    const { jobId, sessionId } = job.record;
    if (job.isUnsaved) job.update({});
    const session = this.services.sessions.find(sessionId);
    if (needsWakeUp(job.record) && !session?.mayBeWokenBy(jobId)) job.update({ wakeUp: session ? "held" : "no" });
    this.publish(job);
    if (!needsWakeUp(job.record)) return;
    // The session ignores a duplicate message, so a crash between these two lines does not wake the agent twice.
    session?.wake(jobId, wakeUpPrompt(job));
    job.update({ hasWoken: true });
  }

  private publish(job: JobFiles): void {
    const { record } = job;
    const last = this.published.get(record.jobId);
    if (last && hasEnded(last.record)) return;
    const now = performance.now();
    const logBytes = job.logStat()?.size;
    const ageMs = record.startedAt === undefined ? 0 : Math.abs(Date.now() - record.startedAt);
    const intervalMs = logBytes === last?.logBytes ? IDLE_INTERVAL_MS : Math.min(ageMs / 5, MAX_OUTPUT_INTERVAL_MS);
    if (last?.record === record && now - last.at < intervalMs) return;
    this.services.journal.append(record.sessionId, record.jobId, { type: "job", job: toJob(job) });
    this.published.set(record.jobId, { record, logBytes, at: now });
  }

  private async environmentOf({ settings, sessionId, env }: JobRecord): Promise<Environment> {
    // The relay's proxy listens on this machine's loopback, which a compute node cannot reach.
    const own = await this.services.catalog.environmentFor(
      settings.scheduler === "slurm" ? { ...settings, relay: [] } : settings,
    );
    // Without PYTHONUNBUFFERED, Python holds its output back until it has several kilobytes.
    return { PYTHONUNBUFFERED: "1", ...own, ...env, ...this.services.sessions.find(sessionId)?.toolVariables };
  }
}

function needsWakeUp(record: JobRecord): boolean {
  return hasEnded(record) && record.wakeUp === "yes" && !record.hasWoken;
}
