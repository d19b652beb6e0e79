import * as z from "zod";
import { audited } from "../../../app/audit.ts";
import { defineOperation, type OperationContext } from "../../../app/operation.ts";
import { UserError } from "../../../lib/errors.ts";
import { listFirst } from "../../../lib/format.ts";
import { isInside } from "../../../lib/paths.ts";
import { nameAndPlace } from "../../../sessions/describe.ts";
import { requireSession, SessionInput, type SessionOnMachine } from "../../../sessions/lookups.ts";
import { jobsKnownIn } from "../known-jobs.ts";

const UndoInput = SessionInput.extend({
  redo: z.boolean(),
  /** The paths of files that are to stay as they are. */
  leaveOut: z.array(z.string()),
  includeInUse: z.boolean(),
});

/** Secrets are masked in the patch. */
export const getDiff = defineOperation({
  name: "git.diff",
  input: SessionInput,
  async run(context, { sessionId }) {
    const { session, machine } = await requireSession(context, sessionId);
    const diff = await machine.call("git.diff", { path: session.path, settings: machine.settings });
    return { session, diff: { ...diff, patch: context.redact(diff.patch) } };
  },
});

/** Returns what an undo or a redo would change. The plan's `planId` confirms it to `applyUndo`. */
export const planUndo = defineOperation({
  name: "undo.plan",
  input: UndoInput,
  async run(context, input) {
    const { session, machine } = await requireUndoableSession(context, input);
    return machine.call("undo.plan", { ...input, sessionId: session.id });
  },
});

/** Fails with `files_changed` if the plan no longer matches the files. */
export const applyUndo = defineOperation({
  name: "undo.apply",
  input: UndoInput.extend({ planId: z.string() }),
  async run(context, input) {
    const { session, machine } = await requireUndoableSession(context, input);
    return audited(context, input.redo ? "redo" : "undo", { in: nameAndPlace(session) }, () =>
      machine.call("undo.apply", { ...input, sessionId: session.id }),
    );
  },
});

/** A daemon of release 0.1 would delete a running job's files. Such a daemon sends plans without `leftOut`. */
async function requireUndoableSession(
  context: OperationContext,
  { sessionId, redo }: z.infer<typeof UndoInput>,
): Promise<SessionOnMachine> {
  const found = await requireSession(context, sessionId);
  const { session, machine } = found;
  const overlaps = (folder: string): boolean => isInside(session.path, folder) || isInside(folder, session.path);
  const jobs = await jobsKnownIn(context.store, machine.name, overlaps);
  if (jobs.length === 0) return found;
  const plan = await machine.call("undo.plan", { sessionId: session.id, redo });
  if (plan.leftOut) return found;
  throw new UserError("daemon_outdated", {
    message: `Nothing was changed: ${listFirst(jobs)} may be writing in this folder, and the daemon on ${machine.name} is too old to protect its files.`,
    next: "The daemon is upgraded when no agent is working on that machine. Try again then, or when the job has ended.",
  });
}
