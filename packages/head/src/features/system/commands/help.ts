import { type Command, type CommandContext, defineCommand, usage } from "../../../app/command.ts";
import { findCommand, unknownCommand } from "../../../app/parse-command.ts";
import { advice, bold, code, type Inline, lines, paragraph, type Reply } from "../../../chat/reply.ts";
import { HELP } from "../../../engine/command-refs.ts";
import { MODE, RESUME, START, STOP } from "../../../sessions/command-refs.ts";
import { describeCustomCommand, listCustomCommands } from "../../library/operations.ts";

const MAIN_COMMANDS = [START.name, RESUME.name, STOP.name, MODE.name];

export const help = defineCommand(HELP, {
  group: "Farhand",
  summary: "List the commands, or explain one",
  args: [
    {
      name: "command",
      choices: ({ commands }) => commands.filter(({ group }) => group).map(({ name }) => ({ value: name })),
    },
  ],
  async run(context, args) {
    const { call, commands } = context;
    if (args.command === undefined) return renderOverview(context, await call(listCustomCommands, {}));
    const command = findCommand(commands, args.command);
    if (command) return renderCommand(command);
    const custom = await call(describeCustomCommand, { name: args.command });
    if (!custom) throw unknownCommand(commands, args.command);
    return { body: [lines([[code(`/${custom.name}`)], [custom.description], ["From ", code(custom.path)]])] };
  },
});

/** It must fit one screen of a phone, so only the main commands are explained. The others are listed by name. */
function renderOverview({ commands, actor, limits }: CommandContext, custom: readonly { name: string }[]): Reply {
  const usable = commands.filter(({ adminOnly }) => actor.isAdmin || !adminOnly);
  const main = usable.filter(({ name }) => MAIN_COMMANDS.includes(name));
  const groups = [...new Set(usable.flatMap(({ group }) => group ?? []))].map((group) => {
    const members = usable.filter((command) => command.group === group && !main.includes(command));
    return renderGroup(group, members);
  });
  if (custom.length > 0) groups.push(renderGroup("Custom", custom));
  const body = [
    lines(main.map((command) => [`${usage(command)}: ${command.summary}`])),
    lines(groups),
    paragraph("/help COMMAND explains one. Anything else goes to the agent."),
  ];
  if (limits.commandPrefix) body.unshift(advice(`Here, type \`${limits.commandPrefix}\` in place of \`/\`.`));
  return { body };
}

/** The names are written with underscores, because Telegram ends a command's link at a dash. */
function renderGroup(title: string, commands: readonly { name: string }[]): Inline[] {
  return [bold(title), `: ${commands.map(({ name }) => `/${name.replaceAll("-", "_")}`).join(" ")}`];
}

function renderCommand(command: Command): Reply {
  const { summary, details, aliases = [] } = command;
  const body = [lines([[code(usage(command, { withFlags: true }))], [`${summary}.`]])];
  if (details) body.push(advice(details));
  if (aliases.length > 0) body.push(paragraph(`Also ${aliases.map((alias) => `/${alias}`).join(", ")}.`));
  return { body };
}
