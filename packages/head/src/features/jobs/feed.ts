import { hasEnded } from "@farhand/protocol";
import type { Records } from "../../db/records.ts";
import type { DashboardContext, DashboardExtension, FeedReader } from "../../http/extension.ts";
import { toUserError } from "../../lib/errors.ts";
import { withTimeout } from "../../lib/timing.ts";
import { readJobLog } from "./operations/jobs.ts";
import type { StoredJob } from "./repository.ts";
import { Jobs } from "./repository.ts";
import type { JobRow } from "./wire.ts";

const LISTED_PERIOD_MS = 30 * 24 * 60 * 60 * 1000;
const MAX_LISTED = 200;
const LOG_LINES = 200;
const LOG_TIMEOUT_MS = 5000;

type LogReading = { tail: string; bytes: number } | { problem: string };

export const jobsDashboard: DashboardExtension = {
  topics: ["job.changed"],
  feeds: {
    jobs: (context) => () => listJobRows(context.store, Date.now() - LISTED_PERIOD_MS),
    job: createJobReader,
  },
  async readOverview({ store }) {
    const jobs = await listJobRows(store, Date.now());
    return { jobs: jobs.filter((job) => !hasEnded(job)) };
  },
};

/** Lists the jobs that have not ended, and then those that were created after `since`. */
async function listJobRows(records: Records, since: number): Promise<JobRow[]> {
  const jobs = await records.get(Jobs).since(since);
  const activeFirst = jobs.toSorted((a, b) => Number(hasEnded(a)) - Number(hasEnded(b)));
  const rows: JobRow[] = [];
  for (const job of activeFirst.slice(0, MAX_LISTED)) rows.push(await toJobRow(records, job));
  return rows;
}

/** The reader tries to connect at most once, because repeated failed logins can get an address banned. */
function createJobReader(context: DashboardContext, jobId: string): FeedReader<"job"> {
  let log: LogReading | undefined;
  let isLogFinal = false;
  return async () => {
    const job = await context.store.get(Jobs).byId(jobId);
    if (!job) return null;
    const row = await toJobRow(context.store, job);
    if (!isLogFinal) {
      log = await readLog(context, row, { mayConnect: log === undefined });
      isLogFinal = hasEnded(job) && "tail" in log;
    }
    return { ...row, ...log };
  };
}

async function readLog(context: DashboardContext, job: JobRow, { mayConnect = false }): Promise<LogReading> {
  const machine = context.fleet.byName(job.machine);
  const noAnswer = { problem: machine?.problem ?? `${job.machine} is not responding.` };
  const mayCall = machine?.state === "connected" || (mayConnect && machine?.state === "idle");
  if (!mayCall) return noAnswer;
  try {
    const reading = context.call(readJobLog, { job: job.jobId, lines: LOG_LINES });
    const log = await withTimeout(LOG_TIMEOUT_MS, reading);
    return log ? { tail: log.tail, bytes: log.bytes } : noAnswer;
  } catch (error) {
    return { problem: toUserError(error).message };
  }
}

async function toJobRow({ sessions }: Records, { chat: _chat, ...job }: StoredJob): Promise<JobRow> {
  const session = await sessions.byId(job.sessionId);
  return { ...job, machine: session?.machine ?? "" };
}
