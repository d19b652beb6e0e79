import type { Records } from "../../db/records.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import {
  type Item,
  isOpenRequest,
  type RequestItem,
  type TurnView,
  textOfItems,
  viewOf,
} from "../../sessions/turns/view.ts";
import type { StepRecord } from "./repository.ts";
import { Runs } from "./repository.ts";

export interface StepTurn {
  readonly turn: Turn;
  readonly view: TurnView;
}

export async function turnsOf(records: Records, { id }: StepRecord): Promise<StepTurn[]> {
  const found: StepTurn[] = [];
  for (const turn of await records.turns.ofSession(id)) found.push({ turn, view: await viewOf(records, turn) });
  return found;
}

/** A step in mode plan submits its result as a plan. Approving the plan would let the agent write, so nobody is asked. */
function planIn({ mode }: StepRecord, item: Item): string | undefined {
  return mode === "plan" && item.kind === "request" && item.request.kind === "plan" ? item.request.plan : undefined;
}

export function hasSubmittedPlan(step: StepRecord, { items }: TurnView): boolean {
  return items.some((item) => planIn(step, item) !== undefined);
}

/** The agent's requests that are for a person to answer. */
export function requestsIn(step: StepRecord, { items }: TurnView): RequestItem[] {
  return items.flatMap((item) => (item.kind === "request" && planIn(step, item) === undefined ? [item] : []));
}

/** The agent's plan, or else what it said after its last tool call. */
export function answerIn(step: StepRecord, { items }: TurnView): string {
  const plan = items.map((item) => planIn(step, item)).findLast(Boolean);
  return plan || textOfItems(items.slice(items.findLastIndex(({ kind }) => kind === "tool") + 1)) || textOfItems(items);
}

/** Whether one of the chat's runs will have more to say without anyone's answer. */
export async function isBusyWithRuns(records: Records, chat: string): Promise<boolean> {
  for (const run of (await records.get(Runs).unsettled()).filter((each) => each.chat === chat)) {
    let isAsking = run.state === "waiting";
    for (const step of (await records.get(Runs).steps(run.id)).filter(({ state }) => state === "open")) {
      isAsking ||= (await turnsOf(records, step)).some(({ view }) => requestsIn(step, view).some(isOpenRequest));
    }
    if (!run.drawn || !isAsking) return true;
  }
  return false;
}
