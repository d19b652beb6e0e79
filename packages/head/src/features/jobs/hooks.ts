import { hasEnded } from "@farhand/protocol";
import type { Hooks } from "../../app/hooks.ts";
import { count } from "../../lib/format.ts";
import { KILL } from "./command-refs.ts";
import { Jobs } from "./repository.ts";

/** A daemon that restarts reports last week's ended jobs again. A job that had been deleted would be announced twice. */
const MIN_JOB_LIFE_MS = 8 * 24 * 60 * 60 * 1000;

export const jobHooks: Partial<Hooks> = {
  async onSessionEvent(transaction, session, event) {
    if (event.type === "job") await transaction.get(Jobs).upsert(session, event.job);
  },

  /** Marks jobs as lost when their daemon no longer knows them, for example because its folder was deleted. */
  async onJournalCaughtUp(transaction, { machine, host }, { openJobs = [] }) {
    const jobs = transaction.get(Jobs);
    const reason = `${machine} has no record of it`;
    for (const session of await transaction.sessions.busy(machine)) {
      if (session.host !== host) continue;
      for (const job of await jobs.unfinished(session.id)) {
        if (!openJobs.includes(job.jobId)) await jobs.upsert(session, { ...job, state: "lost", wakeUp: "no", reason });
      }
    }
  },

  async recoverSessions(call) {
    const { jobs: onMachine } = await call("job.list", {});
    return async (transaction, session) => {
      const jobs = transaction.get(Jobs);
      for (const job of onMachine.filter(({ sessionId }) => sessionId === session.id)) {
        await (hasEnded(job) ? jobs.addEnded(session, job) : jobs.add(session, job));
      }
    };
  },

  async describeOtherWork({ store }, session) {
    const jobs = session ? await store.get(Jobs).unfinished(session.id) : [];
    if (jobs.length === 0) return undefined;
    return {
      message: `The agent is idle. /stop does not stop its ${count(jobs.length, "job")}.`,
      offers: jobs.map((job) => KILL.button(`Stop ${job.name}`, { job: job.jobId })),
    };
  },

  async hasPendingOutput(records, chat) {
    return (await records.get(Jobs).unpresented()).some((job) => job.chat === chat);
  },

  onChatMoved: (transaction, from, to) => transaction.get(Jobs).moveChat(from, to),

  async listRecordsInUse(records) {
    return { chats: await records.get(Jobs).chatsWithUnfinished() };
  },

  deleteExpired: (transaction, before) =>
    transaction.get(Jobs).deleteEndedBefore(Math.min(before, Date.now() - MIN_JOB_LIFE_MS)),
};
