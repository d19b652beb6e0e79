import { type Command, usage } from "../../app/command.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { findCommand, unknownCommand } from "../../app/parse-command.ts";
import { advice, bold, code, lines, paragraph, type Reply } from "../../chat/reply.ts";
import { withTimeout } from "../../lib/timing.ts";
import { sessionInChat } from "../../sessions/lookups.ts";
import { customCommands, parseCustomCommand } from "../library/custom-commands.ts";
import { fileNamed, type LibraryFile } from "../library/library.ts";

const EXPLAINED = ["start", "resume", "stop", "mode"];
const PATIENCE_MS = 1000;

export const help = defineLegacyCommand({
  name: "help",
  group: "Farhand",
  summary: "List the commands, or explain one",
  args: [
    {
      name: "command",
      choices: ({ commands }) => commands.flatMap(({ name, group }) => (group ? [{ value: name }] : [])),
    },
  ],
  async run(context, args) {
    const { commands, sender } = context;
    if (args.command === undefined) {
      const usable = commands.filter(({ adminOnly }) => sender.isAdmin || !adminOnly);
      const { commandPrefix } = context.adapter.limits;
      const { body } = overview(usable, await customAtHand(context));
      return { body: commandPrefix ? [advice(`Here, type \`${commandPrefix}\` in place of \`/\`.`), ...body] : body };
    }
    const command = findCommand(commands, args.command);
    if (!command) {
      const file = fileNamed(await customAtHand(context), args.command.replace(/^\//, ""));
      if (!file) throw unknownCommand(commands, args.command);
      const { description } = parseCustomCommand(await file.read());
      return { body: [lines([[code(`/${file.name}`)], [description], ["From ", code(file.path)]])] };
    }
    const { summary, details, aliases = [] } = command;
    return {
      body: [
        lines([[code(usage(command, { withFlags: true }))], [`${summary}.`]]),
        ...(details ? [advice(details)] : []),
        ...(aliases.length > 0 ? [paragraph(`Also ${aliases.map((alias) => `/${alias}`).join(", ")}.`)] : []),
      ],
    };
  },
});

/** Help does not wait for a machine that is out of reach. */
async function customAtHand(context: Context): Promise<LibraryFile[]> {
  const { machines, sender } = context;
  const session = await sessionInChat(context);
  const isAtHand = machines.list(sender).some(({ name, state }) => name === session?.machine && state === "connected");
  const all = isAtHand
    ? await withTimeout(
        PATIENCE_MS,
        customCommands(context, session).catch(() => undefined),
      )
    : undefined;
  return all ?? customCommands(context, undefined);
}

/** One screen of a phone: the first few explained, and the rest by name. */
function overview(commands: readonly Command[], custom: readonly LibraryFile[]): Reply {
  const main = commands.filter(({ name }) => EXPLAINED.includes(name));
  const groups = [...new Set(commands.flatMap(({ group }) => group ?? []))].map((group) => {
    const names = commands
      .filter((command) => command.group === group && !main.includes(command))
      .map(({ name }) => `/${name.replaceAll("-", "_")}`);
    return [bold(group), `: ${names.join(" ")}`];
  });
  if (custom.length > 0) {
    groups.push([bold("Custom"), `: ${custom.map(({ name }) => `/${name.replaceAll("-", "_")}`).join(" ")}`]);
  }
  const first = lines(main.map((command) => [`${usage(command)}: ${command.summary}`]));
  return { body: [first, lines(groups), paragraph("/help COMMAND explains one. Anything else goes to the agent.")] };
}
