import { randomUUID } from "node:crypto";
import { BUILT_IN_AGENTS, type Mode, type Result, type Worktree } from "@farhand/protocol";
import { audited } from "../app/audit.ts";
import type { Context } from "../app/command.ts";
import { advice, bold, code, lines, paragraph, type Reply, say } from "../chat/reply.ts";
import type { NewSession } from "../db/repositories/sessions.ts";
import { UserError } from "../lib/errors.ts";
import { count } from "../lib/format.ts";
import type { Args } from "../lib/invocation.ts";
import type { Machine } from "../machines/machines.ts";
import { MODE_MEANINGS, modeName, pageOf, placeOf } from "./lookups.ts";
import { newSessionName } from "./names.ts";
import { readSharedSkills } from "./skills.ts";

interface SessionOptions {
  readonly path: string;
  readonly mode: Mode;
  readonly cli: string | undefined;
  readonly model?: string | null;
  readonly issue?: string | null;
  /** A conversation of the agent's to go on with. */
  readonly conversation_id?: string | null;
  /** In a thread of its own, where the chat has threads. */
  readonly inThread?: boolean;
  /** The chat's session is about to be destroyed. */
  readonly replaces?: boolean;
  /** In a worktree of its own, made from the checkout at `path`. */
  readonly inWorktree?: boolean;
  /** No message is about to come, so the agent is not started ahead. */
  readonly isIdle?: boolean;
}

type Agents = Result<"agent.list">["agents"];

export async function agentsOn(machine: Machine): Promise<Agents> {
  return (await machine.call("agent.list", { settings: machine.settings })).agents;
}

/** With none installed, asking for the first brings the daemon's word on how to get it. */
export function usualAgent(agents: Agents): string {
  return agents.find(({ installed }) => installed)?.name ?? BUILT_IN_AGENTS[0];
}

interface Created {
  readonly session: NewSession;
  /** Its agent, as people call it. */
  readonly title: string;
  readonly worktree: Worktree | undefined;
  readonly warnings: readonly string[];
}

/** Creates a session on the machine and in the store, in no chat yet. */
export async function createSession(context: Context, machine: Machine, options: SessionOptions): Promise<Created> {
  const { store, progress, config, libraryFolders } = context;
  const { mode, model = null, conversation_id = null, issue } = options;
  const { host, health } = await machine.connect(progress);
  const agents = await agentsOn(machine);
  const cli = options.cli ?? usualAgent(agents);
  const skills = readSharedSkills(config.skills, libraryFolders);
  const sessionId = randomUUID();
  const worktree = options.inWorktree ? await newWorktreeName(context, machine, options.path) : null;
  await store.sessionStarts.add({
    id: sessionId,
    machine: machine.name,
    input_id: context.inputId,
    path: options.path,
    worktree,
  });
  if (worktree) await progress("Making a worktree…");
  const made = worktree
    ? await machine.call("worktree.create", { path: options.path, settings: machine.settings, name: worktree })
    : undefined;
  const settings = options.isIdle ? { ...machine.settings, lingerMs: 0 } : machine.settings;
  const folder = made?.folder ?? options.path;
  const {
    sessionId: id,
    path,
    warning,
  } = await audited(context, "start", { machine: machine.name, path: folder, cli, mode }, () =>
    machine.call("session.create", { sessionId, path: folder, mode, model, cli_type: cli, settings, skills }),
  ).catch(async (error: unknown) => {
    if (made) await machine.call("worktree.remove", { ...made.worktree, path: options.path, settings }).catch(() => {});
    throw offerInstalled(error, agents, { machine: machine.name, path: options.path, mode, worktree: made && "yes" });
  });
  if (conversation_id) await machine.call("session.resume", { sessionId: id, sdkSessionId: conversation_id });
  const session = await store.transaction(async ({ sessions, sessionStarts, machines }) => {
    // The head that follows the machine may be another, and come later.
    await machines.initCursor({ machine: machine.name, host }, health.cursor);
    const taken = new Set((await sessions.all()).map(({ name }) => name));
    const name = made && !taken.has(made.worktree.name) ? made.worktree.name : newSessionName(taken);
    const session = { id, name, machine: machine.name, host, conversation_id, path, cli, mode, model, issue };
    await sessions.add(session, context.chat);
    await sessionStarts.remove(sessionId);
    return session;
  });
  const leftBehind = made?.leftBehind
    ? `${count(made.leftBehind, "uncommitted file")} of yours stayed behind: the worktree begins at your last commit.`
    : undefined;
  return {
    session,
    title: agents.find((each) => each.name === cli)?.title ?? cli,
    worktree: made?.worktree,
    warnings: [leftBehind, warning, health.warning].flatMap((words) => words ?? []),
  };
}

async function newWorktreeName({ store }: Context, machine: Machine, path: string): Promise<string> {
  const { worktrees } = await machine.call("worktree.list", { path, settings: machine.settings });
  const taken = [...worktrees, ...(await store.sessions.all()), ...(await store.runs.all())].map(({ name }) => name);
  return newSessionName(new Set(taken));
}

/** Creates a session, and puts the chat in it. */
export async function begin(context: Context, machine: Machine, options: SessionOptions): Promise<Reply> {
  const { store } = context;
  const { session, title, worktree, warnings } = await createSession(context, machine, options);
  const { id, name, path, mode, model, conversation_id } = session;
  const page = pageOf(context, id);
  const thread = page ?? (options.inThread ? await context.openThread(name) : undefined);
  const earlier = thread || options.replaces ? undefined : await store.sessions.attachedTo(context.chat);
  const reply = {
    body: [
      lines([
        ["Started ", bold(name), " in ", code(placeOf({ machine: machine.name, path }))],
        [title, model !== null && ` (${model})`, `, mode ${modeName(mode)}: ${MODE_MEANINGS[mode]}.`],
        ...(worktree
          ? [["Its branch is ", code(worktree.branch), ". /worktree merges it into ", code(worktree.base), "."]]
          : []),
      ]),
      conversation_id
        ? paragraph("It goes on with the same conversation.")
        : paragraph("Send a message to begin.", earlier && ` ${earlier.name} is kept; /resume goes back to it.`),
      ...warnings.map((words) => advice(`⚠️ ${words}`)),
    ],
  };
  if (thread) await context.tell(thread, reply);
  await store.transaction(async ({ sessions, inbox }) => {
    await sessions.attach(id, thread ?? context.chat);
    if (!thread) return;
    for (const prompt of await inbox.promptsBehindCommand(context.chat)) await inbox.move(prompt, thread);
  });
  if (page) return { ...say("Started ", bold(name), "."), opens: id };
  return thread ? say("Started ", bold(name), " in a thread of its own.") : reply;
}

function offerInstalled(error: unknown, agents: Agents, args: Args): unknown {
  if (!(error instanceof UserError) || !["agent_not_installed", "agent_unknown"].includes(error.code)) return error;
  const offers = agents
    .filter(({ installed }) => installed)
    .map(({ name, title }) => ({ label: `Start with ${title}`, command: "start", args: { ...args, cli: name } }));
  return new UserError(error.code, { message: error.message, next: error.next, offers });
}
