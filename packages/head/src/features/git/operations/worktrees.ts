import { worktreeInUse } from "@farhand/protocol";
import * as z from "zod";
import { audited } from "../../../app/audit.ts";
import { defineOperation, type OperationContext } from "../../../app/operation.ts";
import { hasCode, UserError } from "../../../lib/errors.ts";
import { excerpt } from "../../../lib/format.ts";
import type { Action } from "../../../lib/invocation.ts";
import { isInside } from "../../../lib/paths.ts";
import { resumeButton } from "../../../sessions/command-refs.ts";
import { destroySession } from "../../../sessions/destroy.ts";
import { DIFF, type WorktreeRef, worktreeButton } from "../command-refs.ts";
import { jobsKnownIn } from "../known-jobs.ts";
import { findLosses, type Losses, losesAnything } from "../losses.ts";
import {
  type IdleWorktree,
  RepositoryInput,
  requireIdleWorktree,
  requireRepository,
  WorktreeInput,
  worktreesOf,
} from "../worktree-lookups.ts";

const MAX_COMMIT_SUBJECT = 72;
const MAX_COMMIT_BODY = 4000;

export interface MergeResult {
  readonly worktree: WorktreeRef;
  readonly base: string;
  /** The base's new commit. There is none if the base already had all the work. */
  readonly commit: string | undefined;
  readonly leftOut: readonly string[];
  /** What a removal would now lose. Only given when that includes no file and no commit. */
  readonly removal: Losses | undefined;
}

export type RemovalResult =
  | { readonly kind: "unconfirmed"; readonly worktree: WorktreeRef; readonly losses: Losses }
  | { readonly kind: "removed"; readonly worktree: WorktreeRef; readonly endedChatSession: boolean };

/** The worktrees that Farhand has made of a repository. `isCurrent` marks the one that holds the given folder. */
export const listWorktrees = defineOperation({
  name: "worktree.list",
  input: RepositoryInput,
  async run(context, input) {
    const repository = await requireRepository(context, input);
    return (await worktreesOf(repository)).map((worktree) => ({
      ...worktree,
      machine: repository.machine.name,
      isCurrent: isInside(worktree.path, repository.path),
    }));
  },
});

/** Commits what is in a worktree, and merges that into its base branch. */
export const mergeWorktree = defineOperation({
  name: "worktree.merge",
  input: WorktreeInput.extend({
    message: z.string().optional(),
    /** The id of the files that the person has seen. If they have changed since, it fails with `files_changed`. */
    tree: z.string().optional(),
  }),
  async run(context, input): Promise<MergeResult> {
    const found = await requireIdleWorktree(context, input);
    const { machine, path, worktree, location } = found;
    const { name, base } = worktree;
    const message = input.message ?? (await defaultCommitMessage(context, found));
    const details = { machine: machine.name, path: worktree.path, base };
    const { commit, leftOut } = await audited(context, "merge", details, () =>
      machine.call("worktree.merge", { path, settings: machine.settings, name, message, tree: input.tree }),
    ).catch((error: unknown) => {
      if (!hasCode(error, "files_changed", "merge_conflict")) throw error;
      const offers = error.code === "files_changed" ? offersAfterChange(found) : offersAfterConflict(found);
      throw new UserError(error.code, { message: error.message, next: error.next, offers });
    });
    if (commit) {
      await context.store.transaction(async (transaction) => {
        for (const hook of context.hooks("onWorktreeMerged")) await hook(transaction, location);
      });
    }
    const after = (await worktreesOf(found)).find((each) => each.name === name) ?? worktree;
    const isClean = after.unmerged + after.uncommitted.length + after.ignored.length === 0;
    const removal = isClean ? await findLosses(context, after, found.sessions) : undefined;
    return { worktree: found.ref, base, commit, leftOut, removal };
  },
});

/** Removes a worktree with its branch and its sessions. If anything would be lost, it needs the token of those losses. */
export const removeWorktree = defineOperation({
  name: "worktree.remove",
  input: WorktreeInput.extend({ token: z.string().optional() }),
  async run(context, input): Promise<RemovalResult> {
    const { store, hooks, chat } = context;
    const found = await requireIdleWorktree(context, input);
    const { machine, path, sessions, location, ref } = found;
    const { name } = ref;
    const worktree = (await worktreesOf(found, name)).find((each) => each.name === name) ?? found.worktree;
    const usedBy =
      worktree.usedBy ?? (await jobsKnownIn(store, machine.name, (folder) => isInside(worktree.path, folder)));
    if (usedBy.length > 0) {
      const { reason, message, next } = worktreeInUse(name, usedBy);
      throw new UserError(reason, { message, next });
    }
    const losses = await findLosses(context, worktree, sessions);
    if (losesAnything(losses) && input.token !== losses.token) return { kind: "unconfirmed", worktree: ref, losses };

    await audited(context, "remove-worktree", { machine: machine.name, path: worktree.path }, () =>
      machine.call("worktree.remove", { path, settings: machine.settings, name, stateId: worktree.stateId }),
    );
    await store.transaction(async (transaction) => {
      for (const hook of hooks("onWorktreeRemoved")) await hook(transaction, location);
    });
    for (const session of sessions) await destroySession(context, machine, session);
    const endedChatSession = sessions.some((session) => session.attached && session.chat === chat);
    return { kind: "removed", worktree: ref, endedChatSession };
  },
});

async function defaultCommitMessage({ store, hooks }: OperationContext, { location }: IdleWorktree): Promise<string> {
  for (const findWorktreeTask of hooks("findWorktreeTask")) {
    const task = await findWorktreeTask(store, location);
    if (task === undefined) continue;
    const subject = excerpt(task.trim().split("\n")[0] ?? "", MAX_COMMIT_SUBJECT);
    return subject === task.trim() ? subject : `${subject}\n\n${task.slice(0, MAX_COMMIT_BODY).trim()}`;
  }
  return `Add the work of ${location.name}`;
}

function offersAfterChange({ sessions: [session], ref }: IdleWorktree): Action[] {
  const merge = worktreeButton("Merge it as it is now", ref, { action: "merge" });
  return session ? [DIFF.button("Show the diff", { session: session.id }), merge] : [merge];
}

/** The worktree's agent can resolve the conflict. */
function offersAfterConflict({ sessions }: IdleWorktree): Action[] {
  const session = sessions.find(({ attached }) => !attached);
  return session ? [resumeButton(session)] : [];
}
