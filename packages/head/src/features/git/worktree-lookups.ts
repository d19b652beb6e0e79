import type { Worktree } from "@farhand/protocol";
import * as z from "zod";
import type { OperationContext } from "../../app/operation.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch, normalizeName } from "../../lib/format.ts";
import { isInside } from "../../lib/paths.ts";
import type { Machine } from "../../machines/machines.ts";
import { hasUnfinishedTurn, requireSession } from "../../sessions/lookups.ts";
import type { WorktreeRef } from "./command-refs.ts";
import type { WorktreeLocation } from "./hooks.ts";

/** `path` is any folder of the repository. Without `machine`, it means the repository of the chat's session. */
export const RepositoryInput = z.object({ machine: z.string().optional(), path: z.string().optional() });
export const WorktreeInput = RepositoryInput.extend({ name: z.string() });

export interface Repository {
  readonly machine: Machine;
  readonly path: string;
}

export interface IdleWorktree extends Repository {
  readonly worktree: Worktree;
  /** The sessions whose folder is in the worktree. */
  readonly sessions: readonly Session[];
  readonly location: WorktreeLocation;
  readonly ref: WorktreeRef;
}

export async function requireRepository(
  context: OperationContext,
  input: z.infer<typeof RepositoryInput>,
): Promise<Repository> {
  if (input.machine !== undefined) {
    return { machine: context.machines.get(input.machine, context.actor), path: input.path ?? "" };
  }
  const { session, machine } = await requireSession(context);
  return { machine, path: session.path };
}

/** The worktree named by `inspect` also gets the list of what its removal would lose, which is slow to make. */
export async function worktreesOf({ machine, path }: Repository, inspect?: string): Promise<Worktree[]> {
  const { worktrees } = await machine.call("worktree.list", { path, settings: machine.settings, inspect });
  return worktrees;
}

/** Throws if there is no such worktree, or if an agent or a feature is working in it. */
export async function requireIdleWorktree(
  context: OperationContext,
  input: z.infer<typeof WorktreeInput>,
): Promise<IdleWorktree> {
  const { store, hooks } = context;
  const repository = await requireRepository(context, input);
  const worktree = worktreeNamed(await worktreesOf(repository), input.name);
  const { name, path, origin } = worktree;
  const machine = repository.machine.name;
  const location = { machine, path, name };
  for (const checkWorktreeIdle of hooks("checkWorktreeIdle")) await checkWorktreeIdle(store, location);
  const sessions = (await store.sessions.all()).filter((each) => each.machine === machine && isInside(path, each.path));
  for (const session of sessions) {
    if (await hasUnfinishedTurn(store, session.id)) {
      throw new UserError("session_busy", {
        message: `${session.name} is still working in that worktree.`,
        next: "Wait for it, or /stop it.",
      });
    }
  }
  return { ...repository, worktree, sessions, location, ref: { machine, origin, name } };
}

function worktreeNamed(worktrees: readonly Worktree[], typed: string): Worktree {
  const worktree = worktrees.find(({ name }) => normalizeName(name) === normalizeName(typed));
  if (worktree) return worktree;
  const names = worktrees.map(({ name }) => name);
  const closest = closestMatch(typed, names);
  throw new UserError("worktree_not_found", {
    message: `There is no worktree named ${typed}.`,
    next: closest ? `Did you mean ${closest}?` : "/worktree lists them. A commit message comes after the name.",
  });
}
