import { defineCommand } from "../../app/command.ts";
import { codeBlock, paragraph } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { attachedSession } from "../lookups.ts";

export const handoff = defineCommand({
  name: "handoff",
  group: "Sessions",
  summary: "Continue this conversation in a terminal",
  details:
    "Releases the agent, and prints the line to run. To come back, quit the agent there and write here. Use /handoff each time that you go.",
  async run(context) {
    const { session, machine } = await attachedSession(context);
    if ((await context.store.turns.unfinished(session.id)).length > 0) {
      const message = `${session.name} is still at work.`;
      throw new UserError("session_busy", { message, next: "Wait for it, or /stop it first." });
    }
    const { isLocal, host } = await machine.connect(context.progress);
    const { command } = await machine.call("session.handoff", { sessionId: session.id });
    const line = isLocal ? undefined : machine.sshCommand(command);
    return {
      body: [
        paragraph(`Released. Run this in a terminal${line ? "" : ` on ${host}`}:`),
        codeBlock(line ?? command, "sh"),
        paragraph("To come back, quit the agent there and write here."),
      ],
    };
  },
});
