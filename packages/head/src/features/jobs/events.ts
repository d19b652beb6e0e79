import type { JournalledSessionEvent } from "@farhand/protocol";
import { OWNER } from "../../chat/platform.ts";
import type { JournalSource } from "../../db/repositories/machines.ts";
import type { Records } from "../../db/store.ts";

/** Whoever may write to the session has let the agent act, so its files need no further right. */
const AGENT = { id: OWNER, name: "the agent", isAdmin: false, isOwner: true };

export async function takeSessionEvent(
  records: Records,
  { machine }: JournalSource,
  event: JournalledSessionEvent,
): Promise<void> {
  const session = await records.sessions.byId(event.sessionId);
  if (session?.machine !== machine || session.needs_replay) return;
  if (event.type === "job") return records.jobs.take(session, event.job);
  // It takes live calls to the machine, so it runs as a command.
  await records.inbox.add(session.chat, `file ${event.turnId}`, {
    sender: AGENT,
    isPrivate: false,
    urgent: true,
    content: { kind: "invocation", invocation: { command: "get", args: { path: event.path, session: session.id } } },
  });
}

/** Ends the jobs that their daemon no longer knows, as after its folder was wiped. */
export async function takeJobsLeft(
  records: Records,
  { machine, host }: JournalSource,
  open: readonly string[],
): Promise<void> {
  for (const session of (await records.sessions.busy(machine)).filter((each) => each.host === host)) {
    for (const job of (await records.jobs.unfinished(session.id)).filter(({ jobId }) => !open.includes(jobId))) {
      await records.jobs.take(session, {
        ...job,
        state: "lost",
        wakeUp: "no",
        reason: `${machine} has no record of it`,
      });
    }
  }
}
