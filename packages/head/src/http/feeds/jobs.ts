import { hasEnded } from "@farhand/protocol";
import type { Records } from "../../db/records.ts";
import type { StoredJob } from "../../features/jobs/repository.ts";
import { Jobs } from "../../features/jobs/repository.ts";
import { toUserError } from "../../lib/errors.ts";
import { withTimeout } from "../../lib/timing.ts";
import type { Fleet } from "../../machines/fleet.ts";
import type { Feeds, JobRow } from "../wire.ts";

const MAX_LISTED = 200;
const LOG_LINES = 200;
const PATIENCE_MS = 5000;

/** Those begun since then, and all that have not ended. */
export async function jobRows(store: Records, since: number): Promise<JobRow[]> {
  const rows: JobRow[] = [];
  const liveFirst = (await store.get(Jobs).since(since)).toSorted((a, b) => Number(hasEnded(a)) - Number(hasEnded(b)));
  for (const job of liveFirst.slice(0, MAX_LISTED)) rows.push(await jobRow(store, job));
  return rows;
}

/** Returns a reader. It connects at most once, since logins that keep failing get an address banned. */
export function jobReader(store: Records, fleet: Pick<Fleet, "byName">): (jobId: string) => Promise<Feeds["job"]> {
  let last: { log: Partial<NonNullable<Feeds["job"]>>; isFinal: boolean } | undefined;
  return async (jobId) => {
    const job = await store.get(Jobs).byId(jobId);
    if (!job) return null;
    const row = await jobRow(store, job);
    const machine = fleet.byName(row.machine);
    const silent = { problem: machine?.problem ?? `${row.machine} does not answer.` };
    if (!last?.isFinal) {
      const mayAsk = machine?.state === "connected" || (!last && machine?.state === "idle");
      const log = mayAsk
        ? await withTimeout(PATIENCE_MS, machine.call("job.log", { jobId, lines: LOG_LINES })).catch(
            (error: unknown) => ({
              problem: toUserError(error).message,
            }),
          )
        : undefined;
      last = { log: log ?? silent, isFinal: hasEnded(job) && log !== undefined && "tail" in log };
    }
    return { ...row, ...last.log };
  };
}

async function jobRow({ sessions }: Records, { chat: _chat, ...job }: StoredJob): Promise<JobRow> {
  return { ...job, machine: (await sessions.byId(job.sessionId))?.machine ?? "" };
}
