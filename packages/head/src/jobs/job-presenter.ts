import { hasEnded } from "@farhand/protocol";
import type { Logger } from "../base/log.ts";
import { Workers } from "../base/workers.ts";
import { locate, locateServed, type Platform } from "../chat/platform.ts";
import type { Outbox } from "../outbox/outbox.ts";
import type { Store } from "../store/store.ts";
import { drawJob, drawJobEnd } from "./draw-job.ts";

/** Tells the outbox what each job should look like. The daemon sets the pace. */
export class JobPresenter {
  private readonly workers: Workers;

  constructor(
    private readonly store: Store,
    private readonly outbox: Outbox,
    private readonly platforms: readonly Platform[],
    log: Logger,
  ) {
    this.workers = new Workers((jobId) => this.present(jobId), log);
    store.on("job", (jobId) => this.workers.wake(jobId));
  }

  async catchUp(): Promise<void> {
    for (const { jobId } of (await this.store.jobs.undrawn()).toReversed()) this.workers.wake(jobId);
  }

  stop(): Promise<void> {
    return this.workers.stop();
  }

  private present(jobId: string): Promise<undefined> {
    return this.store.transaction(async (records) => {
      const job = await records.jobs.byId(jobId);
      const session = job && (await records.sessions.byId(job.sessionId));
      // Without its platform the limits are unknown, so it waits for a head that serves that.
      const began = locate(this.platforms, job?.chat ?? "")?.adapter.limits;
      const ends = locateServed(this.platforms, session?.chat ?? "")?.adapter.limits;
      if (!job || !session || !ends) return undefined;
      // A workflow's run speaks for its checks.
      if (await records.runs.step(jobId)) return void (await records.jobs.markDrawn(job));
      const appendOnly = began?.appendOnly === true;
      if (!appendOnly || !hasEnded(job))
        await this.outbox.show(job.chat, `job ${jobId}`, drawJob(job, session.machine, { appendOnly }), records);
      if (hasEnded(job)) {
        const { author, author_name } = (await records.turns.lastPrompted(session.id)) ?? {};
        const person = job.startedBy ?? (author ? { id: author, name: author_name ?? "" } : undefined);
        const end = drawJobEnd(job, session.machine, { hasAgent: !session.destroyed });
        const notify = ends.notifies && job.state !== "killed" ? person : undefined;
        await this.outbox.show(session.chat, `end of job ${jobId}`, { ...end, notify }, records);
      }
      await records.jobs.markDrawn(job);
      return undefined;
    });
  }
}
