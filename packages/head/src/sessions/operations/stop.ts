import * as z from "zod";
import type { OtherWork } from "../../app/hooks.ts";
import { defineOperation } from "../../app/operation.ts";
import type { Transaction } from "../../db/records.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Store } from "../../db/store.ts";
import type { Machine } from "../../machines/machines.ts";
import { sessionInChat } from "../lookups.ts";

interface StopResult {
  /** Only the first that is found is stopped: a turn, a feature's work in the chat, or the agent's background work. */
  readonly stopped: "turn" | "chat_work" | "background_work" | "nothing" | "turn_already_ended";
  /** Messages that were waiting in the inbox. */
  readonly droppedInputs: number;
  /** Set when the turn may be running on a machine that cannot be reached now. */
  readonly unreachableMachine?: string;
  readonly otherWork?: OtherWork;
}

/** Stops what is running in the caller's chat. With `turnId`, it does so only while that turn is unfinished. */
export const stopWork = defineOperation({
  name: "session.stop",
  input: z.object({ turnId: z.number().optional() }),
  async run(context, { turnId }): Promise<StopResult> {
    const { store, machines, hooks, actor, chat, inputId } = context;
    const session = await sessionInChat(context);
    const machine = session && machines.get(session.machine, actor);
    const result = await store.transaction((transaction) => stopTurns(transaction, session, { chat, inputId, turnId }));
    if (result.stopped !== "nothing") return result;

    for (const stopChatWork of hooks("stopChatWork")) {
      if (await stopChatWork(context)) return { ...result, stopped: "chat_work" };
    }
    if (session && machine && (await isReachable(store, machine))) {
      const { interrupted } = await machine.call("session.interrupt", { sessionId: session.id });
      if (interrupted) return { ...result, stopped: "background_work" };
    }
    if (result.droppedInputs > 0) return result;
    for (const describeOtherWork of hooks("describeOtherWork").toReversed()) {
      const otherWork = await describeOtherWork(context, session);
      if (otherWork) return { ...result, otherWork };
    }
    return result;
  },
});

async function stopTurns(
  { inbox, sessions, turns, machines }: Transaction,
  session: Session | undefined,
  { chat, inputId = Number.POSITIVE_INFINITY, turnId }: { chat: string; inputId?: number; turnId?: number },
): Promise<StopResult> {
  const unfinished = session ? await turns.unfinished(session.id) : [];
  // A Stop button belongs to its own turn, and must not end the next one.
  if (turnId !== undefined && !unfinished.some(({ id }) => id === turnId)) {
    return { stopped: "turn_already_ended", droppedInputs: 0 };
  }
  const waiting = (await inbox.unfinished(chat)).filter(
    ({ id, started, urgent }) => id < inputId && !started && !urgent,
  );
  for (const item of waiting) await inbox.finish(item);
  const last = unfinished.at(-1);
  if (!session || !last) return { stopped: "nothing", droppedInputs: waiting.length };
  await sessions.requestStop(session.id, last.id);
  const mayBeRunning = unfinished.some(({ state, attempted }) => state === "open" || attempted);
  const isDelayed = mayBeRunning && (await machines.problem(session.machine)) !== undefined;
  return {
    stopped: "turn",
    droppedInputs: waiting.length,
    unreachableMachine: isDelayed ? session.machine : undefined,
  };
}

/** With several heads, the connection that follows the machine may be another head's. */
async function isReachable(store: Store, machine: Machine): Promise<boolean> {
  return machine.state === "connected" || (store.isShared && !(await store.machines.problem(machine.name)));
}
