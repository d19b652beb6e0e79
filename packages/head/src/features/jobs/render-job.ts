import { describeJobState, hasEnded, type Job } from "@farhand/protocol";
import { bold, code, codeBlock, type Inline, lines, paragraph, type Reply, showHidden } from "../../chat/reply.ts";
import { duration, excerpt } from "../../lib/format.ts";
import type { Action } from "../../lib/invocation.ts";

const MAX_COLUMNS = 160;
const ICONS = { waiting: "🕓", running: "▶️", done: "✅", failed: "❌", killed: "⏹", timeout: "⌛", lost: "⚠️" };

export function jobAction(label: string, command: string, { jobId }: Pick<Job, "jobId">): Action {
  return { label, command, args: { job: jobId } };
}

/** Its name, how it stands and for how long, in one line. */
export function headline(job: Job, { withClock = true } = {}): Inline[] {
  const { elapsedMs = 0 } = job;
  const time = hasEnded(job)
    ? job.elapsedMs !== undefined && ` after ${duration(elapsedMs)}`
    : withClock && job.state === "running" && elapsedMs >= 60_000 && `, ${duration(elapsedMs)} so far`;
  return [`${ICONS[job.state]} `, bold(job.name), ` ${describeJobState(job)}`, time];
}

/** One message that changes while it runs. Its end is a new one, since only that makes a phone ring. */
export function renderJob(job: Job, machine: string, { appendOnly }: { appendOnly: boolean }): Reply {
  const where = [machine, job.place].filter(Boolean).join(" · ");
  const command = code(showHidden(excerpt(job.command, 200)));
  if (hasEnded(job)) return { body: [paragraph("Job ", bold(job.name), ": ", command)], status: where };
  return {
    body: [lines([headline(job, { withClock: !appendOnly }), [command]]), ...(appendOnly ? [] : tailOf(job))],
    status: job.wakeUp === "yes" ? `${where} · wakes the agent` : where,
    actions: [[jobAction("Log", "logs", job), { ...jobAction("Stop", "kill-asking", job), stance: "decline" }]],
    live: !appendOnly,
  };
}

export function renderJobEnd(job: Job, machine: string, { hasAgent }: { hasAgent: boolean }): Reply {
  const isHeld = job.wakeUp === "held";
  const ask = hasAgent ? [jobAction(isHeld ? "Wake it" : "Ask the agent", "look-into", job)] : [];
  return {
    body: [
      paragraph(...headline(job)),
      ...tailOf(job),
      ...(isHeld
        ? [paragraph("Jobs have woken the agent many times since anyone wrote, so now it waits for you.")]
        : []),
    ],
    status: job.wakeUp === "yes" ? `${machine} · the agent is being woken` : machine,
    actions: [[...ask, jobAction("Log", "logs", job)]],
  };
}

function tailOf({ tail }: Job): Reply["body"] {
  const rows = tail.split("\n").map((line) => (line.length > MAX_COLUMNS ? excerpt(line, MAX_COLUMNS) : line));
  return tail ? [codeBlock(showHidden(rows.join("\n")))] : [];
}
