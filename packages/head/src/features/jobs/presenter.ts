import { hasEnded } from "@farhand/protocol";
import type { WorkerServices } from "../../app/services.ts";
import type { ChatAdapter } from "../../chat/adapter.ts";
import { locate, locateServed } from "../../chat/platform.ts";
import type { Records, Transaction } from "../../db/records.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import { renderJob, renderJobEnd } from "./render-job.ts";
import { renderEndedJobs, renderStartedJobs } from "./render-job-batch.ts";
import type { StoredJob } from "./repository.ts";
import { Jobs } from "./repository.ts";

/**
 * Renders a job's messages into the outbox whenever the job changes. The daemon limits how often that is.
 *
 * Jobs in a batch share a message, except on an append-only platform. That prints every edit again, so a shared message
 * would be printed once for each of its jobs.
 */
export class JobPresenter {
  private readonly queue: KeyedWorkQueue;

  constructor(private readonly services: Pick<WorkerServices, "store" | "outbox" | "platforms" | "hooks" | "log">) {
    const { store, log } = services;
    this.queue = new KeyedWorkQueue((jobId) => store.transaction((records) => this.present(records, jobId)), log);
    store.on("job.changed", (jobId) => this.queue.wake(jobId));
  }

  async catchUp(): Promise<void> {
    for (const { jobId } of (await this.services.store.get(Jobs).unpresented()).toReversed()) this.queue.wake(jobId);
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async present(records: Transaction, jobId: string): Promise<undefined> {
    const { platforms } = this.services;
    const job = await records.get(Jobs).byId(jobId);
    const session = job && (await records.sessions.byId(job.sessionId));
    if (!job || !session) return;
    // The job is left to the head that serves the session's chat, since only that head is sure to know its limits.
    const endLimits = locateServed(platforms, session.chat)?.adapter.limits;
    if (!endLimits) return;
    const isSilent = (await this.withoutSilent(records, [job])).length === 0;
    if (!isSilent) {
      await this.showStart(records, job, session, locate(platforms, job.chat)?.adapter.limits.appendOnly === true);
      if (hasEnded(job)) await this.showEnd(records, job, session, endLimits);
    }
    await records.get(Jobs).markPresented(job);
  }

  private async showStart(records: Transaction, job: StoredJob, session: Session, appendOnly: boolean): Promise<void> {
    if (appendOnly && hasEnded(job)) return;
    const batch = appendOnly ? undefined : job.startBatch;
    const reply = batch
      ? renderStartedJobs(await this.jobsInBatch(records, "start_batch", batch))
      : renderJob(job, session.machine, { appendOnly });
    // Until the job ends, its own message is the reply to `/run`.
    const isNotice = batch !== undefined || job.startedBy === undefined || hasEnded(job);
    await this.services.outbox.show(job.chat, `job ${batch ?? job.jobId}`, reply, records, { isNotice });
  }

  private async showEnd(
    records: Transaction,
    job: StoredJob,
    session: Session,
    limits: ChatAdapter["limits"],
  ): Promise<void> {
    const batch = limits.appendOnly ? undefined : job.endBatch;
    const jobs = batch ? await this.jobsInBatch(records, "end_batch", batch) : [job];
    const reply = batch ? renderEndedJobs(jobs) : renderJobEnd(job, session.machine, { hasAgent: !session.destroyed });
    const { author, author_name } = (await records.turns.lastPrompted(session.id)) ?? {};
    const person = job.startedBy ?? (author ? { id: author, name: author_name ?? "" } : undefined);
    const notify = limits.notifies && jobs.some(({ state }) => state !== "killed") ? person : undefined;
    const group = `end of job ${batch ?? job.jobId}`;
    await this.services.outbox.show(session.chat, group, { ...reply, notify }, records, { isNotice: true });
  }

  private async jobsInBatch(
    records: Transaction,
    column: "start_batch" | "end_batch",
    batch: string,
  ): Promise<StoredJob[]> {
    return this.withoutSilent(records, await records.get(Jobs).inBatch(column, batch));
  }

  private async withoutSilent(records: Transaction, jobs: readonly StoredJob[]): Promise<StoredJob[]> {
    const ids = jobs.map(({ jobId }) => jobId);
    const silent: string[] = [];
    for (const hook of this.services.hooks("findSilentJobs")) silent.push(...(await hook(records, ids)));
    return jobs.filter(({ jobId }) => !silent.includes(jobId));
  }
}

declare module "../../app/hooks.ts" {
  interface Hooks {
    /** Returns those of the jobs that the feature reports itself. They get no messages of their own. */
    findSilentJobs(records: Records, jobIds: readonly string[]): Promise<string[]>;
  }
}
