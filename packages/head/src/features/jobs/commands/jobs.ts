import { hasEnded } from "@farhand/protocol";
import { type Choice, defineCommand } from "../../../app/command.ts";
import { pageOfList } from "../../../app/paging.ts";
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
} from "../../../chat/reply.ts";
import { excerpt, size } from "../../../lib/format.ts";
import { GET } from "../../files/command-refs.ts";
import { JOBS, KILL, KILL_ASKING, LOGS, LOOK_INTO, RUN } from "../command-refs.ts";
import type { JobInSession } from "../lookups.ts";
import { getJob, killJob, listJobs, readJobLog, reportJobToAgent, startJob } from "../operations/jobs.ts";
import { headline } from "../render-job.ts";

export const run = defineCommand(RUN, {
  group: "Jobs",
  summary: "Start a long job in the session's folder",
  details:
    'The job keeps running even if Farhand stops, and you get a message when it ends. `--gpus 2` waits for two free GPUs. `--wake` also tells the agent when it ends. With Slurm, you can add `--partition`, `--time` and `--sbatch "--mem=32G"`. Put the options before the command.',
  args: [{ name: "command", question: "Which command?", verbatim: true }],
  flags: [
    { name: "gpus" },
    { name: "wake", isSwitch: true },
    { name: "name" },
    { name: "partition" },
    { name: "time" },
    { name: "sbatch" },
  ],
  async run({ call, chat }, { command, gpus, wake, name, partition, time, sbatch }) {
    const options = { command, gpus, wake: wake !== undefined, name, partition, time, sbatch };
    const { job, session } = await call(startJob, options);
    // In the session's chat, the job's own message is the reply.
    if (session.chat === chat) return undefined;
    return { ...say("Started the job ", bold(job.name), "."), actions: [[LOGS.button("Log", { job: job.jobId })]] };
  },
});

export const jobs = defineCommand(JOBS, {
  group: "Jobs",
  summary: "List running, waiting and recent jobs",
  urgent: true,
  async run({ call }, args) {
    const all = await call(listJobs, {});
    if (all.length === 0) return { body: [advice("There are no jobs. `/run COMMAND` starts one.")] };
    const activeFirst = all.toSorted((a, b) => Number(hasEnded(a.job)) - Number(hasEnded(b.job)));
    const { items, navigation, status } = pageOfList(activeFirst, JOBS.invocation(args));
    const rows = items.map(({ job, session }) => [...headline(job), ` · ${session.machine}`]);
    const buttons = items.map(({ job }) => LOGS.button(`Log of ${job.name}`, { job: job.jobId }));
    return { body: [lines(rows)], status, actions: [...inRows(buttons, 2), ...navigation] };
  },
});

export const logs = defineCommand(LOGS, {
  aliases: ["log"],
  group: "Jobs",
  summary: "Show the end of a job's log",
  nonBlocking: true,
  urgent: true,
  args: [{ name: "job", question: "Which job?", choices: async ({ call }) => toChoices(await call(listJobs, {})) }],
  async run({ call, limits }, args) {
    const { job, session, tail, bytes } = await call(readJobLog, { job: args.job });
    const body = [paragraph(...headline(job)), tail ? codeBlock(showHidden(tail)) : paragraph("The log is empty.")];
    if (bytes === 0) return { body };
    if (bytes > limits.uploadBytes || session.destroyed) {
      return {
        body: [...body, paragraph(`The whole log (${size(bytes)}) is at `, code(`${session.machine}:${job.log}`))],
      };
    }
    return { body, actions: [[GET.button(`Whole log (${size(bytes)})`, { path: job.log, session: session.id })]] };
  },
});

export const kill = defineCommand(KILL, {
  group: "Jobs",
  summary: "Stop a job",
  nonBlocking: true,
  details: "The job gets SIGTERM, and SIGKILL ten seconds later. A Slurm job is cancelled. /stop does not stop jobs.",
  urgent: true,
  args: [
    {
      name: "job",
      question: "Stop which job?",
      choices: async ({ call }) => toChoices((await call(listJobs, {})).filter(({ job }) => !hasEnded(job))),
    },
  ],
  async run({ call }, args) {
    const { job, session, outcome } = await call(killJob, { job: args.job });
    switch (outcome) {
      case "needs_confirmation":
        return askToKill({ job, session });
      case "stopping":
        return say("Stopping ", bold(job.name), "…");
      case "killed_leftovers":
        return say("Stopped the processes that ", bold(job.name), " left running.");
      case "already_ended":
        return say(bold(job.name), " has already ended.");
    }
  },
});

/** A job's Stop button asks first, so that a tap by mistake does not end a long job. */
export const killAsking = defineCommand(KILL_ASKING, {
  summary: "Ask before stopping a job",
  run: async ({ call }, { job = "" }) => askToKill(await call(getJob, { job })),
});

export const lookInto = defineCommand(LOOK_INTO, {
  summary: "Tell the agent how a job ended",
  async run({ call }, args) {
    const { job, session, isInChat } = await call(reportJobToAgent, { job: args.job ?? "" });
    if (session.destroyed)
      return say(`The agent cannot be asked, because the session that ran ${job.name} was destroyed.`);
    return isInChat ? undefined : say(`Told the agent in ${session.name} how ${job.name} ended.`);
  },
});

function askToKill({ job, session }: JobInSession): Reply {
  const question = say("Stop ", bold(job.name), ` on ${session.machine}?\n`, code(excerpt(job.command, 100)));
  return { ...question, actions: [[KILL.button(`Stop ${job.name}`, { job: job.jobId })]] };
}

function toChoices(found: readonly JobInSession[]): Choice[] {
  return found.map(({ job, session }) => ({ value: job.jobId, label: `${job.name} · ${session.machine}` }));
}
