import type { AgentSettings, Method, ParsedParams, UndoPlan } from "@farhand/protocol";
import { type Checkout, findCheckout } from "../git/checkout.ts";
import { readDiff } from "../git/diff.ts";
import { mergeWorktree } from "../git/merge.ts";
import { pushWorktree } from "../git/push.ts";
import {
  createWorktree,
  existingCheckoutFolder,
  listWorktrees,
  removeWorktree,
  withRepositoryLock,
} from "../git/worktrees.ts";
import { isInside } from "../host/paths.ts";
import { undo } from "../sessions/undo.ts";
import { resolvePath } from "../workspace/browse.ts";
import { cloneProject } from "../workspace/clone.ts";
import { findCheck, listLibrary } from "../workspace/project.ts";
import { findFolderUsers, overlaps } from "./folder-users.ts";
import type { Handlers, Services } from "./handlers.ts";

type ProjectMethod = Extract<Method, `${"project" | "git" | "undo" | "worktree"}.${string}`>;
type FolderParams = { readonly path: string; readonly settings: AgentSettings };

/** The methods that are about a project's files. */
export function projectHandlers(services: Services): Pick<Handlers["calls"], ProjectMethod> {
  const { sessions, catalog } = services;
  const checkoutAt = async ({ path, settings }: FolderParams): Promise<Checkout> =>
    findCheckout(await resolvePath(path), await catalog.environmentFor(settings));
  const withLockedCheckout = async <T>(params: FolderParams, work: (checkout: Checkout) => Promise<T>): Promise<T> => {
    const checkout = await checkoutAt({ ...params, path: existingCheckoutFolder(params.path) });
    return withRepositoryLock(checkout, () => work(checkout));
  };
  const handleUndo = ({ sessionId, ...options }: ParsedParams<"undo.plan" | "undo.apply">): Promise<UndoPlan> => {
    const session = sessions.get(sessionId);
    const includes = overlaps(session.state.path);
    return undo(session, {
      ...options,
      findUsers: (top) => findFolderUsers(services, { top, includes, except: session }),
    });
  };
  const usersOfWorktree = async (top: string): Promise<string[]> => {
    const users = await findFolderUsers(services, { top, includes: (folder) => isInside(top, folder) });
    // An idle agent's helpers end with its session.
    return [...new Set(users.filter(({ kind }) => kind !== "helper").map(({ name }) => name))];
  };
  return {
    "project.clone": async ({ url, parent, settings }) => ({
      path: await cloneProject(url, parent, await catalog.environmentFor(settings)),
    }),
    "project.list_library": async ({ path, kind }) => ({ files: await listLibrary(await resolvePath(path), kind) }),
    "project.find_check": async ({ path }) => ({ command: await findCheck(await resolvePath(path)) }),
    "git.diff": async (params) => readDiff(await checkoutAt(params)),
    "undo.plan": handleUndo,
    "undo.apply": handleUndo,
    "worktree.create": (params) => withLockedCheckout(params, (checkout) => createWorktree(checkout, params.name)),
    "worktree.list": async (params) => ({
      worktrees: await withLockedCheckout(params, (checkout) =>
        listWorktrees(checkout, params.inspect, usersOfWorktree),
      ),
    }),
    "worktree.merge": (params) => withLockedCheckout(params, (checkout) => mergeWorktree(checkout, params)),
    "worktree.push": (params) => withLockedCheckout(params, (checkout) => pushWorktree(checkout, params)),
    "worktree.remove": async (params) => {
      await withLockedCheckout(params, (checkout) => removeWorktree(checkout, params, usersOfWorktree));
      return { ok: true };
    },
  };
}
