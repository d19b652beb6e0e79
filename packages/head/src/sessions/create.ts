import { randomUUID } from "node:crypto";
import type { Result, Worktree } from "@farhand/protocol";
import { audited } from "../app/audit.ts";
import type { OperationContext } from "../app/operation.ts";
import type { Services } from "../app/services.ts";
import { retryWhileStoreFails } from "../db/health.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import type { NewSession, Session } from "../db/repositories/sessions.ts";
import { hasCode, UserError } from "../lib/errors.ts";
import { count } from "../lib/format.ts";
import type { Machine } from "../machines/machines.ts";
import { withMachineName } from "../machines/name-machine.ts";
import type { InstalledAgents } from "./agents.ts";
import { agentsOn, defaultAgent } from "./agents.ts";
import { START } from "./command-refs.ts";
import { newSessionName } from "./names.ts";
import { readSharedSkills } from "./skills.ts";

/** What a daemon needs to create a session. */
interface SessionSpec extends Pick<Session, "id" | "path" | "cli" | "mode" | "model"> {
  /** No message is about to come, so the agent is not started ahead of it. */
  readonly isIdle?: boolean;
}

export interface SessionOptions extends Pick<SessionSpec, "path" | "mode" | "isIdle"> {
  /** Without it, the first agent that is installed. */
  readonly cli: string | undefined;
  readonly model?: string | null;
  readonly issue?: string | null;
  /** One of the agent's conversations, to be continued. */
  readonly conversationId?: string | null;
  /** In a worktree of its own, made from the checkout at `path`. */
  readonly inWorktree?: boolean;
}

export interface CreatedSession {
  readonly session: NewSession;
  /** The agent's name as people know it. */
  readonly agentTitle: string;
  readonly worktree: Worktree | undefined;
  readonly warnings: readonly string[];
}

/** Creates an interactive session on the machine and in the store. It is attached to no chat yet. */
export async function createSession(
  context: OperationContext,
  machine: Machine,
  options: SessionOptions,
): Promise<CreatedSession> {
  const { store } = context;
  await machine.connect(context.progress);
  const agents = await agentsOn(machine);
  const id = randomUUID();
  const worktreeName = options.inWorktree ? await newWorktreeName(context, machine, options.path) : null;
  await store.sessionStarts.add({
    id,
    machine: machine.name,
    head_id: store.headId,
    path: options.path,
    worktree: worktreeName,
  });
  try {
    return await completeStart(context, machine, options, { id, worktreeName, agents });
  } catch (error) {
    // The cause may be a full disk. The error is reported at once, and the mark follows when there is room again.
    retryWhileStoreFails(() => store.sessionStarts.markFailed(id)).catch((err: unknown) =>
      context.log.warn({ err }, "cannot mark a start as failed"),
    );
    throw error;
  }
}

/**
 * Creates a session that a feature drives, with its first prompt. The caller stores the id first and repeats the call
 * after a failure, so nothing is left to clean up.
 */
export async function createManagedSession(
  services: Services,
  machine: Machine,
  spec: Omit<SessionSpec, "isIdle"> & Pick<Session, "name" | "chat">,
  prompt: { readonly text: string; readonly author: Pick<Actor, "id" | "name"> },
): Promise<void> {
  const { host } = await machine.connect();
  await createOnMachine(services, machine, spec);
  await services.store.transaction(async ({ sessions, turns }) => {
    await sessions.add({ ...spec, kind: "managed", machine: machine.name, host, conversation_id: null }, spec.chat);
    const session = await sessions.byId(spec.id);
    if (session) await turns.addPrompt(session, { text: prompt.text }, prompt.author);
  });
}

/** The one place where a daemon is asked for a session, so that every session gets the shared skills. */
function createOnMachine(
  { config, runtime }: Services,
  machine: Machine,
  spec: SessionSpec,
): Promise<Result<"session.create">> {
  return machine.call("session.create", {
    sessionId: spec.id,
    path: spec.path,
    mode: spec.mode,
    model: spec.model,
    cli_type: spec.cli,
    settings: spec.isIdle ? { ...machine.settings, lingerMs: 0 } : machine.settings,
    skills: readSharedSkills(config.skills, runtime.libraryFolders),
  });
}

async function completeStart(
  context: OperationContext,
  machine: Machine,
  options: SessionOptions,
  start: { id: string; worktreeName: string | null; agents: InstalledAgents },
): Promise<CreatedSession> {
  const { mode, model = null, conversationId = null, issue, isIdle } = options;
  const { worktreeName, agents } = start;
  const { chat } = context;
  const { host, health } = await machine.connect();
  const cli = options.cli ?? defaultAgent(agents);
  const checkout = { path: options.path, settings: machine.settings };
  if (worktreeName) await context.progress("Making a worktree…");
  const made = worktreeName ? await machine.call("worktree.create", { ...checkout, name: worktreeName }) : undefined;
  const spec = { id: start.id, path: made?.folder ?? options.path, cli, mode, model, isIdle };
  const created = await audited(context, "start", { machine: machine.name, path: spec.path, cli, mode }, () =>
    createOnMachine(context, machine, spec),
  ).catch(async (error: unknown) => {
    if (made) await machine.call("worktree.remove", { ...made.worktree, ...checkout }).catch(() => {});
    throw offerInstalledAgents(error, agents, {
      machine: machine.name,
      path: options.path,
      mode,
      worktree: made && "yes",
    });
  });
  const { sessionId: id, path } = created;
  if (conversationId) await machine.call("session.resume", { sessionId: id, sdkSessionId: conversationId });

  const session = await context.store.transaction(async ({ sessions, sessionStarts, machines }) => {
    // Another head may follow this machine, and connect only after the session has begun to write events.
    await machines.initCursor({ machine: machine.name, host }, health.cursor);
    const taken = new Set((await sessions.all()).map(({ name }) => name));
    const name = made && !taken.has(made.worktree.name) ? made.worktree.name : newSessionName(taken);
    const session = {
      id,
      name,
      machine: machine.name,
      host,
      conversation_id: conversationId,
      path,
      cli,
      mode,
      model,
      issue,
    };
    await sessions.add(session, chat);
    await sessionStarts.remove(start.id);
    return session;
  });
  const leftBehind = made?.leftBehind
    ? `${count(made.leftBehind, "uncommitted file")} of yours stayed behind, because the worktree starts from your last commit.`
    : undefined;
  return {
    session,
    agentTitle: agents.find((agent) => agent.name === cli)?.title ?? cli,
    worktree: made?.worktree,
    warnings: [leftBehind, created.warning, health.warning && withMachineName(health.warning, machine.name)].flatMap(
      (warning) => warning ?? [],
    ),
  };
}

async function newWorktreeName({ store, hooks }: Services, machine: Machine, path: string): Promise<string> {
  const { worktrees } = await machine.call("worktree.list", { path, settings: machine.settings });
  const taken = [...worktrees, ...(await store.sessions.all())].map(({ name }) => name);
  for (const listReservedNames of hooks("listReservedNames")) taken.push(...(await listReservedNames(store)));
  return newSessionName(new Set(taken));
}

function offerInstalledAgents(
  error: unknown,
  agents: InstalledAgents,
  args: Parameters<typeof START.invocation>[0],
): unknown {
  if (!hasCode(error, "agent_not_installed", "agent_unknown")) return error;
  const offers = agents
    .filter(({ installed }) => installed)
    .map(({ name, title }) => START.button(`Start with ${title}`, { ...args, cli: name }));
  return new UserError(error.code, { message: error.message, next: error.next, offers });
}
