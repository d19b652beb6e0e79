import { parseMarkdown } from "../../chat/markdown/parse.ts";
import { codeBlock, paragraph, type Reply, showHidden } from "../../chat/reply.ts";
import type { Records } from "../../db/records.ts";
import { describeMoney, Usage } from "../../features/usage/repository.ts";
import { renderStep, summaryOf } from "../../features/workflows/presenter.ts";
import { labelOf, renderGate, renderResult } from "../../features/workflows/render-run.ts";
import type { StepRecord, WorkflowRun } from "../../features/workflows/repository.ts";
import { Runs } from "../../features/workflows/repository.ts";
import { duration } from "../../lib/format.ts";
import { cardOf } from "../cards.ts";
import type { Card, Feeds, RunRow, StepRow } from "../wire.ts";

export function runRow(
  { id, name, title, task, machine, state, outcome, disposition }: WorkflowRun,
  cards: readonly Card[] = [],
): RunRow {
  return {
    id,
    name,
    title,
    task,
    machine,
    fate: disposition,
    standing: state === "ended" ? (outcome ?? "cancelled") : cards.length > 0 ? "waiting" : state,
  };
}

/** What the run waits for a person to answer. */
export async function openCards(store: Records, run: WorkflowRun): Promise<Map<string, Card>> {
  const steps = await store.get(Runs).steps(run.id);
  const cards = new Map<string, Card>();
  for (const step of steps.filter(({ state }) => state === "open" || state === "broken")) {
    for (const [key, reply] of (await renderStep(store, run, step, steps)).replies) {
      if (reply.asks) cards.set(`${step.id} ${key}`, cardOf(reply));
    }
  }
  return cards;
}

export async function readRun(store: Records, id: string): Promise<Feeds["run"]> {
  const run = await store.get(Runs).byId(id);
  if (!run) return null;
  const records = await store.get(Runs).steps(id);
  const steps: StepRow[] = [];
  for (const step of records) {
    const { id, kind, state, cli, passed, decision, verdict, startedAt, endedAt } = step;
    const cost = cli && state !== "open" && describeMoney(await store.get(Usage).within({ sessionId: id }));
    const time = kind !== "gate" && endedAt !== undefined && duration(endedAt - startedAt);
    const result = decision
      ? { approve: "approved", revise: "revised", reject: "rejected" }[decision]
      : verdict?.verdict === "warn"
        ? "warned"
        : passed
          ? "done"
          : "failed";
    steps.push({
      id,
      label: labelOf(step),
      hasSession: (await store.sessions.byId(id)) !== undefined,
      standing: state === "done" ? result : state === "open" ? (kind === "gate" ? "waiting" : "running") : state,
      facts: [cli, step.by, time, cost].filter(Boolean).join(" · "),
      output: cardOf(outputOf(run, step)),
    });
  }
  const cards =
    run.state === "ended"
      ? [cardOf(await summaryOf(store, run, records))]
      : [...(await openCards(store, run)).values()];
  return { ...runRow(run, cards), cards, steps, mayCancel: run.outcome === undefined };
}

function outputOf(run: WorkflowRun, step: StepRecord): Reply {
  const { kind, state, command, output = "", error } = step;
  if (kind === "gate") return { ...renderGate(run, step, []), actions: [], asks: false };
  if (kind === "check") {
    return { body: [codeBlock(showHidden(`$ ${command}\n${output}`))], status: step.ending ?? error?.message };
  }
  if (state !== "done") return { body: error ? [paragraph(error.message)] : [] };
  return { body: step.verdict ? renderResult(step, { isTitled: false }) : parseMarkdown(output) };
}
