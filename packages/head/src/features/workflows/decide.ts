import { audited } from "../../app/audit.ts";
import { defineCommand } from "../../app/command.ts";
import { say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import { awaitWords } from "../../sessions/commands/awaiting.ts";

export const DECISIONS = ["approve", "reject", "revise"] as const;

/** Its buttons name their own gate, so a late press never answers the next. */
export const decide = defineCommand({
  name: "decide",
  summary: "Answer a workflow's gate",
  isPublic: true,
  repeatable: true,
  async run(context, args) {
    const { store, machines, sender } = context;
    const { step: id = "", text } = args;
    const decision = DECISIONS.find((each) => each === args.decision);
    const gate = await store.runs.step(id);
    const run = gate && (await store.runs.byId(gate.runId));
    const tooLate = say("That has already been answered or withdrawn.", text && ` Not sent: “${excerpt(text, 200)}”`);
    if (!run || !decision) return tooLate;
    machines.get(run.machine, sender);
    if (gate.kind !== "gate" || gate.state !== "open") return tooLate;
    if (decision === "revise" && !gate.gate?.canRevise) {
      throw new UserError("bad_arguments", {
        message: "This gate has no step to send back.",
        next: "Approve or reject it.",
      });
    }
    if (decision === "revise" && !text?.trim()) {
      return awaitWords(context, { command: "decide", args }, "What should change?");
    }
    const details = { run: run.name, gate: gate.gate?.question, commands: gate.gate?.commands?.join("\n"), text };
    const hasCounted = await audited(
      context,
      decision,
      details,
      () =>
        store.transaction(async ({ runs, chats }) => {
          if ((await runs.step(id))?.state !== "open" || (await runs.byId(run.id))?.outcome) return false;
          await runs.closeStep(gate, { state: "done", decision, by: sender.name, output: text });
          await runs.update(run.id, { state: "queued" });
          if ((await chats.get(run.chat)).awaiting?.invocation.args.step === id) {
            await chats.setAwaiting(run.chat, undefined);
          }
          return true;
        }),
      (counted) => (counted ? "done" : "too_late"),
    );
    return hasCounted ? undefined : tooLate;
  },
});
