import type { Records } from "../../db/records.ts";
import { isOpenRequest, type RequestItem } from "../../sessions/turns/view.ts";
import { Jobs } from "../jobs/repository.ts";
import { type Spending, Usage } from "../usage/repository.ts";
import type { StepRecord } from "./repository.ts";
import { requestsIn, turnsOf } from "./step-turns.ts";

// What is shown of a run besides its own rows, read from the turns, jobs and usage of its steps.

type StepEvent =
  | { readonly kind: "request"; readonly turnId: number; readonly item: RequestItem }
  | { readonly kind: "notice"; readonly turnId: number; readonly index: number; readonly message: string };

export interface StepDetails {
  readonly step: StepRecord;
  /** The requests and notices of the step's agent. */
  readonly events: readonly StepEvent[];
  /** What an open step is doing, in one line. */
  readonly activity?: string;
}

/** By step id. */
export type StepCosts = Readonly<Record<string, readonly Spending[]>>;

export async function readStepDetails(records: Records, step: StepRecord): Promise<StepDetails> {
  if (step.kind === "gate") return { step, events: [] };
  const turns = await turnsOf(records, step);
  const events: StepEvent[] = [];
  for (const { turn, view } of turns) {
    for (const item of requestsIn(step, view)) events.push({ kind: "request", turnId: turn.id, item });
    for (const [index, item] of view.items.entries()) {
      if (item.kind === "notice") events.push({ kind: "notice", turnId: turn.id, index, message: item.message });
    }
  }
  if (step.state !== "open") return { step, events };
  const job = await records.get(Jobs).byId(step.id);
  const activity = job ? (job.reason ?? job.tail.split("\n").at(-1)) : turns.at(-1)?.view.activity;
  return { step, events, activity };
}

/** Whether the step is an open gate, is broken, or has an agent that waits for an answer. */
export function needsAnswer({ step, events }: StepDetails): boolean {
  if (step.kind === "gate") return step.state === "open";
  return step.state === "broken" || events.some((event) => event.kind === "request" && isOpenRequest(event.item));
}

export async function readStepCosts(records: Records, steps: readonly StepRecord[]): Promise<StepCosts> {
  const costs: Record<string, Spending[]> = {};
  for (const { id, cli } of steps) {
    if (cli) costs[id] = await records.get(Usage).within({ sessionId: id });
  }
  return costs;
}
