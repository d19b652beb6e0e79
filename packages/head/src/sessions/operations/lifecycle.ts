import { Mode } from "@farhand/protocol";
import * as z from "zod";
import type { OperationContext } from "../../app/operation.ts";
import { defineOperation } from "../../app/operation.ts";
import { locate } from "../../chat/platform.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import type { CreatedSession } from "../create.ts";
import { createSession } from "../create.ts";
import { destroySession } from "../destroy.ts";
import {
  chatOfSession,
  hasUnfinishedTurn,
  requireSession,
  SessionInput,
  sessionToLeave,
  visibleSessions,
} from "../lookups.ts";
import { toSessionName } from "../names.ts";
import { projectFolder } from "../project-folder.ts";

/** A letter or digit, and then up to 39 of those, dots and dashes, such as `train-v1.2`. */
const SESSION_NAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}.-]{0,39}$/u;
const SessionIds = z.object({ sessionIds: z.array(z.string()) });

/** Creates a session. `attachSession` then puts a chat in it. */
export const startSession = defineOperation({
  name: "session.start",
  input: z.object({
    machine: z.string(),
    /** A folder as a person types it, or a git URL. */
    path: z.string(),
    cli: z.string().optional(),
    mode: Mode.optional(),
    model: z.string().optional(),
    inWorktree: z.boolean().optional(),
  }),
  async run(context, input) {
    const { config, machines, actor } = context;
    const machine = machines.get(input.machine, actor);
    return createSession(context, machine, {
      path: await projectFolder(context, machine, input.path),
      cli: input.cli?.toLowerCase() ?? config.default_cli,
      mode: input.mode ?? config.default_mode,
      model: input.model,
      inWorktree: input.inWorktree,
    });
  },
});

/** Creates a session with the folder, agent and settings of another. */
export const cloneSession = defineOperation({
  name: "session.clone",
  input: SessionInput.extend({ keepsConversation: z.boolean() }),
  async run(context, { sessionId, keepsConversation }) {
    const { session, machine } = await requireSession(context, sessionId);
    const { path, cli, mode, model, issue } = session;
    const conversationId = keepsConversation ? session.conversation_id : null;
    return createSession(context, machine, { path, cli, mode, model, issue, conversationId });
  },
});

/** Creates a session that continues a conversation from a terminal, unless a session has that conversation already. */
export const adoptConversation = defineOperation({
  name: "session.adopt",
  input: z.object({
    machine: z.string(),
    path: z.string(),
    cli: z.string().optional(),
    conversationId: z.string().optional(),
  }),
  async run(context, { machine: name, path, cli, conversationId }): Promise<CreatedSession | { existing: Session }> {
    const machine = context.machines.get(name, context.actor);
    const existing = (await visibleSessions(context)).find(
      (session) => session.machine === machine.name && session.conversation_id === conversationId,
    );
    if (existing) return { existing };
    return createSession(context, machine, { path, cli, mode: context.config.default_mode, conversationId });
  },
});

/** Puts the caller's chat in a session, or else `thread`, which also gets the prompts that wait in the caller's chat. */
export const attachSession = defineOperation({
  name: "session.attach",
  input: z.object({ sessionId: z.string(), thread: z.string().optional() }),
  async run(context, { sessionId, thread }) {
    const { store, machines, actor, chat } = context;
    const session = await store.sessions.byId(sessionId);
    if (!session || session.destroyed || !machines.mayUse(session.machine, actor)) {
      throw new UserError("session_not_found", {
        message: "That session no longer exists.",
        next: "`/ls session` lists the sessions.",
      });
    }
    await sessionToLeave(context);
    const missedTurns = (await store.turns.unsettled(sessionId)).length;
    await store.transaction(async ({ sessions, inbox }) => {
      await sessions.attach(sessionId, thread ?? chat);
      if (!thread) return;
      for (const prompt of await inbox.promptsBehindCommand(chat)) await inbox.move(prompt, thread);
    });
    return { missedTurns };
  },
});

/** The session's own chat, on a platform that has one for each session. */
export const getSessionChat = defineOperation({
  name: "session.chat",
  input: z.object({ sessionId: z.string() }),
  run: async (context, { sessionId }) => chatOfSession(context, sessionId),
});

/** Takes the caller's chat out of its session, whose work goes on. Returns nothing if it was in none. */
export const detachSession = defineOperation({
  name: "session.detach",
  input: z.object({}),
  async run(context) {
    const { store, platforms, chat } = context;
    const session = await sessionToLeave(context);
    if (!session) return undefined;
    const isWorking = await hasUnfinishedTurn(store, session.id);
    // A public chat has no /resume, so it would never get the result.
    if (isWorking && locate(platforms, chat)?.adapter.limits.isPublic) {
      throw new UserError("session_busy", {
        message: "The agent is still working.",
        next: "Wait for it, or `/stop` it.",
      });
    }
    await store.sessions.detach(chat);
    return { session, isWorking };
  },
});

export const renameSession = defineOperation({
  name: "session.rename",
  input: SessionInput.extend({ name: z.string() }),
  async run(context, input) {
    const { session } = await requireSession(context, input.sessionId);
    const name = toSessionName(input.name.trim().replace(/\.$/, ""));
    if (!SESSION_NAME.test(name)) {
      throw new UserError("bad_arguments", {
        message: "That is not a valid session name.",
        next: "Use up to 40 letters, digits and dashes.",
      });
    }
    await context.store.transaction(async ({ sessions }) => {
      if ((await sessions.all()).some((other) => other.name === name && other.id !== session.id)) {
        throw new UserError("name_taken", {
          message: `Another session is named ${name}.`,
          next: "Choose another name.",
        });
      }
      await sessions.rename(session.id, name);
    });
    return { oldName: session.name, name };
  },
});

/** Releases the agent, and returns the command that continues its conversation in a terminal. */
export const handOffSession = defineOperation({
  name: "session.hand_off",
  input: SessionInput,
  async run(context, { sessionId }): Promise<{ command: string; runOn?: string }> {
    const { session, machine } = await requireSession(context, sessionId);
    if (await hasUnfinishedTurn(context.store, session.id)) {
      const message = `${session.name} is still working.`;
      throw new UserError("session_busy", { message, next: "Wait for it, or /stop it first." });
    }
    const { isLocal, host } = await machine.connect(context.progress);
    const { command } = await machine.call("session.handoff", { sessionId: session.id });
    const overSsh = isLocal ? undefined : machine.sshCommand(command);
    return overSsh ? { command: overSsh } : { command, runOn: host };
  },
});

/** Why a person should confirm before these sessions are destroyed, as one sentence for each that is in use. */
export const checkBeforeDestroy = defineOperation({
  name: "session.check_destroy",
  input: SessionIds,
  async run(context, { sessionIds }) {
    const warnings: string[] = [];
    for (const session of await visibleAmong(context, sessionIds)) {
      const warning = await describeUse(context, session);
      if (warning) warnings.push(warning);
    }
    return warnings;
  },
});

/** Destroys sessions, but no files. One whose machine has been removed from the config is only forgotten. */
export const destroySessions = defineOperation({
  name: "session.destroy",
  input: SessionIds,
  async run(context, { sessionIds }) {
    const { machines, actor } = context;
    for (const session of await visibleAmong(context, sessionIds)) {
      const isKnown = machines.names().includes(session.machine);
      await destroySession(context, isKnown ? machines.get(session.machine, actor) : undefined, session);
    }
  },
});

async function visibleAmong(context: OperationContext, ids: readonly string[]): Promise<Session[]> {
  return (await visibleSessions(context)).filter(({ id }) => ids.includes(id));
}

async function describeUse({ store, hooks, chat }: OperationContext, session: Session): Promise<string | undefined> {
  for (const warnBeforeDestroy of hooks("warnBeforeDestroy")) {
    const warning = await warnBeforeDestroy(store, session);
    if (warning) return warning;
  }
  if (await hasUnfinishedTurn(store, session.id)) return `${session.name} is working.`;
  return session.attached && session.chat !== chat ? `${session.name} is open in another chat.` : undefined;
}
