import * as z from "zod";

export const JobRequest = z.object({
  command: z
    .string()
    .regex(/^[^\0]*\S[^\0]*$/, "expected a command")
    .max(100_000),
  name: z
    .string()
    .regex(/^[\p{L}\p{N}][\p{L}\p{N}._-]{0,39}$/u, "expected up to 40 letters, digits and dashes")
    .optional(),
  /** A count, or for Slurm `TYPE:COUNT`. */
  gpus: z
    .string()
    .regex(/^([\w.-]+:)?\d{1,4}$/, "expected a number of GPUs")
    .optional(),
  /** Whether the session's agent is woken when the job ends. */
  wake: z.boolean().default(false),
  // The rest is for Slurm.
  partition: z
    .string()
    .regex(/^[\w.,-]+$/, "expected a partition's name")
    .optional(),
  time: z
    .string()
    .regex(/^(\d+-)?\d+(:\d+){0,2}$/, "expected minutes, H:MM:SS or D-HH")
    .optional(),
  sbatch: z.array(z.string()).default([]),
  /** The user whom the head notifies. The daemon only stores and returns it. */
  startedBy: z.object({ id: z.string(), name: z.string() }).optional(),
});
export type JobRequest = z.infer<typeof JobRequest>;

export const Job = z.object({
  jobId: z.string(),
  sessionId: z.string(),
  name: z.string(),
  command: z.string(),
  state: z.enum(["waiting", "running", "done", "failed", "killed", "timeout", "lost"]),
  /** Why the job is waiting, or why it ended. */
  reason: z.string().optional(),
  exitCode: z.number().optional(),
  /** A description of where the job runs: its GPUs, or its Slurm job and nodes. */
  place: z.string().optional(),
  /** How long the job has run. */
  elapsedMs: z.number().optional(),
  /** The log's path, and its last lines as a terminal would show them. */
  log: z.string(),
  tail: z.string(),
  /** `held` means that the wake-up waits for the user, because there were too many in a row. */
  wakeUp: z.enum(["no", "yes", "held"]),
  startedBy: JobRequest.shape.startedBy,
});
export type Job = z.infer<typeof Job>;

export function hasEnded({ state }: Pick<Job, "state">): boolean {
  return state !== "waiting" && state !== "running";
}

/** Describes a job's state for a user or an agent, as the rest of a sentence that starts with the job's name. */
export function describeJobState({ state, exitCode, reason }: Pick<Job, "state" | "exitCode" | "reason">): string {
  const words = {
    waiting: "is waiting",
    running: "is running",
    done: "finished with exit code 0",
    failed: exitCode === undefined ? "failed" : `failed with exit code ${exitCode}`,
    killed: "was stopped",
    timeout: "ran out of time",
    lost: "has an unknown status",
  }[state];
  return reason ? `${words} (${reason})` : words;
}

const Gpu = z.object({
  index: z.number(),
  uuid: z.string(),
  model: z.string(),
  /** Memory is in MiB. These three fields are absent if the driver does not report them. */
  memoryUsed: z.number().optional(),
  memoryTotal: z.number().optional(),
  load: z.number().optional(),
  /** The accounts with processes on this GPU. */
  users: z.array(z.string()),
  /** The job that holds this GPU. */
  job: z.string().optional(),
  /** Why this GPU is never assigned to a job. */
  unusable: z.enum(["mig", "not_visible"]).optional(),
  isFree: z.boolean(),
});
export type Gpu = z.infer<typeof Gpu>;

const Partition = z.object({
  name: z.string(),
  isDefault: z.boolean(),
  isUp: z.boolean(),
  timeLimit: z.string(),
  models: z.array(z.string()),
  gpus: z.number(),
  freeGpus: z.number(),
  nodes: z.number(),
  idleNodes: z.number(),
});
export type Partition = z.infer<typeof Partition>;

export const GpuReport = z.object({
  gpus: z.array(Gpu),
  partitions: z.array(Partition),
  /** Why some or all GPUs are missing from the report. */
  problem: z.string().optional(),
});
export type GpuReport = z.infer<typeof GpuReport>;
