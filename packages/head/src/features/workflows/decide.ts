import { audited } from "../../app/audit.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt } from "../../lib/format.ts";
import { askForText } from "../../sessions/commands/awaiting.ts";
import { Runs } from "./repository.ts";

export const DECISIONS = ["approve", "reject", "revise"] as const;

/** Its buttons name their own gate, so a late press never answers the next. */
export const decide = defineLegacyCommand({
  name: "decide",
  summary: "Answer a workflow's gate",
  isPublic: true,
  repeatable: true,
  async run(context, args) {
    const { store, machines, sender } = context;
    const { step: id = "", text } = args;
    const decision = DECISIONS.find((each) => each === args.decision);
    const gate = await store.get(Runs).step(id);
    const run = gate && (await store.get(Runs).byId(gate.runId));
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
      return askForText(context, { command: "decide", args }, "What should change?");
    }
    const details = { run: run.name, gate: gate.gate?.question, commands: gate.gate?.commands?.join("\n"), text };
    const hasCounted = await audited(
      context,
      decision,
      details,
      () =>
        store.transaction(async (records) => {
          const runs = records.get(Runs);
          const { chats } = records;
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
