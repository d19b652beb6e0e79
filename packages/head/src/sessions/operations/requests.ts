import { setTimeout as sleep } from "node:timers/promises";
import type { AgentRequest } from "@farhand/protocol";
import { Answer } from "@farhand/protocol";
import * as z from "zod";
import { audited } from "../../app/audit.ts";
import type { OperationContext } from "../../app/operation.ts";
import { defineOperation } from "../../app/operation.ts";
import { commandOf } from "../../db/repositories/inbox.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import { hasCode } from "../../lib/errors.ts";
import type { Args } from "../../lib/invocation.ts";
import { TICK } from "../command-refs.ts";
import { nameAndPlace } from "../describe.ts";
import type { SessionOnMachine } from "../lookups.ts";
import type { RequestItem } from "../turns/view.ts";
import { findOpenRequest } from "../turns/view.ts";

// A request is what an agent asks a person during a turn: an approval, a plan or a question.

const TICK_POLL_MS = 10;
const RequestInput = z.object({ turnId: z.number(), requestId: z.string() });

export const isRequestOpen = defineOperation({
  name: "request.is_open",
  input: RequestInput,
  run: async (context, input) => (await findRequest(context, input)) !== undefined,
});

/** Returns false when the request is no longer open. */
export const answerRequest = defineOperation({
  name: "request.answer",
  input: RequestInput.extend({ answer: Answer }),
  async run(context, input) {
    const open = await findRequest(context, input);
    if (!open) return false;
    const { session, machine, turn, item } = open;
    const { requestId, answer } = input;
    const given = { requestId, answer, by: context.actor.name };
    const details = { ...describeRequest(item.request), text: answer.text, in: nameAndPlace(session) };
    try {
      await audited(context, answer.decision, details, () =>
        machine.call("request.answer", { sessionId: session.id, ...given }),
      );
    } catch (error) {
      if (hasCode(error, "request_closed")) return false;
      throw error;
    }
    // The journal will report the same. Storing it now means that the request never looks open after this returns.
    await context.store.transaction(async ({ turns }) => {
      const current = await turns.byId(turn.id);
      if (current?.state === "open") await turns.addEvents(current, [{ type: "request_closed", ...given }]);
    });
    return true;
  },
});

/** Ticks or unticks an option of a multiple-choice question. Returns false when the request is no longer open. */
export const toggleOption = defineOperation({
  name: "request.toggle_option",
  input: RequestInput.extend({ option: z.string() }),
  async run(context, { turnId, requestId, option }) {
    if (!(await findRequest(context, { turnId, requestId }))) return false;
    return context.store.transaction(async (transaction) => {
      const turn = await transaction.turns.byId(turnId);
      if (!turn || !(await findOpenRequest(transaction, turn, requestId))) return false;
      await transaction.turns.addEvents(turn, [{ type: "ticked", requestId, option }]);
      return true;
    });
  },
});

/** The ticked options as they are stored, since the buttons may lag behind the taps. Nothing if no question is open. */
export const getTickedOptions = defineOperation({
  name: "request.ticked_options",
  input: RequestInput,
  async run(context, input) {
    while (await hasEarlierTick(context)) await sleep(TICK_POLL_MS);
    const item = (await findRequest(context, input))?.item;
    if (item?.request.kind !== "question") return undefined;
    return item.request.options.map(({ label }) => label).filter((label) => item.ticked.includes(label));
  },
});

/** Button presses do not wait for each other, so a quick Done could overtake the taps before it. */
async function hasEarlierTick({ store, chat, inputId = 0 }: OperationContext): Promise<boolean> {
  return (await store.inbox.unfinished(chat)).some((item) => item.id < inputId && commandOf(item) === TICK.name);
}

async function findRequest(
  { store, machines, actor }: OperationContext,
  { turnId, requestId }: z.infer<typeof RequestInput>,
): Promise<(SessionOnMachine & { turn: Turn; item: RequestItem }) | undefined> {
  const turn = await store.turns.byId(turnId);
  const session = turn && (await store.sessions.byId(turn.session_id));
  if (!turn || !session) return undefined;
  const machine = machines.get(session.machine, actor);
  const item = turn.state === "ended" ? undefined : await findOpenRequest(store, turn, requestId);
  return item && { session, machine, turn, item };
}

function describeRequest(request: AgentRequest): Args {
  if (request.kind === "approval") return { tool: request.tool, subject: request.subject };
  return request.kind === "plan" ? { plan: request.plan } : { question: request.question };
}
