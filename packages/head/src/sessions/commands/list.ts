import { defineCommand } from "../../app/command.ts";
import type { OutputOf } from "../../app/operation.ts";
import { pageOfList } from "../../app/paging.ts";
import type { Reply } from "../../chat/reply.ts";
import { bold, code, inRows, lines, say } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { duration } from "../../lib/format.ts";
import type { Invocation } from "../../lib/invocation.ts";
import type { MachineState } from "../../machines/machines.ts";
import { LIST, resumeButton, START } from "../command-refs.ts";
import { describeActivity, placeOf } from "../describe.ts";
import { listMachines } from "../operations/machines.ts";
import { listSessions } from "../operations/queries.ts";
import { machineChoices } from "./choices.ts";

const STATES: Readonly<Record<MachineState, string>> = {
  connected: "connected",
  connecting: "connecting",
  unreachable: "not connected; the last try failed",
  idle: "not connected",
};

export const list = defineCommand(LIST, {
  aliases: ["list"],
  group: "Sessions",
  summary: "List machines or sessions",
  details: "`/ls machine`, `/ls session`, or `/ls session MACHINE`.",
  args: [
    {
      name: "what",
      question: "List what?",
      choices: () => [
        { value: "machine", label: "Machines" },
        { value: "session", label: "Sessions" },
      ],
    },
    { name: "machine", choices: machineChoices },
  ],
  async run(context, args) {
    const { what } = args;
    if (/^(machine|peer)s?$/i.test(what)) {
      return renderMachines(await context.call(listMachines, {}), LIST.invocation(args));
    }
    if (/^sessions?$/i.test(what)) {
      const found = await context.call(listSessions, { machine: args.machine });
      return renderSessions(found, context.chat, LIST.invocation(args));
    }
    throw new UserError("bad_arguments", {
      message: `Cannot list ${what}.`,
      next: "Use `/ls machine` or `/ls session`.",
    });
  },
});

function renderMachines(machines: OutputOf<typeof listMachines>, invocation: Invocation): Reply {
  if (machines.length === 0) return say("There is no machine that you may use.");
  const { items, navigation, status } = pageOfList(machines, invocation);
  const rows = items.flatMap(({ name, state, defaultPaths }) => [
    [bold(name), `: ${STATES[state]}`],
    ...defaultPaths.map((path) => ["   ", code(path)]),
  ]);
  const buttons = items.map(({ name }) => START.button(`Start on ${name}`, { machine: name }));
  return { body: [lines(rows)], status, actions: [...inRows(buttons, 2), ...navigation] };
}

function renderSessions(
  { machine, sessions }: OutputOf<typeof listSessions>,
  chat: string,
  invocation: Invocation,
): Reply {
  if (sessions.length === 0)
    return say(`There are no sessions${machine ? ` on ${machine}` : ""}. Use /start to create one.`);
  const isHere = (session: Session): boolean => session.attached === 1 && session.chat === chat;
  const { items, navigation, status } = pageOfList(sessions, invocation);
  const body = items.map((session) => {
    const when = isHere(session) ? "this chat" : `${duration(Date.now() - session.used_at)} ago`;
    return lines([[bold(session.name), `: ${describeActivity(session.activity)}, ${when}`], [code(placeOf(session))]]);
  });
  const buttons = items.filter((session) => !isHere(session)).map(resumeButton);
  return { body, status, actions: [...inRows(buttons, 2), ...navigation] };
}
