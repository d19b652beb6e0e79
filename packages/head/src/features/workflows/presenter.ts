import type { ChatAdapter } from "../../chat/adapter.ts";
import { locateServed, type Platform } from "../../chat/platform.ts";
import { makePublic } from "../../chat/public.ts";
import { paragraph, type Reply } from "../../chat/reply.ts";
import type { Records, Transaction } from "../../db/records.ts";
import type { Store } from "../../db/store.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import type { Logger } from "../../lib/log.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { renderRequest } from "../../sessions/turns/render-request.ts";
import { Jobs } from "../jobs/repository.ts";
import type { Spending } from "../usage/repository.ts";
import { Usage } from "../usage/repository.ts";
import { publicStep, renderPublicRun } from "./render-public-run.ts";
import { renderGate, renderProgress, renderStepError, renderSummary } from "./render-run.ts";
import type { StepRecord, WorkflowRun } from "./repository.ts";
import { Runs } from "./repository.ts";
import { requestsIn, turnsOf } from "./step-turns.ts";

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
    await records.get(Runs).markDrawn(run);
    return undefined;
  }

  private async showInPublic(records: Transaction, run: WorkflowRun, steps: readonly StepRecord[]): Promise<void> {
    const replies: Reply[] = [];
    for (const step of steps.filter(({ state }) => state === "open" || state === "broken")) {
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
    const ringing = (reply: Reply): Reply => (limits.notifies ? { ...reply, notify: run.by } : reply);
    const asides = new Map<string, Map<string, Reply>>();
    let activity: string | undefined;
    for (const step of steps.filter(({ state, drawn }) => state === "open" || state === "broken" || !drawn)) {
      const drawn = await renderStep(records, run, step, steps);
      activity = drawn.activity ?? activity;
      asides.set(
        step.id,
        new Map([...drawn.replies].map(([key, reply]) => [key, reply.asks ? ringing(reply) : reply])),
      );
    }
    const problem = run.problem ?? (await records.machines.problem(run.machine));
    const show = (group: string, replies: Parameters<Outbox["show"]>[2]): Promise<void> =>
      this.outbox.show(run.chat, group, replies, records);
    await show(
      `run ${runId}`,
      renderProgress(run, steps, { activity, problem, appendOnly: limits.appendOnly === true }),
    );
    for (const [id, replies] of asides) await show(`step ${id}`, replies);
    const summary = run.state === "ended" ? await summaryOf(records, run, steps) : undefined;
    await show(
      `end of run ${runId}`,
      summary
        ? run.disposition || run.outcome === "cancelled" || run.outcome === "rejected"
          ? summary
          : ringing(summary)
        : new Map(),
    );
  }
}

/** What a step has to say besides its row: its gate, its agent's requests, or why it broke. */
export async function renderStep(
  records: Records,
  run: WorkflowRun,
  step: StepRecord,
  steps: readonly StepRecord[],
): Promise<{ replies: Map<string, Reply>; activity?: string }> {
  if (step.kind === "gate") return { replies: new Map([["gate", renderGate(run, step, steps)]]) };
  const turns = await turnsOf(records, step);
  const replies = new Map<string, Reply>();
  for (const { turn, view } of turns) {
    for (const item of requestsIn(step, view)) {
      const request = renderRequest(item, turn.id);
      replies.set(item.requestId, { ...request, body: [paragraph(`${run.name}, at ${step.step}:`), ...request.body] });
    }
    for (const [index, item] of view.items.entries()) {
      if (item.kind === "notice") {
        replies.set(`notice ${turn.id} ${index}`, {
          body: [paragraph(`⚠️ ${run.name}, at ${step.step}: ${item.message}`)],
        });
      }
    }
  }
  if (step.error) replies.set("break", renderStepError(run, step));
  if (step.state !== "open") return { replies };
  const job = await records.get(Jobs).byId(step.id);
  return { replies, activity: job ? (job.reason ?? job.tail.split("\n").at(-1)) : turns.at(-1)?.view.activity };
}

export async function summaryOf(records: Records, run: WorkflowRun, steps: readonly StepRecord[]): Promise<Reply> {
  const costs = new Map<string, Spending[]>();
  for (const { id, cli } of steps) if (cli) costs.set(id, await records.get(Usage).within({ sessionId: id }));
  return renderSummary(run, steps, costs);
}
