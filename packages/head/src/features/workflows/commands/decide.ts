import { type CommandContext, defineCommand } from "../../../app/command.ts";
import type { Reply } from "../../../chat/reply.ts";
import { askForText } from "../../../sessions/commands/awaiting.ts";
import { DECIDE } from "../command-refs.ts";
import { answerGate } from "../operations/gates.ts";
import { renderLateAnswer } from "../render-replies.ts";
import { DECISIONS } from "../repository.ts";

export const decide = defineCommand(DECIDE, {
  summary: "Answer a workflow's gate",
  isPublic: true,
  repeatable: true,
  async run(context, { step: stepId = "", decision: typed, text }) {
    const decision = DECISIONS.find((each) => each === typed);
    const result = decision ? await context.call(answerGate, { stepId, decision, note: text }) : "too_late";
    if (result === "needs_note") return askForRevisionNote(context, stepId);
    // The gate's own message shows an answer that counted.
    return result === "too_late" ? renderLateAnswer(text) : undefined;
  },
});

export function askForRevisionNote(context: CommandContext, stepId: string): Promise<Reply> {
  return askForText(context, DECIDE.invocation({ step: stepId, decision: "revise" }), "What should change?");
}
