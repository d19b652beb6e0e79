import { hasEnded, type Job, type SessionInfo } from "@farhand/protocol";
import * as z from "zod";
import { defineOperation, type OperationContext } from "../../../app/operation.ts";
import type { Machine } from "../../../machines/machines.ts";
import { newSessionName } from "../../../sessions/names.ts";
import { byActivity } from "../session-order.ts";

/** What a machine has and the store does not. */
interface UnknownWork {
  /** The busy ones first, and then the most recent. */
  readonly sessions: readonly SessionInfo[];
  readonly unfinishedJobs: readonly Job[];
}

interface RecoveredSession {
  readonly name: string;
  readonly info: SessionInfo;
}

interface RecoverResult extends UnknownWork {
  readonly outcome: "nothing_found" | "needs_confirmation" | "recovered";
  readonly machine: string;
  /** The sessions that were added to the store, with their new names. */
  readonly recovered: readonly RecoveredSession[];
}

/** Finds the sessions and jobs on a machine that the store does not know. With `confirmed`, it adds them. */
export const recoverMachine = defineOperation({
  name: "machine.recover",
  input: z.object({ machine: z.string(), confirmed: z.boolean().optional() }),
  adminOnly: "take over the sessions and jobs that a machine still has",
  audit: {
    action: "recover",
    details: ({ machine, confirmed }) => ({ machine, confirmed: confirmed ? "yes" : undefined }),
    outcome: ({ outcome }: RecoverResult) => (outcome === "needs_confirmation" ? "asked" : "done"),
  },
  async run(context, input): Promise<RecoverResult> {
    const machine = context.machines.get(input.machine, context.actor);
    await machine.connect(context.progress);
    const unknown = await findUnknownWork(context, machine);
    const result = { ...unknown, machine: machine.name, recovered: [] };
    if (unknown.sessions.length + unknown.unfinishedJobs.length === 0) return { ...result, outcome: "nothing_found" };
    if (!input.confirmed) return { ...result, outcome: "needs_confirmation" };
    return { ...result, outcome: "recovered", recovered: await addToStore(context, machine, unknown) };
  },
});

async function findUnknownWork({ store }: OperationContext, machine: Machine): Promise<UnknownWork> {
  const { sessions } = await machine.call("session.list", {});
  const { jobs } = await machine.call("job.list", {});
  // The order of these reads matters: a new session moves from the first table to the second.
  const starting = await store.sessionStarts.ids();
  const known = await store.sessions.allIds();
  const isUnknown = ({ sessionId }: { sessionId: string }): boolean =>
    !known.has(sessionId) && !starting.includes(sessionId);
  return {
    sessions: sessions.filter(isUnknown).sort(byActivity),
    unfinishedJobs: jobs.filter((job) => isUnknown(job) && !hasEnded(job)),
  };
}

async function addToStore(
  { store, chat }: OperationContext,
  machine: Machine,
  unknown: UnknownWork,
): Promise<RecoveredSession[]> {
  const { host, health } = await machine.connect();
  const source = { machine: machine.name, host };
  return store.transaction(async ({ sessions, machines }) => {
    await machines.initCursor(source, health.cursor);
    const takenNames = new Set((await sessions.all()).map(({ name }) => name));
    const recovered: RecoveredSession[] = [];
    for (const info of unknown.sessions) {
      if (await sessions.byId(info.sessionId)) continue;
      const name = newSessionName(takenNames);
      takenNames.add(name);
      recovered.push({ name, info });
      const { sessionId: id, path, mode, model, cliType: cli, sdkSessionId: conversation_id } = info;
      const session = { ...source, id, name, path, mode, model, cli, conversation_id };
      await sessions.addRecovered({ ...session, used_at: Date.parse(info.lastActivityAt), destroyed: 0 }, chat);
    }
    // A job can outlive its session. It gets a destroyed session as a placeholder, since every stored job needs one.
    for (const { sessionId: id } of unknown.unfinishedJobs) {
      if (await sessions.byId(id)) continue;
      const session = { ...source, id, name: id, path: "", model: null, cli: "", conversation_id: null };
      await sessions.addRecovered({ ...session, mode: "plan", used_at: Date.now(), destroyed: 1 }, chat);
    }
    return recovered;
  });
}
