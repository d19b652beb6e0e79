import type { OperationContext } from "../../app/operation.ts";
import { locate } from "../../chat/platform.ts";
import { Runs, type WorkflowRun } from "./repository.ts";

/** Makes the run report to the caller's chat. Returns whether it moved. The dashboard never takes a run over. */
export async function moveRunHere({ store, platforms, chat }: OperationContext, run: WorkflowRun): Promise<boolean> {
  if (run.chat === chat || locate(platforms, chat)?.adapter.limits.hasChatPerSession) return false;
  await store.transaction((records) => records.get(Runs).update(run.id, { chat }));
  return true;
}

/**
 * Nobody hears from a run whose terminal has closed, so such a run moves to whoever acts on it. Returns whether the run
 * now reports to the caller's chat.
 */
export async function moveUnwatchedRunHere(context: OperationContext, run: WorkflowRun): Promise<boolean> {
  if (run.chat === context.chat) return true;
  if (locate(context.platforms, run.chat)?.adapter.limits.notifies) return false;
  return moveRunHere(context, run);
}
