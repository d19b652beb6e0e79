import type { ContextUse } from "@farhand/protocol";
import { defineCommand } from "../../app/command.ts";
import { bold, code, type Inline, lines } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import { toUserError } from "../../lib/errors.ts";
import { compactNumber, count, excerpt } from "../../lib/format.ts";
import type { Machine } from "../../machines/machines.ts";
import { attachedSession, MODE_MEANINGS, modeName, placeOf } from "../lookups.ts";

export const status = defineCommand({
  name: "status",
  group: "The agent",
  summary: "Show this chat's session",
  nonBlocking: true,
  async run(context) {
    const { session, machine } = await attachedSession(context);
    const fromMachine = await askMachine(machine, session);
    const state = describeWork(await context.store.turns.unfinished(session.id));
    return { body: [lines([[bold(session.name), ` is ${state}`], [code(placeOf(session))], ...fromMachine])] };
  },
});

const DOING = { idle: "idle", pending: "waiting for its machine", asking: "waiting for an answer", working: "working" };

export function stateOf([current]: readonly Turn[]): keyof typeof DOING {
  if (!current) return "idle";
  return current.state === "pending" ? "pending" : current.asking ? "asking" : "working";
}

export function describeWork(unfinished: readonly Turn[]): string {
  const doing = DOING[stateOf(unfinished)];
  return unfinished.length > 1 ? `${doing}, with ${count(unfinished.length - 1, "message")} queued` : doing;
}

async function askMachine(machine: Machine, session: Session): Promise<Inline[][]> {
  try {
    const { host } = await machine.connect();
    if (host !== session.host) {
      return [[`⚠️ ${machine.name} now answers as ${host}, and this session is on ${session.host}.`]];
    }
    const info = (await machine.call("session.list", {})).sessions.find(({ sessionId }) => sessionId === session.id);
    if (!info) return [[`⚠️ ${machine.name} no longer has this session. /new begins a fresh one there.`]];
    return [
      [`Agent: ${info.cliType}`, info.model !== null && ` (${info.model})`],
      [`Mode: ${modeName(info.mode)}, ${MODE_MEANINGS[info.mode]}`],
      ...(info.context ? [[describeContext(info.context)]] : []),
      ...(info.hasBackgroundWork ? [["It has work running in the background."]] : []),
      ...info.grants.map((grant) => [`Allowed for this session: ${excerpt(grant, 80)}`]),
    ];
  } catch (error) {
    return [[`Mode: ${modeName(session.mode)}`], [`⚠️ ${toUserError(error).message}`]];
  }
}

function describeContext({ used, size }: ContextUse): string {
  return `Context: ${Math.round((100 * used) / size)}% full, ${compactNumber(used)} of ${compactNumber(size)} tokens`;
}
