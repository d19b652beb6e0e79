import * as z from "zod";
import { audited } from "../../../app/audit.ts";
import { defineOperation } from "../../../app/operation.ts";
import { UserError } from "../../../lib/errors.ts";
import { runButton } from "../command-refs.ts";
import { RunInput, requireRun } from "../lookups.ts";
import { moveUnwatchedRunHere } from "../move-run.ts";
import { DECISIONS, Runs } from "../repository.ts";

const Answer = z.object({ decision: z.enum(DECISIONS), note: z.string().optional() });

/** `needs_note`: a revision was asked for without saying what should change. */
type GateResult = "done" | "too_late" | "needs_note";

/** Answers one particular gate, so a late answer never counts for the next gate. */
export const answerGate = defineOperation({
  name: "workflow.answer_gate",
  input: Answer.extend({ stepId: z.string() }),
  async run(context, { stepId, decision, note }): Promise<GateResult> {
    const { store, machines, actor } = context;
    const step = await store.get(Runs).step(stepId);
    const run = step && (await store.get(Runs).byId(step.runId));
    if (!run) return "too_late";
    machines.get(run.machine, actor);
    if (step.kind !== "gate" || step.state !== "open") return "too_late";
    if (decision === "revise" && !step.gate?.canRevise) {
      throw new UserError("bad_arguments", {
        message: "There is no earlier step to revise here.",
        next: "Approve or reject it.",
      });
    }
    if (decision === "revise" && !note?.trim()) return "needs_note";

    const closeGate = (): Promise<GateResult> =>
      store.transaction(async (transaction) => {
        const runs = transaction.get(Runs);
        if ((await runs.step(stepId))?.state !== "open" || (await runs.byId(run.id))?.outcome) return "too_late";
        await runs.closeStep(step, { state: "done", decision, by: actor.name, output: note });
        await runs.update(run.id, { state: "queued" });
        const { awaiting } = await transaction.chats.get(run.chat);
        if (awaiting?.invocation.args.step === stepId) await transaction.chats.setAwaiting(run.chat, undefined);
        return "done";
      });
    const details = { run: run.name, gate: step.gate?.question, commands: step.gate?.commands?.join("\n"), text: note };
    return audited(context, decision, details, closeGate, (result) => result);
  },
});

/** Answers the gate at which a run is waiting. `reportsHere` says whether the run reports to the caller's chat. */
export const answerOpenGate = defineOperation({
  name: "workflow.answer_open_gate",
  input: Answer.extend(RunInput.shape),
  async run(context, { runId, decision, note }) {
    const run = await requireRun(context, runId);
    const steps = await context.store.get(Runs).steps(runId);
    const gate = steps.find(({ kind, state }) => kind === "gate" && state === "open");
    if (!gate) {
      throw new UserError("no_gate", {
        message: `${run.name} is not waiting for approval.`,
        offers: [runButton(`Show ${run.name}`, "show", run)],
      });
    }
    const result = await context.call(answerGate, { stepId: gate.id, decision, note });
    return { result, stepId: gate.id, reportsHere: await moveUnwatchedRunHere(context, run) };
  },
});
