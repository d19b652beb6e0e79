import type { ChatAdapter } from "../../chat/adapter.ts";
import { locateServed, type Platform } from "../../chat/platform.ts";
import { makePublic } from "../../chat/public.ts";
import type { Reply } from "../../chat/reply.ts";
import type { Records, Transaction } from "../../db/records.ts";
import type { Store } from "../../db/store.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import type { Logger } from "../../lib/log.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { publicStep, renderPublicRun } from "./render-public-run.ts";
import { renderProgress, renderStepMessages, renderSummary } from "./render-run.ts";
import type { StepRecord, WorkflowRun } from "./repository.ts";
import { isUnfinished, Runs } from "./repository.ts";
import { readStepCosts, readStepDetails } from "./run-details.ts";

/** Tells the outbox what each run should look like. */
export class RunPresenter {
  private readonly queue: KeyedWorkQueue;

  constructor(
    private readonly store: Store,
    private readonly outbox: Outbox,
    private readonly platforms: readonly Platform[],
    log: Logger,
  ) {
    this.queue = new KeyedWorkQueue((runId) => this.store.transaction((records) => this.present(records, runId)), log);
    store.on("run.progressed", (runId) => this.queue.wake(runId));
  }

  async catchUp(): Promise<void> {
    for (const { id } of await this.store.get(Runs).unsettled()) this.queue.wake(id);
  }

  stop(): Promise<void> {
    return this.queue.stop();
  }

  private async present(records: Transaction, runId: string): Promise<undefined> {
    const run = await records.get(Runs).byId(runId);
    const adapter = run && locateServed(this.platforms, run.chat)?.adapter;
    if (!run || !adapter) return undefined;
    const steps = await records.get(Runs).steps(runId);
    if (adapter.limits.isPublic) await this.showInPublic(records, run, steps.map(publicStep));
    else await this.showInChat(records, run, steps, adapter);
    await records.get(Runs).markPresented(run);
    return undefined;
  }

  private async showInPublic(records: Transaction, run: WorkflowRun, steps: readonly StepRecord[]): Promise<void> {
    const replies: Reply[] = [];
    for (const step of steps.filter(isUnfinished)) {
      replies.push(...(await renderStep(records, run, step, steps)).replies.values());
    }
    const reply = renderPublicRun(
      run,
      steps,
      replies.find(({ asks }) => asks),
    );
    await this.outbox.show(run.chat, `run ${run.id}`, makePublic(reply, await records.sessions.byId(run.id)), records);
  }

  private async showInChat(
    records: Transaction,
    run: WorkflowRun,
    steps: readonly StepRecord[],
    { limits }: ChatAdapter,
  ): Promise<void> {
    const runId = run.id;
    const withNotification = (reply: Reply): Reply => (limits.notifies ? { ...reply, notify: run.by } : reply);
    const stepMessages = new Map<string, Map<string, Reply>>();
    let activity: string | undefined;
    for (const step of steps.filter((each) => isUnfinished(each) || !each.drawn)) {
      const rendered = await renderStep(records, run, step, steps);
      activity = rendered.activity ?? activity;
      stepMessages.set(
        step.id,
        new Map([...rendered.replies].map(([key, reply]) => [key, reply.asks ? withNotification(reply) : reply])),
      );
    }
    const problem = run.problem ?? (await records.machines.problem(run.machine));
    const show = (group: string, replies: Parameters<Outbox["show"]>[2]): Promise<void> =>
      this.outbox.show(run.chat, group, replies, records);
    await show(
      `run ${runId}`,
      renderProgress(run, steps, { activity, problem, appendOnly: limits.appendOnly === true }),
    );
    for (const [id, replies] of stepMessages) await show(`step ${id}`, replies);
    if (run.state !== "ended") return show(`end of run ${runId}`, new Map());
    const summary = await summaryOf(records, run, steps);
    const wasEndedByPerson = run.disposition || run.outcome === "cancelled" || run.outcome === "rejected";
    await show(`end of run ${runId}`, wasEndedByPerson ? summary : withNotification(summary));
  }
}

/** Reads and renders what a step has to say besides its row. */
export async function renderStep(
  records: Records,
  run: WorkflowRun,
  step: StepRecord,
  steps: readonly StepRecord[],
): Promise<{ replies: Map<string, Reply>; activity?: string }> {
  const details = await readStepDetails(records, step);
  return { replies: renderStepMessages(run, details, steps), activity: details.activity };
}

export async function summaryOf(records: Records, run: WorkflowRun, steps: readonly StepRecord[]): Promise<Reply> {
  return renderSummary(run, steps, await readStepCosts(records, steps));
}
