import type { CommandContext } from "../../app/command.ts";
import { defineCommand } from "../../app/command.ts";
import type { Reply } from "../../chat/reply.ts";
import { bold, paragraph, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { count, listFirst } from "../../lib/format.ts";
import type { Invocation } from "../../lib/invocation.ts";
import { CLEAR, REMOVE_IN_FOLDER, REMOVE_SESSION, RENAME } from "../command-refs.ts";
import { checkBeforeDestroy, cloneSession, destroySessions, renameSession } from "../operations/lifecycle.ts";
import { resolveFolder } from "../operations/machines.ts";
import { getSession, listSessions } from "../operations/queries.ts";
import { machineChoices, sessionChoices, sessionNamed } from "./choices.ts";
import { enterSession } from "./enter-session.ts";

export const rename = defineCommand(RENAME, {
  group: "Sessions",
  summary: "Rename this session",
  args: [{ name: "name", question: "To what?", rest: true }],
  async run({ call }, args) {
    const { oldName, name } = await call(renameSession, { name: args.name });
    return say(`${oldName} is now `, bold(name), ".");
  },
});

export const clear = defineCommand(CLEAR, {
  group: "Sessions",
  summary: "Destroy this session and start a new one",
  attaches: true,
  async run(context, args) {
    const session = await context.call(getSession, {});
    const question = await askBeforeDestroy(context, [session], CLEAR.invocation(args));
    if (question) return question;
    const created = await context.call(cloneSession, { sessionId: session.id, keepsConversation: false });
    const reply = await enterSession(context, created, { replaces: true });
    await context.call(destroySessions, { sessionIds: [session.id] });
    return { ...reply, body: [paragraph(`${session.name} is destroyed.`), ...reply.body] };
  },
});

export const removeSession = defineCommand(REMOVE_SESSION, {
  aliases: ["remove-session"],
  group: "Sessions",
  summary: "Destroy a session, but none of your files",
  args: [{ name: "session", question: "Destroy which session?", rest: true, choices: sessionChoices }],
  async run(context, args) {
    const session = await sessionNamed(context, args.session, (name) =>
      REMOVE_SESSION.button(`Destroy ${name}`, { session: name }),
    );
    const question = await askBeforeDestroy(context, [session], REMOVE_SESSION.invocation(args));
    if (question) return question;
    await context.call(destroySessions, { sessionIds: [session.id] });
    return say("Destroyed ", bold(session.name), ". Your files are untouched.");
  },
});

export const removeInFolder = defineCommand(REMOVE_IN_FOLDER, {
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
      choices: async ({ call }, { machine = "" }) => {
        const { sessions } = await call(listSessions, { machine });
        return [...new Set(sessions.map(({ path }) => path))].map((value) => ({ value }));
      },
    },
  ],
  async run(context, args) {
    const { machine = args.machine, sessions } = await context.call(listSessions, { machine: args.machine });
    const isExact = sessions.some((session) => session.path === args.path);
    const path = isExact ? args.path : await context.call(resolveFolder, { machine, path: args.path });
    const chosen = sessions.filter((session) => session.path === path);
    if (chosen.length === 0) return say(`There is no session in ${machine}:${path}.`);
    const question = await askBeforeDestroy(context, chosen, REMOVE_IN_FOLDER.invocation(args));
    if (question) return question;
    await context.call(destroySessions, { sessionIds: chosen.map(({ id }) => id) });
    const names = chosen.map(({ name }) => name);
    return say(`Destroyed ${count(names.length, "session")}: ${listFirst(names, 10)}. Your files are untouched.`);
  },
});

/** Sessions that are in use are destroyed only by a button that names exactly those sessions. */
async function askBeforeDestroy(
  { call }: CommandContext,
  sessions: readonly Session[],
  { command, args }: Invocation,
): Promise<Reply | undefined> {
  const sessionIds = sessions.map(({ id }) => id).sort();
  const confirmed = sessionIds.join();
  if (args.confirmed === confirmed) return undefined;
  const warnings = await call(checkBeforeDestroy, { sessionIds });
  if (warnings.length === 0 && args.confirmed === undefined) return undefined;
  const label = `Destroy ${sessions.length === 1 ? sessions[0]?.name : count(sessions.length, "session")}`;
  return {
    ...say([...warnings, "Destroy anyway?"].join(" ")),
    actions: [[{ label, command, args: { ...args, confirmed } }]],
  };
}
