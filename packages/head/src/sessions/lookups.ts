import fs from "node:fs";
import { posix, resolve } from "node:path";
import { MODES, type Mode, TypedMode } from "@farhand/protocol";
import type { Choice, Context } from "../app/command.ts";
import type { Session } from "../db/repositories/sessions.ts";
import { UserError } from "../lib/errors.ts";
import { closestMatch } from "../lib/format.ts";
import type { Action } from "../lib/invocation.ts";
import type { Machine } from "../machines/machines.ts";

export const MODE_MEANINGS: Readonly<Record<Mode, string>> = {
  auto: "asks nothing",
  code: "accepts edits, asks for commands",
  plan: "changes nothing",
  ask: "asks for edits and commands",
};

export function modeName(mode: Mode): string {
  return mode === "auto" ? "auto (bypass)" : mode;
}

export function readMode(typed: string): Mode {
  const mode = TypedMode.safeParse(typed).data;
  if (mode) return mode;
  throw new UserError("bad_arguments", {
    message: `There is no mode named ${typed}.`,
    next: "Use auto, code, plan or ask.",
  });
}

/** The session that this chat is in, or whose page it is. */
export async function sessionHere({ store, adapter, chat }: Context): Promise<Session | undefined> {
  if (!adapter.limits.hasChatPerSession) return store.sessions.attachedTo(chat);
  const session = await store.sessions.byId(chat.slice(chat.indexOf(":") + 1));
  // A workflow's step takes no word from anyone but its run.
  return session?.destroyed === 0 && !(await store.runs.step(session.id)) ? session : undefined;
}

/** The chat that is a session's own on this platform, if it has such. */
export function pageOf({ adapter, chat }: Pick<Context, "adapter" | "chat">, sessionId: string): string | undefined {
  return adapter.limits.hasChatPerSession ? chat.slice(0, chat.indexOf(":") + 1) + sessionId : undefined;
}

/** This chat's session, with its machine looked up for the sender. */
export async function attachedSession(context: Context): Promise<{ session: Session; machine: Machine }> {
  const session = await sessionHere(context);
  if (session) return { session, machine: context.machines.get(session.machine, context.sender) };
  throw new UserError("no_session", {
    message: "There is no session in this chat.",
    next: "Begin one with `/start MACHINE PATH`, or go back to one with /resume.",
    offers: [{ label: "Start a session", command: "start", args: {} }],
  });
}

/** A button goes on meaning its own session, wherever the chat has gone since. */
export async function meantSession(
  context: Context,
  id: string | undefined,
): Promise<{ session: Session; machine: Machine }> {
  const session = id === undefined ? undefined : await context.store.sessions.byId(id);
  return session
    ? { session, machine: context.machines.get(session.machine, context.sender) }
    : attachedSession(context);
}

/** Only those who may use a session may take the chat out of it. One whose machine has left the config is anyone's. */
export async function sessionToLeave(context: Context): Promise<Session | undefined> {
  const { machines, sender } = context;
  const session = await sessionHere(context);
  if (session && !machines.mayUse(session.machine, sender)) machines.get(session.machine, sender);
  return session;
}

/** The most recently used first. */
export async function visibleSessions({ store, machines, sender }: Context): Promise<Session[]> {
  return (await store.sessions.all()).filter((session) => machines.mayUse(session.machine, sender));
}

export function placeOf({ machine, path }: Pick<Session, "machine" | "path">): string {
  return `${machine}:${path}`;
}

export function nameAndPlace(session: Session): string {
  return `${session.name} ${placeOf(session)}`;
}

export async function findSession(context: Context, typed: string, offer: (name: string) => Action): Promise<Session> {
  const sessions = await visibleSessions(context);
  const wanted = typed.toLowerCase().replace(/[\s_–—]+/g, "-");
  const found = sessions.find(({ name, id }) => name === wanted || id === wanted);
  if (found) return found;
  const meant = closestMatch(
    wanted,
    sessions.map(({ name }) => name),
  );
  throw new UserError("session_not_found", {
    message: `There is no session named ${typed}.`,
    next: "`/ls session` lists them.",
    offers: meant ? [offer(meant)] : [],
  });
}

/** `cwd` is the sender's own folder, when they sit at that very machine. */
export function locateProject(typed: string, projectPath: string, cwd: string | undefined): string {
  if (/^(\/|~$|~\/)/.test(typed)) return typed;
  const isRelative = /^\.\.?(\/|$)/.test(typed);
  if (cwd !== undefined && (isRelative || fs.existsSync(resolve(cwd, typed)))) return resolve(cwd, typed);
  return isRelative ? typed : posix.join(projectPath, typed);
}

export async function sessionChoices(context: Context): Promise<Choice[]> {
  return (await visibleSessions(context)).map(({ name, machine, path }) => ({
    value: name,
    label: `${name} · ${machine} · ${posix.basename(path)}`,
  }));
}

/** The most recently used first. */
export async function machineChoices(context: Context): Promise<Choice[]> {
  const usable = context.machines.list(context.sender).map(({ name }) => name);
  const recent = (await visibleSessions(context)).map(({ machine }) => machine).filter((name) => usable.includes(name));
  return [...new Set([...recent, ...usable])].map((value) => ({ value }));
}

export function modeChoices(current?: Mode): Choice[] {
  return MODES.map((value) => ({
    value,
    label: `${value === current ? "✓ " : ""}${modeName(value)}: ${MODE_MEANINGS[value]}`,
  }));
}
