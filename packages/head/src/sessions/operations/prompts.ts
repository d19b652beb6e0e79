import { Intent } from "@farhand/protocol";
import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import { promptOf } from "../../db/repositories/turns.ts";
import { requireSession, SessionInput } from "../lookups.ts";
import { queuePrompt } from "../queue-prompt.ts";

const TurnInput = SessionInput.extend({ turnId: z.number() });

/** Sends the text to the agent exactly as it is. With `expandsCommands`, features rewrite it as they do a chat message. */
export const sendMessage = defineOperation({
  name: "session.send",
  input: SessionInput.extend({ text: z.string(), intent: Intent.optional(), expandsCommands: z.boolean().optional() }),
  async run(context, { sessionId, text: given, intent, expandsCommands }) {
    const { session } = await requireSession(context, sessionId);
    let text = given;
    if (expandsCommands) {
      for (const rewritePrompt of context.hooks("rewritePrompt")) text = await rewritePrompt(context, session, text);
    }
    await queuePrompt(context, session, { text, intent });
  },
});

/** Sends a turn's prompt again, at most once. */
export const resendTurn = defineOperation({
  name: "turn.resend",
  input: TurnInput,
  async run(context, { sessionId, turnId }): Promise<"sent" | "already_sent" | "other_session"> {
    const { session } = await requireSession(context, sessionId);
    const turn = await context.store.turns.byId(turnId);
    if (!turn || turn.prompt === null || turn.session_id !== session.id) return "other_session";
    if (turn.resent) return "already_sent";
    await queuePrompt(context, session, promptOf(turn), ({ turns }) => turns.markResent(turn));
    return "sent";
  },
});

/** Moves a queued message into the running turn. */
export const steerWithTurn = defineOperation({
  name: "turn.steer",
  input: TurnInput,
  async run(context, { sessionId, turnId }): Promise<"steered" | "not_waiting" | "other_session"> {
    const { session, machine } = await requireSession(context, sessionId);
    const turn = await context.store.turns.byId(turnId);
    if (turn?.session_id !== session.id || turn.message_id === null) return "other_session";
    const { steered } = await machine.call("session.steer", { sessionId: session.id, messageId: turn.message_id });
    return steered ? "steered" : "not_waiting";
  },
});

/** Returns nothing for a turn of another session. */
export const getTurn = defineOperation({
  name: "turn.get",
  input: TurnInput,
  async run(context, { sessionId, turnId }) {
    const { session } = await requireSession(context, sessionId);
    const turn = await context.store.turns.byId(turnId);
    return turn?.session_id === session.id ? turn : undefined;
  },
});

/** Sends the prompt of a turn, with its files, to another session. */
export const copyPrompt = defineOperation({
  name: "turn.copy_prompt",
  input: TurnInput,
  async run(context, { sessionId, turnId }) {
    const turn = await context.store.turns.byId(turnId);
    if (!turn || turn.prompt === null) return;
    await requireSession(context, turn.session_id);
    await queuePrompt(context, (await requireSession(context, sessionId)).session, promptOf(turn));
  },
});
