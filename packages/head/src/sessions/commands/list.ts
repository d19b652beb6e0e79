import { type Context, defineCommand } from "../../app/command.ts";
import { pageOfList } from "../../app/paging.ts";
import { bold, code, inRows, lines, type Reply, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { duration } from "../../lib/format.ts";
import type { Args } from "../../lib/invocation.ts";
import type { MachineState } from "../../machines/machines.ts";
import { resumeAction } from "../command-refs.ts";
import { machineChoices, placeOf, visibleSessions } from "../lookups.ts";
import { describeWork } from "./status.ts";

const STATES: Readonly<Record<MachineState, string>> = {
  connected: "connected",
  connecting: "connecting",
  unreachable: "not connected; the last try failed",
  idle: "not connected",
};

export const list = defineCommand<"what">({
  name: "ls",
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
    if (/^(machine|peer)s?$/i.test(what)) return listMachines(context, args);
    if (/^sessions?$/i.test(what)) return listSessions(context, args);
    throw new UserError("bad_arguments", {
      message: `Cannot list ${what}.`,
      next: "Use `/ls machine` or `/ls session`.",
    });
  },
});

function listMachines({ machines, sender }: Context, args: Args): Reply {
  const all = machines.list(sender);
  if (all.length === 0) return say("There is no machine that you may use.");
  const { items, navigation, status } = pageOfList(all, { command: list.name, args });
  const rows = items.flatMap(({ name, state, peer }) => [
    [bold(name), `: ${STATES[state]}`],
    ...peer.default_paths.map((path) => ["   ", code(path)]),
  ]);
  const actions = items.map(({ name }) => ({ label: `Start on ${name}`, command: "start", args: { machine: name } }));
  return { body: [lines(rows)], status, actions: [...inRows(actions, 2), ...navigation] };
}

async function listSessions(context: Context, args: Args): Promise<Reply> {
  const only = args.machine && context.machines.get(args.machine, context.sender).name;
  const all = (await visibleSessions(context)).filter((session) => !only || session.machine === only);
  if (all.length === 0) return say(`There are no sessions${only ? ` on ${only}` : ""}. /start begins one.`);
  const isHere = ({ attached, chat }: (typeof all)[number]): boolean => attached === 1 && chat === context.chat;
  const { items, navigation, status } = pageOfList(all, { command: list.name, args });
  const body = [];
  for (const session of items) {
    const state = describeWork(await context.store.turns.unfinished(session.id));
    const when = isHere(session) ? "this chat" : `${duration(Date.now() - session.used_at)} ago`;
    body.push(lines([[bold(session.name), `: ${state}, ${when}`], [code(placeOf(session))]]));
  }
  const resumes = items.filter((session) => !isHere(session)).map(resumeAction);
  return { body, status, actions: [...inRows(resumes, 2), ...navigation] };
}
