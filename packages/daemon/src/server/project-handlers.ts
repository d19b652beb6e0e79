import type { AgentSettings, Method, ParsedParams, UndoPlan } from "@farhand/protocol";
import { type Checkout, findCheckout } from "../git/checkout.ts";
import { readDiff } from "../git/diff.ts";
import { mergeWorktree } from "../git/merge.ts";
import { pushWorktree } from "../git/push.ts";
import { createWorktree, inTurn, listWorktrees, removeWorktree, standingFolder } from "../git/worktrees.ts";
import { isInside } from "../host/paths.ts";
import { undo } from "../sessions/undo.ts";
import { resolvePath } from "../workspace/browse.ts";
import { cloneProject } from "../workspace/clone.ts";
import { findCheck, listLibrary } from "../workspace/project.ts";
import { findFolderUsers, overlaps } from "./folder-users.ts";
import type { Handlers, Services } from "./handlers.ts";

type ProjectMethod = Extract<Method, `${"project" | "git" | "undo" | "worktree"}.${string}`>;
type Place = { readonly path: string; readonly settings: AgentSettings };

/** The methods that are about a project's files. */
export function projectHandlers(services: Services): Pick<Handlers["calls"], ProjectMethod> {
  const { sessions, catalog } = services;
  const checkoutAt = async ({ path, settings }: Place): Promise<Checkout> =>
    findCheckout(await resolvePath(path), await catalog.environmentFor(settings));
  const alone = async <T>(place: Place, work: (checkout: Checkout) => Promise<T>): Promise<T> => {
    const checkout = await checkoutAt({ ...place, path: standingFolder(place.path) });
    return inTurn(checkout, () => work(checkout));
  };
  const takeBack = ({ sessionId, ...options }: ParsedParams<"undo.plan" | "undo.apply">): Promise<UndoPlan> => {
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
    "git.diff": async (place) => readDiff(await checkoutAt(place)),
    "undo.plan": takeBack,
    "undo.apply": takeBack,
    "worktree.create": (params) => alone(params, (checkout) => createWorktree(checkout, params.name)),
    "worktree.list": async (params) => ({
      worktrees: await alone(params, (checkout) => listWorktrees(checkout, params.inspect, usersOfWorktree)),
    }),
    "worktree.merge": (params) => alone(params, (checkout) => mergeWorktree(checkout, params)),
    "worktree.push": (params) => alone(params, (checkout) => pushWorktree(checkout, params)),
    "worktree.remove": async (params) => {
      await alone(params, (checkout) => removeWorktree(checkout, params, usersOfWorktree));
      return { ok: true };
    },
  };
}
