import { audited } from "../../app/audit.ts";
import { type Context, defineCommand } from "../../app/command.ts";
import { bold, paragraph, type Reply, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { hasCode, UserError } from "../../lib/errors.ts";
import { count, listFirst } from "../../lib/format.ts";
import type { Invocation } from "../../lib/invocation.ts";
import type { Machine } from "../../machines/machines.ts";
import { begin } from "../create.ts";
import {
  attachedSession,
  findSession,
  locateProject,
  machineChoices,
  nameAndPlace,
  sessionChoices,
  visibleSessions,
} from "../lookups.ts";

export const rename = defineCommand<"name">({
  name: "rename",
  group: "Sessions",
  summary: "Rename this session",
  args: [{ name: "name", question: "To what?", rest: true }],
  async run(context, args) {
    const { session } = await attachedSession(context);
    const name = args.name
      .trim()
      .toLowerCase()
      .replace(/\.$/, "")
      .replace(/[\s_–—]+/g, "-");
    if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N}.-]{0,39}$/u.test(name)) {
      throw new UserError("bad_arguments", {
        message: "That cannot be a session's name.",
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
    return say(`${session.name} is now `, bold(name), ".");
  },
});

export const clear = defineCommand({
  name: "clear",
  group: "Sessions",
  summary: "Destroy this session, and begin a fresh one",
  attaches: true,
  async run(context, args) {
    const { session, machine } = await attachedSession(context);
    const question = await askFirst(context, [session], { command: "clear", args });
    if (question) return question;
    const reply = await begin(context, machine, { ...session, conversation_id: null, replaces: true });
    await destroySession(context, machine, session);
    return { ...reply, body: [paragraph(`${session.name} is destroyed.`), ...reply.body] };
  },
});

export const removeSession = defineCommand<"session">({
  name: "rm-session",
  aliases: ["remove-session"],
  group: "Sessions",
  summary: "Destroy a session, but none of your files",
  args: [{ name: "session", question: "Destroy which session?", rest: true, choices: sessionChoices }],
  async run(context, args) {
    const session = await findSession(context, args.session, (name) => ({
      label: `Destroy ${name}`,
      command: "rm-session",
      args: { session: name },
    }));
    const question = await askFirst(context, [session], { command: "rm-session", args });
    if (question) return question;
    const isServed = context.machines.names().includes(session.machine);
    await destroySession(
      context,
      isServed ? context.machines.get(session.machine, context.sender) : undefined,
      session,
    );
    return say("Destroyed ", bold(session.name), ". Your files are untouched.");
  },
});

export const removeInFolder = defineCommand<"machine" | "path">({
  name: "rm",
  aliases: ["remove", "destroy"],
  group: "Sessions",
  summary: "Destroy all sessions in a folder",
  details: "The folder and its files are not touched. /rm-session destroys one session, by its name.",
  args: [
    { name: "machine", question: "On which machine?", choices: machineChoices },
    {
      name: "path",
      question: "Destroy the sessions in which folder?",
      rest: true,
      choices: async (context, { machine = "" }) =>
        [...new Set((await sessionsOn(context, machine)).map(({ path }) => path))].map((value) => ({ value })),
    },
  ],
  async run(context, args) {
    const machine = context.machines.get(args.machine, context.sender);
    const sessions = await sessionsOn(context, machine.name);
    const path = sessions.some((session) => session.path === args.path)
      ? args.path
      : await resolveFolder(context, machine, args.path);
    const doomed = sessions.filter((session) => session.path === path);
    if (doomed.length === 0) return say(`There is no session in ${machine.name}:${path}.`);
    const question = await askFirst(context, doomed, { command: "rm", args });
    if (question) return question;
    for (const session of doomed) await destroySession(context, machine, session);
    return say(
      `Destroyed ${count(doomed.length, "session")}: ${listFirst(
        doomed.map(({ name }) => name),
        10,
      )}. Your files are untouched.`,
    );
  },
});

/** Work under way, or a session that another chat is in, is destroyed only by a button that names exactly these. */
async function askFirst(
  { store, chat }: Context,
  doomed: readonly Session[],
  { command, args }: Invocation,
): Promise<Reply | undefined> {
  const confirmed = doomed
    .map(({ id }) => id)
    .sort()
    .join();
  const doubts: string[] = [];
  for (const { id, name, attached, chat: place } of doomed) {
    const run = await store.runs.byId(id);
    if (run && !run.outcome) doubts.push(`${name} holds a workflow's run, which would be cancelled.`);
    else if ((await store.turns.unfinished(id)).length > 0) doubts.push(`${name} is at work.`);
    else if (attached && place !== chat) doubts.push(`${name} is open in another chat.`);
  }
  if (args.confirmed === confirmed || (doubts.length === 0 && args.confirmed === undefined)) return undefined;
  const label = `Destroy ${doomed.length === 1 ? doomed[0]?.name : count(doomed.length, "session")}`;
  return {
    ...say([...doubts, "Destroy anyway?"].join(" ")),
    actions: [[{ label, command, args: { ...args, confirmed } }]],
  };
}

/** Without a machine, the session is only forgotten here. */
export async function destroySession(context: Context, machine: Machine | undefined, session: Session): Promise<void> {
  await audited(context, "destroy", { in: nameAndPlace(session) }, async () => {
    await machine?.call("session.destroy", { sessionId: session.id }).catch((error: unknown) => {
      if (!hasCode(error, "session_not_found")) throw error;
    });
    await context.store.destroySession(session.id);
  });
  if (session.attached && session.chat !== context.chat) {
    await context.tell(session.chat, say(`${session.name} has been destroyed from another chat.`));
  }
}

async function sessionsOn(context: Context, machine: string): Promise<Session[]> {
  const { name } = context.machines.get(machine, context.sender);
  return (await visibleSessions(context)).filter((session) => session.machine === name);
}

async function resolveFolder({ cwd }: Context, machine: Machine, typed: string): Promise<string> {
  const { isLocal } = await machine.connect();
  const path = locateProject(typed, machine.peer.project_path, isLocal ? cwd : undefined);
  return (await machine.call("files.resolve", { path })).path;
}
