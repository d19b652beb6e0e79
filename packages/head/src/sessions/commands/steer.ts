import { defineCommand } from "../../app/command.ts";
import { say } from "../../chat/reply.ts";
import { attachedSession } from "../lookups.ts";
import { submitPrompt } from "./prompt.ts";

export const steer = defineCommand<"text">({
  name: "steer",
  group: "The agent",
  summary: "Redirect the running turn",
  details:
    "TEXT goes ahead of the queue, into the turn that is running. An agent that cannot be steered is interrupted, and goes on with TEXT.",
  args: [{ name: "text", question: "What should the agent do instead?", verbatim: true }],
  async run(context, { text }) {
    await submitPrompt(context, { text, intent: "steer" });
    return undefined;
  },
});

export const sendNow = defineCommand({
  name: "send-now",
  summary: "Send a queued message into the running turn",
  async run(context, args) {
    const { session, machine } = await attachedSession(context);
    const turn = await context.store.turns.byId(Number(args.turn));
    if (turn?.session_id !== session.id || turn.message_id === null) {
      return say("That message was for another session.");
    }
    const { steered } = await machine.call("session.steer", { sessionId: session.id, messageId: turn.message_id });
    return steered ? undefined : say("That message is no longer waiting.");
  },
});
