import { hasEnded } from "@farhand/protocol";
import type { ChatAdapter } from "../../chat/adapter.ts";
import { locate, locateServed, type Platform } from "../../chat/platform.ts";
import type { Transaction } from "../../db/records.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Store } from "../../db/store.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import type { Logger } from "../../lib/log.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { Runs } from "../workflows/repository.ts";
import { renderJob, renderJobEnd } from "./render-job.ts";
import { renderEndedJobs, renderStartedJobs } from "./render-job-batch.ts";
import type { StoredJob } from "./repository.ts";
import { Jobs } from "./repository.ts";

/** Tells the outbox what each job should look like. The daemon sets the pace. */
export class JobPresenter {
  private readonly queue: KeyedWorkQueue;

  constructor(
    private readonly store: Store,
    private readonly outbox: Outbox,
    private readonly platforms: readonly Platform[],
    log: Logger,
  ) {
    this.queue = new KeyedWorkQueue((jobId) => this.present(jobId), log);
    store.on("job.changed", (jobId) => this.queue.wake(jobId));
  }

  async catchUp(): Promise<void> {
    for (const { jobId } of (await this.store.get(Jobs).undrawn()).toReversed()) this.queue.wake(jobId);
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private present(jobId: string): Promise<undefined> {
    return this.store.transaction(async (records) => {
      const job = await records.get(Jobs).byId(jobId);
      const session = job && (await records.sessions.byId(job.sessionId));
      // Without its platform the limits are unknown, so it waits for a head that serves that.
      const began = locate(this.platforms, job?.chat ?? "")?.adapter.limits;
      const ends = locateServed(this.platforms, session?.chat ?? "")?.adapter.limits;
      if (!job || !session || !ends) return undefined;
      // A workflow's run speaks for its checks.
      if (await records.get(Runs).step(jobId)) {
        await records.get(Jobs).markDrawn(job);
        return;
      }
      await this.showStart(records, job, session, began?.appendOnly === true);
      if (hasEnded(job)) await this.showEnd(records, job, session, ends);
      await records.get(Jobs).markDrawn(job);
      return undefined;
    });
  }

  // Where an edit is printed anew, a shared message would be printed once for each of its jobs, so none is shared.

  private async showStart(records: Transaction, job: StoredJob, session: Session, appendOnly: boolean): Promise<void> {
    if (appendOnly && hasEnded(job)) return;
    const batch = appendOnly ? undefined : job.startBatch;
    const reply = batch
      ? renderStartedJobs(await records.get(Jobs).inBatch("start_batch", batch))
      : renderJob(job, session.machine, { appendOnly });
    // Until the job ends, its own message is the reply to `/run`.
    const isNotice = batch !== undefined || job.startedBy === undefined || hasEnded(job);
    await this.outbox.show(job.chat, `job ${batch ?? job.jobId}`, reply, records, { isNotice });
  }

  private async showEnd(
    records: Transaction,
    job: StoredJob,
    session: Session,
    limits: ChatAdapter["limits"],
  ): Promise<void> {
    const batch = limits.appendOnly ? undefined : job.endBatch;
    const jobs = batch ? await records.get(Jobs).inBatch("end_batch", batch) : [job];
    const reply = batch ? renderEndedJobs(jobs) : renderJobEnd(job, session.machine, { hasAgent: !session.destroyed });
    const { author, author_name } = (await records.turns.lastPrompted(session.id)) ?? {};
    const person = job.startedBy ?? (author ? { id: author, name: author_name ?? "" } : undefined);
    const notify = limits.notifies && jobs.some(({ state }) => state !== "killed") ? person : undefined;
    const group = `end of job ${batch ?? job.jobId}`;
    await this.outbox.show(session.chat, group, { ...reply, notify }, records, { isNotice: true });
  }
}
