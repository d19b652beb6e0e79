import { hasEnded } from "@farhand/protocol";
import { findFolderProcesses } from "../host/folder-processes.ts";
import { isInside } from "../host/paths.ts";
import type { JobRecord } from "../jobs/job-files.ts";
import type { Session } from "../sessions/session.ts";
import type { FolderUser } from "../undo/writers.ts";
import type { Services } from "./handlers.ts";

/** File timestamps come from a coarser clock than the daemon's. */
const LOCAL_CLOCK_SLACK_MS = 20;
/** On a cluster, file timestamps come from the clock of another node or of the file server. */
const CLUSTER_CLOCK_SLACK_MS = 2000;

interface Scope {
  /** The paths in `writes` are relative to this folder. */
  readonly top: string;
  /** Whether a job or session that runs in this folder counts. */
  includes(folder: string): boolean;
  readonly except?: Session;
}

/** Finds the jobs, busy sessions and other processes that are using a folder, whichever head started them. */
export async function findFolderUsers(
  { jobs, sessions }: Pick<Services, "jobs" | "sessions">,
  { top, includes, except }: Scope,
): Promise<FolderUser[]> {
  const processes = new Set(await findFolderProcesses(top));
  const users: FolderUser[] = [];
  for (const { record } of jobs.all().filter(({ record }) => !hasEnded(record))) {
    const own = [...processes].filter(({ relatedPids }) => record.process && relatedPids.includes(record.process.pid));
    for (const each of own) processes.delete(each);
    const writes = own.flatMap((each) => each.writes);
    const isHere = includes(record.cwd);
    if (!isHere && writes.length === 0) continue;
    users.push({ kind: "job", name: `the job ${record.name}`, writes, since: isHere ? startOf(record) : undefined });
  }
  for (const session of sessions.all()) {
    const { path, open, lastActivityAt } = session.state;
    if (session === except || !(session.isBusy || session.hasBackgroundWork) || !includes(path)) continue;
    const since = (open[0]?.startedAt ?? lastActivityAt) - LOCAL_CLOCK_SLACK_MS;
    users.push({ kind: "session", name: "another session's agent", writes: [], since });
  }
  for (const { pid, name, relatedPids, writes, leftRunningSince } of processes) {
    const kind = relatedPids.includes(process.pid) ? "helper" : "process";
    const since = leftRunningSince === undefined ? undefined : leftRunningSince - LOCAL_CLOCK_SLACK_MS;
    users.push({ kind, name: `the process ${pid} (${name})`, writes, since });
  }
  return users;
}

/** A job that runs above a folder, or below it, can write there too. */
export function overlaps(folder: string): (other: string) => boolean {
  return (other) => isInside(folder, other) || isInside(other, folder);
}

/** Slurm is polled, so its job may already run while it is still recorded as waiting. */
function startOf({ settings, startedAt, createdAt }: JobRecord): number | undefined {
  if (settings.scheduler === "slurm") return (startedAt ?? createdAt) - CLUSTER_CLOCK_SLACK_MS;
  return startedAt === undefined ? undefined : startedAt - LOCAL_CLOCK_SLACK_MS;
}
