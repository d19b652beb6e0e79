import type { SessionInfo } from "@farhand/protocol";
import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { toUserError } from "../../lib/errors.ts";
import { closestMatch } from "../../lib/format.ts";
import type { Machine } from "../../machines/machines.ts";
import { activityOf } from "../describe.ts";
import { requireSession, SessionInput, sessionInChat, visibleSessions, withActivity } from "../lookups.ts";
import { toSessionName } from "../names.ts";

export const getCurrentSession = defineOperation({
  name: "session.current",
  input: z.object({}),
  run: (context) => sessionInChat(context),
});

/** Unlike `getCurrentSession`, it throws when there is none, or when the actor may not use its machine. */
export const getSession = defineOperation({
  name: "session.get",
  input: SessionInput,
  run: async (context, { sessionId }) => (await requireSession(context, sessionId)).session,
});

/** The most recently used first. */
export const listSessions = defineOperation({
  name: "session.list",
  input: z.object({ machine: z.string().optional() }),
  async run(context, input) {
    const machine = input.machine === undefined ? undefined : context.machines.get(input.machine, context.actor).name;
    const all = await withActivity(context.store, await visibleSessions(context));
    return { machine, sessions: all.filter((session) => machine === undefined || session.machine === machine) };
  },
});

/** Finds a session by its id, or by its name as a phone may type it. Without a match, `closest` may name another. */
export const findSession = defineOperation({
  name: "session.find",
  input: z.object({ name: z.string() }),
  async run(context, input): Promise<{ session?: Session; closest?: string }> {
    const sessions = await visibleSessions(context);
    const wanted = toSessionName(input.name);
    const session = sessions.find(({ name, id }) => name === wanted || id === wanted);
    const names = sessions.map(({ name }) => name);
    return session ? { session } : { closest: closestMatch(wanted, names) };
  },
});

/** What the machine says of a session, or why it says nothing. */
export type RemoteStatus =
  | { readonly kind: "found"; readonly info: SessionInfo }
  | { readonly kind: "missing" }
  | { readonly kind: "host_changed"; readonly host: string }
  | { readonly kind: "failed"; readonly message: string };

export const getSessionStatus = defineOperation({
  name: "session.status",
  input: SessionInput,
  async run(context, { sessionId }) {
    const { session, machine } = await requireSession(context, sessionId);
    const remote = await askMachine(machine, session);
    return { session, remote, activity: activityOf(await context.store.turns.unfinished(session.id)) };
  },
});

async function askMachine(machine: Machine, session: Session): Promise<RemoteStatus> {
  try {
    const { host } = await machine.connect();
    if (host !== session.host) return { kind: "host_changed", host };
    const { sessions } = await machine.call("session.list", {});
    const info = sessions.find(({ sessionId }) => sessionId === session.id);
    return info ? { kind: "found", info } : { kind: "missing" };
  } catch (error) {
    return { kind: "failed", message: toUserError(error).message };
  }
}
