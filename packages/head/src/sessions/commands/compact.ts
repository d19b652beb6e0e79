import { defineCommand } from "../../app/command.ts";
import { submitPrompt } from "./prompt.ts";

export const compact = defineCommand({
  name: "compact",
  group: "The agent",
  summary: "Have the agent shrink its context",
  details:
    "It replaces the conversation so far with a summary. It takes no instructions. /status shows how full the context is.",
  async run(context) {
    await submitPrompt(context, { text: "/compact", intent: "compact" });
    return undefined;
  },
});
