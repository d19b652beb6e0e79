import { parseMarkdown } from "../../chat/markdown/parse.ts";
import { codeBlock, paragraph, type Reply, showHidden } from "../../chat/reply.ts";
import type { Records } from "../../db/records.ts";
import { cardOf } from "../../http/cards.ts";
import type { DashboardContext, DashboardExtension, OverviewPart } from "../../http/extension.ts";
import type { Card, Feeds, PendingRequest } from "../../http/wire.ts";
import { duration } from "../../lib/format.ts";
import { describeMoney, Usage } from "../usage/repository.ts";
import { renderStep, summaryOf } from "./presenter.ts";
import { labelOf, renderGate, renderResult } from "./render-run.ts";
import type { StepRecord, WorkflowRun } from "./repository.ts";
import { Runs } from "./repository.ts";
import type { RunRow, StepRow } from "./wire.ts";

const MAX_LISTED = 200;
const DECISION_STATUSES = { approve: "approved", revise: "revised", reject: "rejected" };

export const workflowsDashboard: DashboardExtension = {
  topics: ["run.progressed"],
  feeds: {
    runs: (context) => () => readRuns(context.store),
    run: (context, id) => () => readRun(context.store, id),
  },
  readOverview,
  async findSessionTitle({ store }, sessionId) {
    const step = await store.get(Runs).step(sessionId);
    if (!step) return undefined;
    const run = await store.get(Runs).byId(step.runId);
    return `${run?.name}/${step.key}`;
  },
};

async function readOverview({ store }: DashboardContext): Promise<OverviewPart> {
  const activeRuns = (await store.get(Runs).unsettled()).filter(({ state }) => state !== "ended");
  const needs: PendingRequest[] = [];
  const runs: RunRow[] = [];
  for (const run of activeRuns) {
    const cards = await renderOpenQuestions(store, run);
    const title = `${run.name} (${run.title})`;
    for (const [key, card] of cards) {
      needs.push({ key, title, machine: run.machine, link: `workflows/${run.id}`, card });
    }
    runs.push(toRunRow(run, { isWaiting: cards.size > 0 }));
  }
  // Each run has a session with the same id.
  return { needs, runs, hiddenSessionIds: activeRuns.map(({ id }) => id) };
}

async function readRuns(store: Records): Promise<RunRow[]> {
  const newestFirst = (await store.get(Runs).all()).slice(-MAX_LISTED).toReversed();
  return newestFirst.map((run) => toRunRow(run));
}

async function readRun(store: Records, id: string): Promise<Feeds["run"]> {
  const run = await store.get(Runs).byId(id);
  if (!run) return null;
  const records = await store.get(Runs).steps(id);
  const steps: StepRow[] = [];
  for (const step of records) steps.push(await toStepRow(store, run, step));
  const cards =
    run.state === "ended"
      ? [cardOf(await summaryOf(store, run, records))]
      : [...(await renderOpenQuestions(store, run)).values()];
  return { ...toRunRow(run, { isWaiting: cards.length > 0 }), cards, steps, mayCancel: run.outcome === undefined };
}

/** Renders what the run is waiting for a person to answer. */
async function renderOpenQuestions(store: Records, run: WorkflowRun): Promise<Map<string, Card>> {
  const steps = await store.get(Runs).steps(run.id);
  const cards = new Map<string, Card>();
  for (const step of steps.filter(({ state }) => state === "open" || state === "broken")) {
    for (const [key, reply] of (await renderStep(store, run, step, steps)).replies) {
      if (reply.asks) cards.set(`${step.id} ${key}`, cardOf(reply));
    }
  }
  return cards;
}

function toRunRow(run: WorkflowRun, { isWaiting = false } = {}): RunRow {
  const { id, name, title, task, machine, disposition } = run;
  return { id, name, title, task, machine, fate: disposition, standing: runStatusOf(run, isWaiting) };
}

function runStatusOf({ state, outcome }: WorkflowRun, isWaiting: boolean): string {
  if (state === "ended") return outcome ?? "cancelled";
  return isWaiting ? "waiting" : state;
}

async function toStepRow(store: Records, run: WorkflowRun, step: StepRecord): Promise<StepRow> {
  const { id, kind, state, cli, startedAt, endedAt } = step;
  const cost = cli && state !== "open" && describeMoney(await store.get(Usage).within({ sessionId: id }));
  const time = kind !== "gate" && endedAt !== undefined && duration(endedAt - startedAt);
  return {
    id,
    label: labelOf(step),
    hasSession: (await store.sessions.byId(id)) !== undefined,
    standing: stepStatusOf(step),
    facts: [cli, step.by, time, cost].filter(Boolean).join(" · "),
    output: cardOf(renderOutput(run, step)),
  };
}

function stepStatusOf({ kind, state, passed, decision, verdict }: StepRecord): string {
  if (state === "open") return kind === "gate" ? "waiting" : "running";
  if (state !== "done") return state;
  if (decision) return DECISION_STATUSES[decision];
  if (verdict?.verdict === "warn") return "warned";
  return passed ? "done" : "failed";
}

function renderOutput(run: WorkflowRun, step: StepRecord): Reply {
  const { kind, state, command, output = "", error } = step;
  if (kind === "gate") return { ...renderGate(run, step, []), actions: [], asks: false };
  if (kind === "check") {
    return { body: [codeBlock(showHidden(`$ ${command}\n${output}`))], status: step.ending ?? error?.message };
  }
  if (state !== "done") return { body: error ? [paragraph(error.message)] : [] };
  return { body: step.verdict ? renderResult(step, { isTitled: false }) : parseMarkdown(output) };
}
