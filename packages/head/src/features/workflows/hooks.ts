import type { Hooks } from "../../app/hooks.ts";
import { runAction } from "./render-run.ts";
import { Runs } from "./repository.ts";
import { isBusyWithRuns } from "./step-turns.ts";

export const workflowHooks: Partial<Hooks> = {
  async listReservedNames(records) {
    return (await records.get(Runs).all()).map(({ name }) => name);
  },

  async warnBeforeDestroy(records, { id, name }) {
    const run = await records.get(Runs).byId(id);
    return run && !run.outcome ? `${name} holds a workflow's run, which would be cancelled.` : undefined;
  },

  async onSessionDestroyed(transaction, sessionId) {
    await transaction.get(Runs).cancel(sessionId);
  },

  async describeOtherWork({ store, machines, actor, chat }) {
    const unsettled = await store.get(Runs).unsettled();
    const runs = unsettled.filter((run) => run.chat === chat && !run.outcome && machines.mayUse(run.machine, actor));
    if (runs.length === 0) return undefined;
    return {
      message: "/stop leaves a workflow's run alone.",
      offers: runs.map((run) => runAction(`Cancel ${run.name}`, "cancel", run)),
    };
  },

  hasPendingOutput: isBusyWithRuns,

  onChatMoved: (transaction, from, to) => transaction.get(Runs).moveChat(from, to),

  /** A run that has not ended may still read the turns of its steps. */
  async listRecordsInUse(records) {
    const runs = records.get(Runs);
    const live = (await runs.unsettled()).filter(({ state }) => state !== "ended");
    const sessionIds: string[] = [];
    for (const run of live) sessionIds.push(...(await runs.steps(run.id)).map(({ id }) => id));
    return { sessionIds, chats: live.map(({ chat }) => chat) };
  },
};
