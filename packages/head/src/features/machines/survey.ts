import type { OperationContext } from "../../app/operation.ts";
import { toUserError } from "../../lib/errors.ts";
import type { Machine } from "../../machines/machines.ts";
import { visibleSessions } from "../../sessions/lookups.ts";

/** The answers of several machines to one question. */
export interface Survey<Answer> {
  readonly results: readonly (
    | { readonly machine: string; readonly answer: Answer }
    | { readonly machine: string; readonly failure: string }
  )[];
  /** The machines that are not in use, and were not asked. */
  readonly skipped: readonly string[];
}

/** Asks the named machine, or else all machines that are in use, at once. A failure becomes that machine's result. */
export async function surveyMachines<Answer>(
  context: OperationContext,
  name: string | undefined,
  ask: (machine: Machine) => Promise<Answer>,
): Promise<Survey<Answer>> {
  const { machines, actor } = context;
  const inUse = new Set((await visibleSessions(context)).map(({ machine }) => machine));
  const candidates = name ? [machines.get(name, actor)] : machines.list(actor);
  const toAsk = name ? candidates : candidates.filter((each) => inUse.has(each.name) || each.state !== "idle");
  const results = await Promise.all(
    toAsk.map(async (machine) => {
      try {
        await machine.connect();
        return { machine: machine.name, answer: await ask(machine) };
      } catch (error) {
        return { machine: machine.name, failure: toUserError(error).message };
      }
    }),
  );
  return { results, skipped: candidates.filter((each) => !toAsk.includes(each)).map((each) => each.name) };
}
