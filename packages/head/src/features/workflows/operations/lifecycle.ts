import * as z from "zod";
import { audited } from "../../../app/audit.ts";
import { defineOperation } from "../../../app/operation.ts";
import type { Transaction } from "../../../db/records.ts";
import { UserError } from "../../../lib/errors.ts";
import { type MergeResult, mergeWorktree, removeWorktree } from "../../git/operations/worktrees.ts";
import { RunInput, requireRun } from "../lookups.ts";
import { moveRunHere, moveUnwatchedRunHere } from "../move-run.ts";
import { hasSucceeded, Runs, type WorkflowRun } from "../repository.ts";

type RunMergeResult =
  | { readonly kind: "merged"; readonly merge: MergeResult }
  | { readonly kind: "unconfirmed"; readonly run: WorkflowRun };

/** Retries broken steps, restarts a cancelled run, and moves the run to the caller's chat. */
export const resumeRun = defineOperation({
  name: "workflow.resume_run",
  input: RunInput,
  async run(context, { runId }) {
    const { name } = await requireRun(context, runId);
    const { run, isRetried } = await audited(context, "resume-run", { run: name }, () =>
      context.store.transaction((transaction) => retry(transaction, runId, name)),
    );
    const hasMoved = await moveRunHere(context, run);
    if (hasMoved) await context.notify(run.chat, `${name} has been resumed in another chat.`);
    return { hasChanged: isRetried || hasMoved };
  },
});

/** The worktree is kept. `reportsHere` says whether the run's end will be reported to the caller's chat. */
export const cancelRun = defineOperation({
  name: "workflow.cancel_run",
  input: RunInput,
  async run(context, { runId }) {
    const run = await requireRun(context, runId);
    const wasActive = await audited(context, "cancel-run", { run: run.name }, () =>
      context.store.transaction((transaction) => transaction.get(Runs).cancel(runId)),
    );
    return { wasActive, reportsHere: wasActive && (await moveUnwatchedRunHere(context, run)) };
  },
});

/** Merges the files as the run left them. A run that failed, or was rejected or cancelled, needs `confirmed`. */
export const mergeRun = defineOperation({
  name: "workflow.merge_run",
  input: RunInput.extend({ confirmed: z.boolean().optional() }),
  async run(context, { runId, confirmed }): Promise<RunMergeResult> {
    const run = await requireRun(context, runId);
    if (run.outcome && !hasSucceeded(run) && !confirmed) return { kind: "unconfirmed", run };
    const merge = await context.call(mergeWorktree, { ...worktreeInputOf(run), tree: run.changes?.tree });
    return { kind: "merged", merge };
  },
});

/** Removes the run's worktree, with the same confirmation as `removeWorktree`. */
export const discardRun = defineOperation({
  name: "workflow.discard_run",
  input: RunInput.extend({ token: z.string().optional() }),
  async run(context, { runId, token }) {
    return context.call(removeWorktree, { ...worktreeInputOf(await requireRun(context, runId)), token });
  },
});

function worktreeInputOf({ machine, worktree, name }: WorkflowRun): Record<"machine" | "path" | "name", string> {
  return { machine, path: worktree.origin, name };
}

async function retry(
  transaction: Transaction,
  runId: string,
  name: string,
): Promise<{ run: WorkflowRun; isRetried: boolean }> {
  const runs = transaction.get(Runs);
  const run = await runs.byId(runId);
  const isCancelled = run?.state === "ended" && run.outcome === "cancelled" && !run.disposition;
  const canRestart = isCancelled && !(await transaction.sessions.byId(runId))?.destroyed;
  if (!run || (run.outcome && !canRestart)) {
    throw new UserError("run_ended", {
      message: `${name} ${run?.state === "ending" ? "is ending" : "has ended"}.`,
      next: `\`/workflow show ${name}\` shows the result.`,
    });
  }
  const broken = (await runs.steps(runId)).filter(({ state }) => state === "broken");
  for (const step of broken) await runs.closeStep(step, { state: "dropped" });
  const isRetried = canRestart || broken.length > 0;
  if (isRetried && run.state !== "running") {
    await runs.update(runId, { state: "queued", outcome: undefined, changes: undefined });
  }
  return { run, isRetried };
}
