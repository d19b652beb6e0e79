import { hasEnded } from "@farhand/protocol";
import type { Records } from "../../db/records.ts";
import { Jobs } from "../jobs/repository.ts";

/**
 * Describes a machine's unfinished jobs whose session's folder passes the test. A daemon of release 0.1 does not look
 * for jobs before it deletes files, so the head has to.
 */
export async function jobsKnownIn(
  store: Records,
  machine: string,
  isAffected: (folder: string) => boolean,
): Promise<string[]> {
  const names: string[] = [];
  for (const job of (await store.get(Jobs).since(Date.now())).filter((each) => !hasEnded(each))) {
    const session = await store.sessions.byId(job.sessionId);
    if (session?.machine === machine && isAffected(session.path)) names.push(`the job ${job.name}`);
  }
  return names;
}
