import type { Mode } from "@farhand/protocol";
import type { Records, Transaction } from "../../db/records.ts";
import { dollars } from "../../lib/format.ts";
import { strictest } from "../../lib/modes.ts";
import { Usage } from "../usage/repository.ts";
import { computePlan, type DueStep, type Plan } from "./plan.ts";
import type { NewStep, StepRecord, WorkflowRun } from "./repository.ts";
import { Runs } from "./repository.ts";
import { leavesOf } from "./workflow.ts";

const COMMANDS_GATE = "(commands)";
const COST_GATE = "(cost)";

export function planOfRun({ workflow, check }: WorkflowRun, steps: readonly StepRecord[]): Plan {
  return computePlan(workflow.steps, steps, { hasCheck: check !== undefined });
}

/** Decides what a run does next, once none of its steps is running. */
export async function advanceRun(records: Transaction, runId: string, maxRunning: number): Promise<void> {
  const runs = records.get(Runs);
  const run = await runs.byId(runId);
  const steps = await runs.steps(runId);
  if (!run || run.outcome) return;
  const setState = async (state: WorkflowRun["state"]): Promise<void> => {
    if (run.state !== state) await runs.update(runId, { state });
  };
  if (steps.some(({ state, kind }) => state === "open" && kind !== "gate")) return;
  if (steps.some(({ state }) => state === "open" || state === "broken")) return setState("waiting");

  const plan = planOfRun(run, steps);
  // A completed run counts as unchecked until the runner has compared its files with those of the last check.
  if ("ending" in plan) {
    return runs.update(runId, {
      state: "ending",
      outcome: plan.ending === "completed" ? "unchecked" : plan.ending,
    });
  }
  const mode = await modeOf(records, run);
  const due = plan.due.map((each) => toNewStep(run, mode, each));
  const gate =
    due.find(({ kind }) => kind === "gate") ??
    commandsGate(run, steps, mode, due) ??
    (await costGate(records, run, steps, due));
  if (gate) {
    await runs.addStep(runId, gate);
    return setState("waiting");
  }
  if (run.state !== "running" && countRunsAhead(await runs.unsettled(), runId) >= maxRunning) return setState("queued");
  for (const step of due) await runs.addStep(runId, step);
  return setState("running");
}

/** The runs that are running on a machine that answers, and those that were queued before this one. */
function countRunsAhead(runs: readonly WorkflowRun[], runId: string): number {
  const position = runs.findIndex(({ id }) => id === runId);
  const queued = runs.slice(0, position).filter(({ state }) => state === "queued");
  const running = runs.filter(({ state, problem }) => state === "running" && !problem);
  return queued.length + running.length;
}

/** When the parent session's mode becomes stricter, so does the run's. */
export async function modeOf({ sessions }: Records, { mode, parent }: WorkflowRun): Promise<Mode> {
  return strictest(mode, parent === undefined ? undefined : (await sessions.byId(parent))?.mode);
}

function toNewStep(run: WorkflowRun, mode: Mode, { key, step, about }: DueStep): NewStep {
  const common = { key, step: step.id, kind: step.kind };
  if (step.kind === "check") return { ...common, command: step.command ?? run.check?.command };
  if (step.kind !== "gate") return { ...common, mode: strictest(mode, step.mode), cli: run.roleAgents[step.role]?.cli };
  const gate = { question: step.question, about: about.map(({ id }) => id), canRevise: step.reviseFrom !== undefined };
  return { ...common, gate };
}

/** A check command that the person did not type needs approval, like an agent's. It is asked for at the start of the run. */
function commandsGate(
  { workflow, check }: WorkflowRun,
  steps: readonly StepRecord[],
  mode: Mode,
  due: readonly NewStep[],
): NewStep | undefined {
  if (
    mode === "auto" ||
    due.length === 0 ||
    steps.some(({ step, state }) => step === COMMANDS_GATE && state === "done")
  ) {
    return undefined;
  }
  const detected = check && !check.isTyped ? [check.command] : [];
  const commands = [
    ...new Set(leavesOf(workflow.steps).flatMap((step) => (step.kind === "check" ? (step.command ?? detected) : []))),
  ];
  if (commands.length === 0) return undefined;
  const question = `Run ${commands.length === 1 ? "this command" : "these commands"} to check the agent's work?`;
  return { key: COMMANDS_GATE, step: COMMANDS_GATE, kind: "gate", gate: { question, commands } };
}

/** Each approval allows the run to spend `maxCost` once more. */
async function costGate(
  records: Records,
  { maxCost }: WorkflowRun,
  steps: readonly StepRecord[],
  due: readonly NewStep[],
): Promise<NewStep | undefined> {
  if (maxCost === undefined || due.every(({ kind }) => kind === "check")) return undefined;
  let spent = 0;
  for (const { id } of steps) {
    for (const { costUsd = 0 } of await records.get(Usage).within({ sessionId: id })) spent += costUsd;
  }
  const approved = steps.filter(({ step, state }) => step === COST_GATE && state === "done");
  if (spent < (approved.at(-1)?.gate?.spent ?? 0) + maxCost) return undefined;
  const question = `The run has cost ${dollars(spent)} and has reached its cost limit. Allow ${dollars(maxCost)} more?`;
  return { key: `${COST_GATE}.${approved.length + 1}`, step: COST_GATE, kind: "gate", gate: { question, spent } };
}

/** No agent may have written since a check or a review, and the files must be exactly those that the last check left. */
export function hasPassed({ latest }: Plan, steps: readonly StepRecord[], tree: string | undefined): boolean {
  const writes = steps.flatMap(({ kind, mode }, index) => (kind === "agent" && mode !== "plan" ? [index] : []));
  // A check or review is stale if agents wrote both before and after it. One before all writing tested the starting point.
  const isStale = (record: StepRecord): boolean =>
    new Set(writes.map((write) => write < steps.indexOf(record))).size > 1;
  const judged = [...latest.values()].filter(({ kind }) => kind === "check" || kind === "review");
  const last = judged.findLast(({ kind }) => kind === "check");
  return judged.every((record) => record.passed && !isStale(record)) && tree !== undefined && last?.tree === tree;
}
