import { hasEnded, JobRequest } from "@farhand/protocol";
import { audited } from "../../app/audit.ts";
import type { Choice } from "../../app/command.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { pageOfList } from "../../app/paging.ts";
import { forShell } from "../../app/parse-command.ts";
import {
  advice,
  bold,
  code,
  codeBlock,
  inRows,
  lines,
  paragraph,
  type Reply,
  say,
  showHidden,
} from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch, excerpt, normalizeName, size } from "../../lib/format.ts";
import type { Args } from "../../lib/invocation.ts";
import type { Machine } from "../../machines/machines.ts";
import { chatOfSession, requireSession } from "../../sessions/lookups.ts";
import { queuePrompt } from "../../sessions/queue-prompt.ts";
import { headline, jobAction } from "./render-job.ts";
import type { StoredJob } from "./repository.ts";
import { Jobs } from "./repository.ts";

const REMEMBERED_MS = 30 * 24 * 60 * 60 * 1000;
const LOG_LINES = 40;

interface Found {
  readonly job: StoredJob;
  readonly session: Session;
}

export const run = defineLegacyCommand<"command">({
  name: "run",
  group: "Jobs",
  summary: "Start a long job in the session's folder",
  details:
    'It goes on whatever else stops, and you hear when it ends. `--gpus 2` waits for two free GPUs. `--wake` also tells the agent of its end. Under Slurm, `--partition`, `--time` and `--sbatch "--mem=32G"` are passed on. Options go before the command.',
  audited: true,
  args: [{ name: "command", question: "Which command?", verbatim: true }],
  flags: [
    { name: "gpus" },
    { name: "wake", isSwitch: true },
    { name: "name" },
    { name: "partition" },
    { name: "time" },
    { name: "sbatch" },
  ],
  async run(context, args) {
    const { session, machine } = await requireSession(context);
    const request = { ...readRequest(args), startedBy: { id: context.sender.id, name: context.sender.name } };
    const { job } = await machine.call("job.start", { ...request, sessionId: session.id, settings: machine.settings });
    await context.store.transaction((records) => records.get(Jobs).add(session, job));
    // Its own message is in the session's chat.
    return session.chat === context.chat
      ? undefined
      : { ...say("Started the job ", bold(job.name), "."), actions: [[jobAction("Log", "logs", job)]] };
  },
});

export const jobs = defineLegacyCommand({
  name: "jobs",
  group: "Jobs",
  summary: "List the jobs that run, wait or lately ended",
  urgent: true,
  async run(context, args): Promise<Reply> {
    const all = await visibleJobs(context);
    if (all.length === 0) return { body: [advice("There are no jobs. `/run COMMAND` starts one.")] };
    const liveFirst = all.toSorted((a, b) => Number(hasEnded(a.job)) - Number(hasEnded(b.job)));
    const { items, navigation, status } = pageOfList(liveFirst, { command: jobs.name, args });
    const rows = items.map(({ job, session }) => [...headline(job), ` · ${session.machine}`]);
    const logs = items.map(({ job }) => jobAction(`Log of ${job.name}`, "logs", job));
    return { body: [lines(rows)], status, actions: [...inRows(logs, 2), ...navigation] };
  },
});

export const logs = defineLegacyCommand<"job">({
  name: "logs",
  aliases: ["log"],
  group: "Jobs",
  summary: "Show the end of a job's log",
  nonBlocking: true,
  urgent: true,
  args: [{ name: "job", question: "Which job?", choices: (context) => jobChoices(context, () => true) }],
  async run(context, args) {
    const { job, session, machine } = await findJob(context, args.job);
    const { tail, bytes } = await machine.call("job.log", { jobId: job.jobId, lines: LOG_LINES });
    const fits = bytes > 0 && bytes <= context.adapter.limits.uploadBytes && !session.destroyed;
    const whole = { label: `Whole log (${size(bytes)})`, command: "get", args: { path: job.log, session: session.id } };
    return {
      body: [
        paragraph(...headline(job)),
        tail ? codeBlock(showHidden(tail)) : paragraph("It has printed nothing."),
        ...(bytes > 0 && !fits ? [paragraph(`All ${size(bytes)} of it: `, code(`${session.machine}:${job.log}`))] : []),
      ],
      actions: fits ? [[whole]] : [],
    };
  },
});

export const kill = defineLegacyCommand<"job">({
  name: "kill",
  group: "Jobs",
  summary: "Stop a job",
  nonBlocking: true,
  details: "It gets SIGTERM, and SIGKILL ten seconds later. Under Slurm it is cancelled. /stop leaves jobs alone.",
  urgent: true,
  args: [
    { name: "job", question: "Stop which job?", choices: (context) => jobChoices(context, (job) => !hasEnded(job)) },
  ],
  async run(context, args) {
    const { job, session, machine } = await findJob(context, args.job);
    const isSure = args.job === job.jobId || (isHere(context, session) && job.name === args.job.toLowerCase());
    if (!isSure) return askToKill({ job, session });
    const details = { job: job.name, machine: machine.name };
    const { wasLive } = await audited(context, "kill", details, () => machine.call("job.kill", { jobId: job.jobId }));
    if (wasLive && hasEnded(job)) return say("Ended what ", bold(job.name), " had left running.");
    return wasLive ? say("Stopping ", bold(job.name), "…") : say(bold(job.name), " had ended already.");
  },
});

/** A slip of the thumb must not end a night's work. */
export const killAsking = defineLegacyCommand({
  name: "kill-asking",
  summary: "Ask whether a job is to be stopped",
  async run(context, args) {
    return askToKill(await findJob(context, args.job ?? ""));
  },
});

function askToKill({ job, session }: Found): Reply {
  const question = say("Stop ", bold(job.name), ` on ${session.machine}?\n`, code(excerpt(job.command, 100)));
  return { ...question, actions: [[jobAction(`Stop ${job.name}`, "kill", job)]] };
}

export const lookInto = defineLegacyCommand({
  name: "look-into",
  summary: "Tell the agent how a job ended",
  async run(context, args) {
    const { job, session, machine } = await findJob(context, args.job ?? "");
    if (session.destroyed) return say(`The session that ran ${job.name} has been destroyed.`);
    const { prompt } = await machine.call("job.report", { jobId: job.jobId });
    await queuePrompt(context, session, { text: prompt });
    return isHere(context, session) ? undefined : say(`${session.name} is looking into it.`);
  },
});

function readRequest({ command = "", wake, sbatch, ...options }: Args): JobRequest {
  const request = JobRequest.safeParse({
    ...options,
    command: forShell(command),
    wake: wake !== undefined,
    sbatch: sbatch && forShell(` ${sbatch}`).trim().split(/\s+/),
  });
  if (request.success) return request.data;
  const message = request.error.issues.map(({ path, message: why }) => `--${path.join()}: ${why}.`).join(" ");
  throw new UserError("bad_arguments", { message, next: "For example: `/run --gpus 1 python train.py`" });
}

/** This chat's first, and then the newest. */
async function visibleJobs(context: Context): Promise<Found[]> {
  const { store, machines, sender } = context;
  const found: Found[] = [];
  for (const job of await store.get(Jobs).since(Date.now() - REMEMBERED_MS)) {
    const session = await store.sessions.byId(job.sessionId);
    if (session && machines.mayUse(session.machine, sender)) found.push({ job, session });
  }
  return found.toSorted((a, b) => Number(isHere(context, b.session)) - Number(isHere(context, a.session)));
}

function isHere(context: Context, session: Session): boolean {
  return (chatOfSession(context, session.id) ?? (session.attached === 1 && session.chat)) === context.chat;
}

async function jobChoices(context: Context, isWanted: (job: StoredJob) => boolean): Promise<Choice[]> {
  const found = (await visibleJobs(context)).filter(({ job }) => isWanted(job));
  return found.map(({ job, session }) => ({ value: job.jobId, label: `${job.name} · ${session.machine}` }));
}

async function findJob(context: Context, typed: string): Promise<Found & { machine: Machine }> {
  const { store, machines, sender } = context;
  const byId = await store.get(Jobs).byId(typed);
  const own = byId && (await store.sessions.byId(byId.sessionId));
  const all = byId && own ? [{ job: byId, session: own }] : await visibleJobs(context);
  const exact = all.filter(({ job }) => job.jobId === typed || job.name === typed.toLowerCase());
  // After a second start, `train` means the `train-2` that runs here, and not the one that crashed.
  const isLiveHere = ({ job, session }: Found): boolean => isHere(context, session) && !hasEnded(job);
  const heirs = all.filter((each) => isLiveHere(each) && each.job.name.replace(/-\d+$/, "") === typed.toLowerCase());
  const meant = exact.some(isLiveHere) || heirs.length === 0 ? exact : heirs;
  const [found, other] =
    meant.length > 0 ? meant : all.filter(({ job }) => normalizeName(job.name) === normalizeName(typed));
  if (!found) {
    const near = closestMatch(
      typed,
      all.map(({ job }) => job.name),
    );
    const next = near ? `Did you mean ${near}?` : "/jobs lists them.";
    throw new UserError("job_not_found", { message: `There is no job named ${typed}.`, next });
  }
  if (other && !isHere(context, found.session)) {
    const next = "Send the command without a name, and pick one.";
    throw new UserError("job_not_found", { message: `Several machines have a job named ${typed}.`, next });
  }
  return { ...found, machine: machines.get(found.session.machine, sender) };
}
