import { Mode } from "@farhand/protocol";
import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import { TOOL_DISPLAYS } from "../../db/tables.ts";
import { UserError } from "../../lib/errors.ts";
import { InvocationSchema } from "../../lib/invocation-schemas.ts";
import { auditedInSession, requireSession, SessionInput } from "../lookups.ts";

export const setMode = defineOperation({
  name: "session.set_mode",
  input: SessionInput.extend({ mode: Mode }),
  async run(context, { sessionId, mode }) {
    await auditedInSession(context, "mode", { sessionId, details: { mode } }, async ({ session, machine }) => {
      for (const checkMode of context.hooks("checkMode")) checkMode(context, session, mode);
      await machine.call("session.set_mode", { sessionId: session.id, mode });
      await context.store.sessions.setMode(session.id, mode);
    });
  },
});

/** `null` leaves the choice to the agent. */
export const setModel = defineOperation({
  name: "session.set_model",
  input: SessionInput.extend({ model: z.string().nullable() }),
  async run(context, { sessionId, model }) {
    // The name becomes an argument of the agent's command line.
    if (model !== null && /^-|\s/.test(model)) {
      throw new UserError("bad_arguments", {
        message: `${model} is not a valid model name.`,
        next: "Send /model to see the list.",
      });
    }
    const { session, machine } = await requireSession(context, sessionId);
    await machine.call("session.set_model", { sessionId: session.id, model });
    await context.store.sessions.setModel(session.id, model);
    return session;
  },
});

export const getToolDisplay = defineOperation({
  name: "chat.tool_display",
  input: z.object({}),
  run: async ({ store, chat }) => (await store.chats.get(chat)).toolDisplay,
});

export const setToolDisplay = defineOperation({
  name: "chat.set_tool_display",
  input: z.object({ style: z.enum(TOOL_DISPLAYS) }),
  run: ({ store, chat }, { style }) => store.chats.setToolDisplay(chat, style),
});

/** Makes the actor's next message in this chat the argument `text` of a command. */
export const awaitText = defineOperation({
  name: "chat.await_text",
  input: z.object({ invocation: InvocationSchema, isFleeting: z.boolean().optional() }),
  run: ({ store, chat, actor }, { invocation, isFleeting }) =>
    store.chats.setAwaiting(chat, { invocation, argument: "text", senderId: actor.id, isFleeting }),
});

/** Returns whether anything was waiting for the actor's next message. */
export const cancelAwaitedText = defineOperation({
  name: "chat.cancel_awaited_text",
  input: z.object({}),
  async run({ store, chat, actor }) {
    if ((await store.chats.get(chat)).awaiting?.senderId !== actor.id) return false;
    await store.chats.setAwaiting(chat, undefined);
    return true;
  },
});
