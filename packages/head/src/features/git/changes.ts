import { type ErrorReason, LIMITS } from "@farhand/protocol";
import * as z from "zod";
import { audited } from "../../app/audit.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { paragraph, type Reply, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { listFirst, size } from "../../lib/format.ts";
import { isInside } from "../../lib/paths.ts";
import type { Machine } from "../../machines/machines.ts";
import { nameAndPlace } from "../../sessions/describe.ts";
import { requireSession } from "../../sessions/lookups.ts";
import { jobsKnownIn } from "./known-jobs.ts";
import { renderDiff, shortPatch } from "./render-diff.ts";
import { renderFilePicker, renderUndoQuestion, renderUndoResult, type UndoChoice } from "./render-undo.ts";

export const diff = defineLegacyCommand({
  name: "diff",
  group: "Git",
  summary: "Show what has changed in the files",
  details: "All that is not committed, new files included. In a worktree, all that its base branch does not have.",
  repeatable: true,
  async run(context, args) {
    const { session, machine } = await requireSession(context, args.session);
    const changes = await machine.call("git.diff", { path: session.path, settings: machine.settings });
    const patch = shortPatch(changes.patch);
    if (patch !== undefined) return { body: renderDiff(changes, patch) };
    const status = changes.isCut ? `The file holds the first ${size(LIMITS.patchBytes)} of the patch` : undefined;
    await context.tell(context.chat, { body: renderDiff(changes, undefined), status });
    const name = `${session.destroyed ? "changes" : session.name}.diff`;
    return { body: [], file: { name, type: "text/x-diff", text: context.redact(changes.patch) } };
  },
});

export const undo = defineLegacyCommand({
  name: "undo",
  group: "Git",
  summary: "Take back the last turn's file changes",
  details: `It shows what will change, and asks. Again, it goes a turn further back. \`/undo redo\` takes an undo back.\nFiles that a running job may be writing are left alone, and you can leave out others.\nCommits, staged changes, submodules, ignored files and files over ${size(LIMITS.snapshotFileBytes)} stay as they are.`,
  args: [{ name: "redo", choices: () => [{ value: "redo" }] }],
  async run(context, args) {
    const redo = args.redo !== undefined;
    if (redo && args.redo?.toLowerCase() !== "redo") {
      throw new UserError("bad_arguments", {
        message: "/undo goes back one turn at a time.",
        next: "Send `/undo`, or `/undo redo`.",
      });
    }
    const { session, machine } = await requireSession(context, args.session);
    const choice: UndoChoice = {
      sessionId: session.id,
      redo,
      leaveOut: readLeftOut(args.leave),
      includeInUse: args.include !== undefined,
    };
    await refuseIfJobsAreUnprotected(context, machine, session, redo);
    const askAbout = async (wanted: UndoChoice, note?: string): Promise<Reply> => {
      const plan = await machine.call("undo.plan", wanted);
      const isPicking = args.page !== undefined && plan.files.length > 0;
      const reply = isPicking ? renderFilePicker(plan, wanted, Number(args.page)) : renderUndoQuestion(plan, wanted);
      return note ? { ...reply, body: [paragraph(note), ...reply.body] } : reply;
    };
    const planId = args.plan;
    if (planId === undefined) return askAbout(choice);

    const applied = await audited(context, redo ? "redo" : "undo", { in: nameAndPlace(session) }, () =>
      machine.call("undo.apply", { ...choice, planId }),
    ).catch(ignoring("files_changed"));
    if (!applied) return askAbout(choice, "Nothing was changed: that button was for the files as they were then.");
    if (applied.files.length > 0) return renderUndoResult(applied, choice);
    const passedOver = "Passed over that turn. No file was changed.";
    if (redo) return say(passedOver);
    const next = await askAbout({ ...choice, leaveOut: [], includeInUse: false }, passedOver).catch(
      ignoring("nothing_to_undo"),
    );
    return next ?? say(`${passedOver} There is no earlier turn to take back.`);
  },
});

/** A daemon of release 0.1 would delete a running job's files. It is known by a plan without `leftOut`. */
async function refuseIfJobsAreUnprotected(
  { store }: Context,
  machine: Machine,
  session: Session,
  redo: boolean,
): Promise<void> {
  const overlaps = (folder: string): boolean => isInside(session.path, folder) || isInside(folder, session.path);
  const jobs = await jobsKnownIn(store, machine.name, overlaps);
  if (jobs.length === 0 || (await machine.call("undo.plan", { sessionId: session.id, redo })).leftOut) return;
  throw new UserError("daemon_outdated", {
    message: `Nothing was changed: ${listFirst(jobs)} may be writing in this folder, and the daemon on ${machine.name} is too old to protect its files.`,
    next: "The daemon is upgraded when no agent on that machine is at work. Try again then, or when the job has ended.",
  });
}

function readLeftOut(argument: string | undefined): string[] {
  return argument === undefined ? [] : z.array(z.string()).parse(JSON.parse(argument));
}

function ignoring(code: ErrorReason): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof UserError && error.code === code) return undefined;
    throw error;
  };
}
