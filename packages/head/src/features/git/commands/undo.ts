import { type ErrorReason, LIMITS } from "@farhand/protocol";
import * as z from "zod";
import { defineCommand } from "../../../app/command.ts";
import { paragraph, type Reply, say } from "../../../chat/reply.ts";
import { hasCode, UserError } from "../../../lib/errors.ts";
import { size } from "../../../lib/format.ts";
import { getSession } from "../../../sessions/operations/queries.ts";
import { UNDO } from "../command-refs.ts";
import { applyUndo, planUndo } from "../operations/changes.ts";
import { renderFilePicker, renderUndoQuestion, renderUndoResult, type UndoChoice } from "../render-undo.ts";

export const undo = defineCommand(UNDO, {
  group: "Git",
  summary: "Undo the last turn's file changes",
  details: `It shows what will change and asks first. Send it again to undo the turn before. \`/undo redo\` reverses an undo.\nIt does not change files that a running job may be writing, and you can leave out other files.\nCommits, staged changes, submodules, ignored files and files over ${size(LIMITS.snapshotFileBytes)} stay as they are.`,
  args: [{ name: "redo", choices: () => [{ value: "redo" }] }],
  async run({ call }, args) {
    const redo = args.redo !== undefined;
    if (redo && args.redo?.toLowerCase() !== "redo") {
      throw new UserError("bad_arguments", {
        message: "/undo goes back one turn at a time.",
        next: "Send `/undo`, or `/undo redo`.",
      });
    }
    const session = await call(getSession, { sessionId: args.session });
    const choice: UndoChoice = {
      sessionId: session.id,
      redo,
      leaveOut: readLeftOut(args.leave),
      includeInUse: args.include !== undefined,
    };
    const askAbout = async (wanted: UndoChoice, note?: string): Promise<Reply> => {
      const plan = await call(planUndo, wanted);
      const isPicking = args.page !== undefined && plan.files.length > 0;
      const reply = isPicking ? renderFilePicker(plan, wanted, Number(args.page)) : renderUndoQuestion(plan, wanted);
      return note ? { ...reply, body: [paragraph(note), ...reply.body] } : reply;
    };
    if (args.plan === undefined) return askAbout(choice);

    const applied = await call(applyUndo, { ...choice, planId: args.plan }).catch(ignoring("files_changed"));
    if (!applied)
      return askAbout(choice, "Nothing was changed, because the files have changed since that button was shown.");
    if (applied.files.length > 0) return renderUndoResult(applied, choice);
    const skipped = "Skipped that turn. No file was changed.";
    if (redo) return say(skipped);
    const earlierTurn = { ...choice, leaveOut: [], includeInUse: false };
    const question = await askAbout(earlierTurn, skipped).catch(ignoring("nothing_to_undo"));
    return question ?? say(`${skipped} There is no earlier turn to undo.`);
  },
});

function readLeftOut(argument: string | undefined): string[] {
  return argument === undefined ? [] : z.array(z.string()).parse(JSON.parse(argument));
}

function ignoring(code: ErrorReason): (error: unknown) => undefined {
  return (error) => {
    if (hasCode(error, code)) return undefined;
    throw error;
  };
}
