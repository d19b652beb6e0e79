import type { Hooks } from "../../app/hooks.ts";
import type { Records } from "../../db/records.ts";
import { UserError } from "../../lib/errors.ts";
import type { WorktreeLocation } from "../git/hooks.ts";
import { runButton } from "./command-refs.ts";
import { Runs, type WorkflowRun } from "./repository.ts";
import { isBusyWithRuns } from "./step-turns.ts";

export const workflowHooks: Partial<Hooks> = {
  async listReservedNames(records) {
    return (await records.get(Runs).all()).map(({ name }) => name);
  },

  async warnBeforeDestroy(records, { id, name }) {
    const run = await records.get(Runs).byId(id);
    return run && !run.outcome ? `${name} has a workflow run, which would be cancelled.` : undefined;
  },

  async onSessionDestroyed(transaction, sessionId) {
    await transaction.get(Runs).cancel(sessionId);
  },

  async describeOtherWork({ store, machines, actor, chat }) {
    const unsettled = await store.get(Runs).unsettled();
    const runs = unsettled.filter((run) => run.chat === chat && !run.outcome && machines.mayUse(run.machine, actor));
    if (runs.length === 0) return undefined;
    return {
      message: "/stop does not stop a workflow run.",
      offers: runs.map((run) => runButton(`Cancel ${run.name}`, "cancel", run)),
    };
  },

  hasPendingOutput: isBusyWithRuns,

  /** A run's own message reports its checks. */
  findSilentJobs: (records, jobIds) => records.get(Runs).stepIdsAmong(jobIds),

  onChatMoved: (transaction, from, to) => transaction.get(Runs).moveChat(from, to),

  /** A run that has not ended may still read the turns of its steps. */
  async listRecordsInUse(records) {
    const runs = records.get(Runs);
    const live = (await runs.unsettled()).filter(({ state }) => state !== "ended");
    const sessionIds: string[] = [];
    for (const run of live) sessionIds.push(...(await runs.steps(run.id)).map(({ id }) => id));
    return { sessionIds, chats: live.map(({ chat }) => chat) };
  },

  async checkWorktreeIdle(records, worktree) {
    const run = await runIn(records, worktree);
    if (!run || run.state === "ended") return;
    throw new UserError("session_busy", {
      message: `The run ${run.name} has not ended.`,
      next: `Wait for it, or send \`/workflow cancel ${run.name}\`.`,
    });
  },

  async findWorktreeTask(records, worktree) {
    return (await runIn(records, worktree))?.task;
  },

  async onWorktreeMerged(transaction, worktree) {
    const run = await runIn(transaction, worktree);
    if (run) await transaction.get(Runs).update(run.id, { disposition: "merged" });
  },

  async onWorktreeRemoved(transaction, worktree) {
    const run = await runIn(transaction, worktree);
    if (run) await transaction.get(Runs).update(run.id, { disposition: run.disposition ?? "discarded" });
  },
};

async function runIn(records: Records, { machine, path, name }: WorktreeLocation): Promise<WorkflowRun | undefined> {
  const runs = await records.get(Runs).all();
  return runs.find((run) => run.machine === machine && run.worktree.path === path && run.name === name);
}
