import { defineCommand } from "../../app/command.ts";
import { say } from "../../chat/reply.ts";
import { COMPACT, SEND_AGAIN, SEND_NOW, STEER } from "../command-refs.ts";
import { resendTurn, sendMessage, steerWithTurn } from "../operations/prompts.ts";

const OTHER_SESSION = "That message was for another session.";

export const steer = defineCommand(STEER, {
  group: "The agent",
  summary: "Redirect the running turn",
  details:
    "TEXT goes ahead of the queue, into the turn that is running. An agent that cannot be steered is interrupted, and continues with TEXT.",
  args: [{ name: "text", question: "What should the agent do instead?", verbatim: true }],
  async run({ call }, { text }) {
    await call(sendMessage, { text, intent: "steer" });
    return undefined;
  },
});

export const compact = defineCommand(COMPACT, {
  group: "The agent",
  summary: "Make the agent's context smaller",
  details:
    "It replaces the conversation so far with a summary. You cannot add instructions. /status shows how full the context is.",
  async run({ call }) {
    await call(sendMessage, { text: "/compact", intent: "compact" });
    return undefined;
  },
});

export const sendAgain = defineCommand(SEND_AGAIN, {
  summary: "Send a message that did not get through",
  async run({ call }, args) {
    const result = await call(resendTurn, { turnId: Number(args.turn) });
    if (result === "sent") return undefined;
    return say(result === "already_sent" ? "That message has already been sent again." : OTHER_SESSION);
  },
});

export const sendNow = defineCommand(SEND_NOW, {
  summary: "Send a queued message into the running turn",
  async run({ call }, args) {
    const result = await call(steerWithTurn, { turnId: Number(args.turn) });
    if (result === "steered") return undefined;
    return say(result === "not_waiting" ? "That message is no longer waiting." : OTHER_SESSION);
  },
});
