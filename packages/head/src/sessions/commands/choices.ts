import { posix } from "node:path";
import type { Choice, CommandContext } from "../../app/command.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import type { Action } from "../../lib/invocation.ts";
import { listMachines, listModels } from "../operations/machines.ts";
import { findSession, listSessions } from "../operations/queries.ts";

export async function sessionChoices({ call }: CommandContext): Promise<Choice[]> {
  const { sessions } = await call(listSessions, {});
  return sessions.map(({ name, machine, path }) => ({
    value: name,
    label: `${name} · ${machine} · ${posix.basename(path)}`,
  }));
}

/** The most recently used first. */
export async function machineChoices({ call }: CommandContext): Promise<Choice[]> {
  const usable = (await call(listMachines, {})).map(({ name }) => name);
  const { sessions } = await call(listSessions, {});
  const recent = sessions.map(({ machine }) => machine).filter((name) => usable.includes(name));
  return [...new Set([...recent, ...usable])].map((value) => ({ value }));
}

/** `current` gets a tick mark; null stands for the agent's own choice. */
export async function modelChoices(
  { call }: CommandContext,
  agent: { machine: string; cli?: string },
  current?: string | null,
): Promise<Choice[]> {
  const models = await call(listModels, { machine: agent.machine, cli: agent.cli });
  const chosen = current === null ? "default" : current;
  const own = models.some(({ name }) => name === "default") ? [] : [{ name: "default", title: "The agent's choice" }];
  return [...own, ...models].map(({ name, title }) => ({
    value: name,
    label: `${name === chosen ? "✓ " : ""}${title}`,
  }));
}

/** `offer` makes the button for the name that was probably meant. */
export async function sessionNamed(
  { call }: CommandContext,
  typed: string,
  offer: (name: string) => Action,
): Promise<Session> {
  const { session, closest } = await call(findSession, { name: typed });
  if (session) return session;
  throw new UserError("session_not_found", {
    message: `There is no session named ${typed}.`,
    next: "`/ls session` lists them.",
    offers: closest ? [offer(closest)] : [],
  });
}
