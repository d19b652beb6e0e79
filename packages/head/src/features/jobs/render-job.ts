import { describeJobState, hasEnded, type Job } from "@farhand/protocol";
import { bold, code, codeBlock, type Inline, lines, paragraph, type Reply, showHidden } from "../../chat/reply.ts";
import { duration, excerpt } from "../../lib/format.ts";
import { KILL_ASKING, LOGS, LOOK_INTO } from "./command-refs.ts";

const MAX_COLUMNS = 160;
const ICONS = { waiting: "🕓", running: "▶️", done: "✅", failed: "❌", killed: "⏹", timeout: "⌛", lost: "⚠️" };

export const WAKE_UP_HELD =
  "The agent was not woken, because jobs have already woken it many times in a row. Press the button to wake it.";

/** The job's name, state and duration, in one line. */
export function headline(job: Job, { withClock = true } = {}): Inline[] {
  return [`${ICONS[job.state]} `, bold(job.name), ` ${describeJobState(job)}`, describeElapsed(job, withClock)];
}

/** The message that is edited while the job runs. Its end gets a new message, since an edit causes no notification. */
export function renderJob(job: Job, machine: string, { appendOnly }: { appendOnly: boolean }): Reply {
  const where = [machine, job.place].filter(Boolean).join(" · ");
  const command = code(showHidden(excerpt(job.command, 200)));
  if (hasEnded(job)) return { body: [paragraph("Job ", bold(job.name), ": ", command)], status: where };
  const args = { job: job.jobId };
  return {
    body: [lines([headline(job, { withClock: !appendOnly }), [command]]), ...(appendOnly ? [] : renderTail(job))],
    status: job.wakeUp === "yes" ? `${where} · wakes the agent` : where,
    actions: [[LOGS.button("Log", args), KILL_ASKING.button("Stop", args, { stance: "decline" })]],
    live: !appendOnly,
  };
}

export function renderJobEnd(job: Job, machine: string, { hasAgent }: { hasAgent: boolean }): Reply {
  const isHeld = job.wakeUp === "held";
  const body = [paragraph(...headline(job)), ...renderTail(job)];
  if (isHeld) body.push(paragraph(WAKE_UP_HELD));
  const args = { job: job.jobId };
  const buttons = [LOGS.button("Log", args)];
  if (hasAgent) buttons.unshift(LOOK_INTO.button(isHeld ? "Wake it" : "Ask the agent", args));
  return { body, status: job.wakeUp === "yes" ? `${machine} · the agent is being woken` : machine, actions: [buttons] };
}

function describeElapsed(job: Job, withClock: boolean): string | undefined {
  const { state, elapsedMs } = job;
  if (elapsedMs === undefined) return undefined;
  if (hasEnded(job)) return ` after ${duration(elapsedMs)}`;
  return withClock && state === "running" && elapsedMs >= 60_000 ? `, ${duration(elapsedMs)} so far` : undefined;
}

function renderTail({ tail }: Job): Reply["body"] {
  const rows = tail.split("\n").map((line) => (line.length > MAX_COLUMNS ? excerpt(line, MAX_COLUMNS) : line));
  return tail ? [codeBlock(showHidden(rows.join("\n")))] : [];
}
