import { defineCommand } from "../../app/command.ts";
import { codeBlock, paragraph } from "../../chat/reply.ts";
import { HANDOFF } from "../command-refs.ts";
import { handOffSession } from "../operations/lifecycle.ts";

export const handoff = defineCommand(HANDOFF, {
  group: "Sessions",
  summary: "Continue this conversation in a terminal",
  details:
    "Releases the agent and shows the command to run. To come back, quit the agent there and write here. Use /handoff each time you switch to the terminal.",
  async run({ call }) {
    const { command, runOn } = await call(handOffSession, {});
    return {
      body: [
        paragraph(`Released. Run this in a terminal${runOn ? ` on ${runOn}` : ""}:`),
        codeBlock(command, "sh"),
        paragraph("To come back, quit the agent there and write here."),
      ],
    };
  },
});
