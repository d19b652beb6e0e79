import { hasEnded, JobRequest } from "@farhand/protocol";
import * as z from "zod";
import { audited } from "../../../app/audit.ts";
import { defineOperation } from "../../../app/operation.ts";
import { forShell } from "../../../app/parse-command.ts";
import { UserError } from "../../../lib/errors.ts";
import { auditedInSession, SessionInput } from "../../../sessions/lookups.ts";
import { queuePrompt } from "../../../sessions/queue-prompt.ts";
import { isInChat, requireJob, visibleJobs } from "../lookups.ts";
import { Jobs } from "../repository.ts";

const LOG_LINES = 40;

/** `job` is an id or a name. */
const JobInput = z.object({ job: z.string() });

/** The values are as they were typed. The operation checks them, so that a refused request is audited too. */
const JobOptions = z.object({
  command: z.string(),
  name: z.string().optional(),
  /** A count, or for Slurm `TYPE:COUNT`. */
  gpus: z.string().optional(),
  wake: z.boolean().optional(),
  partition: z.string().optional(),
  time: z.string().optional(),
  /** More options for `sbatch`, separated by spaces. */
  sbatch: z.string().optional(),
});

export const startJob = defineOperation({
  name: "job.start",
  input: SessionInput.extend(JobOptions.shape),
  run(context, { sessionId, ...options }) {
    const { store, actor } = context;
    const { command, wake, ...flags } = options;
    const details = { ...flags, wake: wake ? "yes" : undefined, command };
    return auditedInSession(context, "run", { sessionId, details }, async ({ session, machine }) => {
      const { job } = await machine.call("job.start", {
        ...toJobRequest(options),
        startedBy: { id: actor.id, name: actor.name },
        sessionId: session.id,
        settings: machine.settings,
      });
      await store.transaction((transaction) => transaction.get(Jobs).add(session, job));
      return { job, session };
    });
  },
});

/** The jobs of the chat's session come first, and then the newest. */
export const listJobs = defineOperation({
  name: "job.list",
  input: z.object({}),
  run: (context) => visibleJobs(context),
});

export const getJob = defineOperation({
  name: "job.get",
  input: JobInput,
  async run(context, input) {
    const { job, session } = await requireJob(context, input.job);
    return { job, session };
  },
});

/** Returns the log's last lines as `tail`, and its whole size as `bytes`. */
export const readJobLog = defineOperation({
  name: "job.read_log",
  input: JobInput.extend({ lines: z.number().int().positive().optional() }),
  async run(context, input) {
    const { job, session, machine } = await requireJob(context, input.job);
    const { tail, bytes } = await machine.call("job.log", { jobId: job.jobId, lines: input.lines ?? LOG_LINES });
    return { job, session, tail, bytes };
  },
});

type KillOutcome = "needs_confirmation" | "stopping" | "killed_leftovers" | "already_ended";

/** Only the id, or the exact name of a job in this chat, kills at once. To confirm, call again with the job's id. */
export const killJob = defineOperation({
  name: "job.kill",
  input: JobInput,
  async run(context, input) {
    const { job, session, machine } = await requireJob(context, input.job);
    const resultOf = (outcome: KillOutcome) => ({ job, session, outcome });
    const isExact = input.job === job.jobId || (isInChat(context, session) && job.name === input.job.toLowerCase());
    if (!isExact) return resultOf("needs_confirmation");
    const details = { job: job.name, machine: machine.name };
    const { wasLive } = await audited(context, "kill", details, () => machine.call("job.kill", { jobId: job.jobId }));
    if (!wasLive) return resultOf("already_ended");
    return resultOf(hasEnded(job) ? "killed_leftovers" : "stopping");
  },
});

/** Tells the agent how a job ended. It sends nothing if the job's session has been destroyed. */
export const reportJobToAgent = defineOperation({
  name: "job.report_to_agent",
  input: JobInput,
  async run(context, input) {
    const { job, session, machine } = await requireJob(context, input.job);
    if (!session.destroyed) {
      const { prompt } = await machine.call("job.report", { jobId: job.jobId });
      await queuePrompt(context, session, { text: prompt });
    }
    return { job, session, isInChat: isInChat(context, session) };
  },
});

function toJobRequest({ command, sbatch, ...options }: z.infer<typeof JobOptions>): JobRequest {
  const request = JobRequest.safeParse({
    ...options,
    command: forShell(command),
    // `forShell` turns a long dash into `--` only after a space.
    sbatch: sbatch && forShell(` ${sbatch}`).trim().split(/\s+/),
  });
  if (request.success) return request.data;
  const message = request.error.issues.map((issue) => `--${issue.path.join()}: ${issue.message}.`).join(" ");
  throw new UserError("bad_arguments", { message, next: "For example: `/run --gpus 1 python train.py`" });
}
