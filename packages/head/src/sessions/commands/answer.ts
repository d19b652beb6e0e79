import { setTimeout as sleep } from "node:timers/promises";
import { type AgentRequest, Answer } from "@farhand/protocol";
import { audited } from "../../app/audit.ts";
import { type Context, defineCommand } from "../../app/command.ts";
import { say } from "../../chat/reply.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import type { Records } from "../../db/store.ts";
import { hasCode } from "../../lib/errors.ts";
import type { Args } from "../../lib/invocation.ts";
import { nameAndPlace } from "../lookups.ts";
import { findOpenRequest, type RequestItem } from "../turns/view.ts";
import { submitPrompt } from "./prompt.ts";

const TICK_WAIT_MS = 10;
const TOO_LATE = "That has already been answered or withdrawn.";

export const answer = defineCommand({
  name: "answer",
  summary: "Answer the agent's request",
  isPublic: true,
  async run(context, args) {
    return (await giveAnswer(context, args)) ? undefined : say(TOO_LATE);
  },
});

/** A message that was to be an answer is still a message, when the request has closed meanwhile. */
export const typedAnswer = defineCommand({
  name: "typed-answer",
  summary: "Take a message as the answer to the agent's request",
  isPublic: true,
  async run(context, args) {
    if (!(await giveAnswer(context, args))) await submitPrompt(context, { text: args.text ?? "" });
    return undefined;
  },
});

export const answerInWords = defineCommand({
  name: "answer-in-words",
  summary: "Answer the agent's request with the next message",
  isPublic: true,
  async run(context, args) {
    const { store, chat, sender } = context;
    if (args.text !== undefined) return answer.run(context, args);
    if (!(await openRequest(context, args))) return say(TOO_LATE);
    await store.chats.setAwaiting(chat, {
      invocation: { command: typedAnswer.name, args },
      argument: "text",
      senderId: sender.id,
    });
    return say(
      args.decision === "deny"
        ? "What should change? Send it as your next message."
        : "Send your answer as your next message.",
    );
  },
});

export const tick = defineCommand({
  name: "tick",
  summary: "Tick or untick an option of the agent's question",
  isPublic: true,
  async run(context, args) {
    return context.store.transaction(async (records) => {
      const open = await openRequest({ ...context, store: records }, args);
      if (!open) return say(TOO_LATE);
      await records.turns.addEvents(open.turn, [
        { type: "ticked", requestId: open.item.requestId, option: args.text ?? "" },
      ]);
      return undefined;
    });
  },
});

/** What is ticked is read from the store, since the buttons may be a moment behind the taps. */
export const answerTicked = defineCommand({
  name: "answer-ticked",
  summary: "Answer the agent's question with the ticked options",
  isPublic: true,
  async run(context, args) {
    while (await hasTickAhead(context)) await sleep(TICK_WAIT_MS);
    const item = (await openRequest(context, args))?.item;
    const options = item?.request.kind === "question" ? item.request.options : undefined;
    const ticked = options?.map(({ label }) => label).filter((label) => item?.ticked.includes(label));
    if (ticked?.length === 0) return say("Tick at least one, or press Skip.");
    return answer.run(context, { ...args, text: ticked?.join(", ") });
  },
});

/** Buttons do not wait for each other, so a quick Done could overtake the taps before it. */
async function hasTickAhead({ store, chat, inputId }: Context): Promise<boolean> {
  return (await store.inbox.unfinished(chat)).some(
    ({ id, content }) => id < inputId && content.kind === "invocation" && content.invocation.command === tick.name,
  );
}

async function openRequest(
  { store, machines, sender }: Pick<Context, "machines" | "sender"> & { store: Records },
  args: Args,
): Promise<{ turn: Turn; item: RequestItem } | undefined> {
  const turn = await store.turns.byId(Number(args.turn));
  const session = turn && (await store.sessions.byId(turn.session_id));
  if (!turn || !session) return undefined;
  machines.get(session.machine, sender);
  const item = await findOpenRequest(store, turn, args.request);
  return item && { turn, item };
}

/** False when the request is no longer open. */
async function giveAnswer(context: Context, args: Args): Promise<boolean> {
  const { store, machines, sender } = context;
  const turn = await store.turns.byId(Number(args.turn));
  const session = turn && (await store.sessions.byId(turn.session_id));
  if (!turn || !session) return false;
  const machine = machines.get(session.machine, sender);
  if (turn.state === "ended") return false;
  const { request } = (await findOpenRequest(store, turn, args.request)) ?? {};
  if (!request) return false;
  const given = { requestId: args.request ?? "", answer: Answer.parse(args), by: sender.name };
  const details = { ...describeRequest(request), text: given.answer.text, in: nameAndPlace(session) };
  try {
    await audited(context, given.answer.decision, details, () =>
      machine.call("request.answer", { sessionId: session.id, ...given }),
    );
  } catch (error) {
    if (hasCode(error, "request_closed")) return false;
    throw error;
  }
  // The journal will say the same. Said here too, the request never looks open once this command is done.
  await store.transaction(async ({ turns }) => {
    const current = await turns.byId(turn.id);
    if (current?.state === "open") await turns.addEvents(current, [{ type: "request_closed", ...given }]);
  });
  return true;
}

function describeRequest(request: AgentRequest): Args {
  if (request.kind === "approval") return { tool: request.tool, subject: request.subject };
  return request.kind === "plan" ? { plan: request.plan } : { question: request.question };
}
