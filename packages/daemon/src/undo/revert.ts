import { RpcError, type UndoOptions, type UndoPlan } from "@farhand/protocol";
import { pathFormatter } from "../git/checkout.ts";
import { digestOf } from "../git/digest.ts";
import type { Snapshot } from "../git/snapshot.ts";
import type { Snapshots } from "../git/snapshots.ts";
import { type Change, type History, MAX_CHANGES } from "./history-file.ts";
import { type PlannedFile, partitionFiles, planRevert, type RevertPlan } from "./plan.ts";
import type { FolderUser, WriterFinder } from "./writers.ts";

export interface UndoRequest extends UndoOptions {
  /** The id of the plan that the user confirmed. Without it, nothing is changed. */
  readonly planId?: string;
  /** Finds what else is using the session's folder. `top` is the root of its checkout. */
  findUsers(top: string): Promise<FolderUser[]>;
}

/** A session's undo history, with access to its snapshots. */
export interface OpenHistory {
  readonly snapshots: Snapshots;
  readonly state: History;
  save(change: Partial<History>): void;
}

/** The next change to revert. */
interface Target extends RevertPlan {
  readonly change: Change;
  /** The changes below it on the undo or redo stack. */
  readonly earlier: Change[];
  readonly laterTurns: number;
}

/** Plans an undo or a redo against the files as they are `now`, and applies it if the request confirms that plan. */
export async function revertChange(
  history: OpenHistory,
  now: Snapshot,
  request: UndoRequest,
  finder: WriterFinder,
): Promise<UndoPlan> {
  const { snapshots } = history;
  const { redo, includeInUse } = request;
  const target = await findTarget(history, now, redo);
  const { change, files } = target;
  const users = await request.findUsers(snapshots.checkout.top);
  const previous = redo ? undefined : target.earlier.at(-1);
  const later = history.state.done
    .concat(history.state.undone)
    .filter(({ after }) => after.at > change.after.at)
    .sort((a, b) => a.after.at - b.after.at);
  const writers = await finder.find(snapshots, { change, previous, later, now, files, users });
  const shown = pathFormatter(snapshots.checkout);
  const leaveOut = new Set(request.leaveOut);
  const { restored, held } = partitionFiles(
    files,
    (path) => leaveOut.has(shown(path)) || (writers.has(path) && !includeInUse),
  );
  // An in-use file that is included anyway keeps growing until the user confirms, so only its path goes into the plan's
  // id.
  const agreed = restored.map((file) => (writers.has(file.path) ? file.path : file));
  const planId = digestOf([change.before.tree, agreed]);
  const running = users.filter(({ since }) => since !== undefined).map(({ name }) => name);

  if (request.planId !== undefined) {
    if (request.planId !== planId) {
      throw new RpcError("files_changed", "The files have changed since you saw this list.");
    }
    // Keep emptied folders while anything runs: a job may be in one, or about to write there.
    await apply(history, { redo, now, target, restored, held, keepsFolders: running.length > 0 });
    finder.forget();
  }
  return {
    planId,
    prompt: change.prompt,
    files: restored.map((file) => ({ ...file, path: shown(file.path) })),
    leftAlone: held.concat(target.leftAlone).map(shown),
    inUse: [...writers].map(([path, writer]) => ({ path: shown(path), writer })),
    leftOut: held.filter((path) => includeInUse || !writers.has(path)).map(shown),
    repositories: target.repositories.map(shown),
    running: [...new Set(running)],
    laterTurns: redo ? 0 : target.laterTurns,
    movedHead: change.before.head !== change.after.head,
    wasLate: change.wasLate,
  };
}

async function findTarget({ snapshots, state }: OpenHistory, now: Snapshot, redo: boolean): Promise<Target> {
  if (state.problem && !redo) throw new RpcError("nothing_to_undo", `The last turn has no snapshot: ${state.problem}`);
  const earlier = [...(redo ? state.undone : state.done)];
  let laterTurns = 0;
  for (let change = earlier.pop(); change; change = earlier.pop()) {
    const only = change.only === undefined ? undefined : await snapshots.readPaths(change.only);
    const plan = await planRevert(snapshots, { wanted: change.before, made: change.after, now, only });
    laterTurns += change.quietTurnsAfter ?? 0;
    if (plan.files.length + plan.leftAlone.length > 0) return { ...plan, change, earlier, laterTurns };
    // The user has already reverted this change by hand.
    laterTurns++;
  }
  if (redo) throw new RpcError("nothing_to_undo", "There is nothing to redo.");
  throw new RpcError(
    "nothing_to_undo",
    "There is nothing to undo in this session.",
    "Changes to files that git ignores, or that are larger than 5 MiB, cannot be undone.",
  );
}

interface ApplyOptions {
  readonly redo: boolean;
  readonly now: Snapshot;
  readonly target: Target;
  readonly restored: readonly PlannedFile[];
  readonly held: readonly string[];
  readonly keepsFolders: boolean;
}

async function apply(history: OpenHistory, decision: ApplyOptions): Promise<void> {
  const { snapshots, state } = history;
  const { redo, now, target, restored, held, keepsFolders } = decision;
  const { change, earlier } = target;
  const from = redo ? "undone" : "done";
  const to = redo ? "done" : "undone";
  // The files that stay can still be reverted later. A reversal may hold the only copy of a file that is blocked for
  // now.
  const staying = redo || change.isReversal ? held.concat(target.leftAlone) : held;
  const rest = staying.length > 0 ? [{ ...change, only: await snapshots.writePaths(staying) }] : [];
  if (restored.length === 0) {
    // A skipped redo may hold the only copy of somebody's edit, so it is offered again after the others.
    const kept = change.only === undefined ? rest : [change];
    history.save({ [from]: redo ? kept.concat(earlier) : earlier });
    return;
  }
  const only = await snapshots.writePaths(restored.map(({ path }) => path));
  const withReversal = (after: Snapshot): Change[] =>
    state[to].concat({ ...change, before: now, after, only, isReversal: true }).slice(-MAX_CHANGES);
  // Saved first, so that the files can be brought back if the restore is interrupted.
  history.save({ [to]: withReversal(change.before) });
  await snapshots.restore(change.before, restored, { keepsFolders });
  history.save({ [from]: earlier.concat(rest), [to]: withReversal(await snapshots.take()) });
}
