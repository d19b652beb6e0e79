import { hasEnded, type Job } from "@farhand/protocol";
import { bold, inRows, lines, paragraph, type Reply } from "../../chat/reply.ts";
import { count, listFirst } from "../../lib/format.ts";
import { JOBS, LOGS, LOOK_INTO } from "./command-refs.ts";
import { headline, WAKE_UP_HELD } from "./render-job.ts";

const MAX_LISTED_FAILURES = 6;
const ALL_JOBS = JOBS.button("All jobs");
/** In the order in which they are listed, the worst outcome first. */
const STATE_NAMES: Readonly<Record<Job["state"], string>> = {
  failed: "failed",
  timeout: "ran out of time",
  lost: "with unknown status",
  killed: "stopped",
  done: "finished",
  running: "running",
  waiting: "waiting",
};

/** One message for jobs that started together. It is edited as their states change. */
export function renderStartedJobs(jobs: readonly Job[]): Reply {
  return {
    body: [lines([[bold(`${count(jobs.length, "more job")} started`), `: ${tally(jobs)}.`], [namesOf(jobs)]])],
    actions: [[ALL_JOBS]],
    live: !jobs.every(hasEnded),
  };
}

/** One message for jobs that ended together, with a line for each failure. */
export function renderEndedJobs(jobs: readonly Job[]): Reply {
  const failures = jobs.filter(({ state }) => state !== "done" && state !== "killed");
  const listed = failures.slice(0, MAX_LISTED_FAILURES);
  const others = jobs.filter((job) => !listed.includes(job));
  const body = [lines([[bold(`${count(jobs.length, "more job")} ended`), `: ${tally(jobs)}.`]])];
  if (listed.length > 0) body.push(lines(listed.map((job) => headline(job))));
  if (others.length > 0) body.push(paragraph(listed.length > 0 && "The others: ", namesOf(others)));
  const held = failures.concat(jobs).find(({ wakeUp }) => wakeUp === "held");
  if (held) body.push(paragraph(WAKE_UP_HELD));
  const logs = listed.map((job) => LOGS.button(`Log of ${job.name}`, { job: job.jobId }));
  const wake = held ? [LOOK_INTO.button(`Wake it for ${held.name}`, { job: held.jobId })] : [];
  return { body, actions: inRows(wake.concat(logs, ALL_JOBS), 2) };
}

/** Such as "2 failed, 95 finished". */
function tally(jobs: readonly Job[]): string {
  return Object.entries(STATE_NAMES)
    .map(([state, name]) => ({ name, number: jobs.filter((job) => job.state === state).length }))
    .filter(({ number }) => number > 0)
    .map(({ name, number }) => `${number} ${name}`)
    .join(", ");
}

function namesOf(jobs: readonly Job[]): string {
  return listFirst(jobs.map(({ name }) => name));
}
