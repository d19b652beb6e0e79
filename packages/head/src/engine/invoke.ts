import { audited } from "../app/audit.ts";
import { type Argument, type Choice, type Command, type Context, usage } from "../app/command.ts";
import { unknownCommand } from "../app/parse-command.ts";
import type { Completion } from "../chat/adapter.ts";
import { advice, inRows, paragraph, type Reply } from "../chat/reply.ts";
import { UserError } from "../lib/errors.ts";
import type { Invocation } from "../lib/invocation.ts";
import { nameAndPlace, sessionHere, sessionToLeave } from "../sessions/lookups.ts";

const MAX_CHOICES = 20;
/** Two labels of this length fit side by side on a phone. */
const SHORT_LABEL = 16;

export function commandNamed(commands: readonly Command[], name: string): Command {
  const command = commands.find((candidate) => candidate.name === name);
  if (command) return command;
  throw unknownCommand(commands, name);
}

/** Runs one command, or asks for the first required argument that it lacks. */
export async function invoke(context: Context, invocation: Invocation): Promise<Reply | undefined> {
  const command = commandNamed(context.commands, invocation.command);
  const { sender } = context;
  const { name } = command;
  if (context.adapter.limits.isPublic && !command.isPublic) {
    // What Farhand or the agent had it do, such as sending a file, is just left undone.
    if (!command.group || sender.isOwner) return undefined;
    const usable = context.commands
      .filter(({ isPublic, group }) => isPublic && group)
      .map((each) => `\`/${each.name}\``);
    const next = `Write what the agent should do, or use ${usable.join(", ")}.`;
    if (name === "help") return { body: [advice(next)] };
    throw new UserError("not_here", { message: `/${name} cannot be used in an issue's thread.`, next });
  }
  if (command.adminOnly && !sender.isAdmin) {
    const refusal = new UserError("admin_only", {
      message: `Only an admin can ${command.summary.replace(/^./, (first) => first.toLowerCase())}.`,
      next: "Ask one. Admins are those under `admin_users`, and whoever sent the code that the head prints.",
    });
    return audited(context, name, invocation.args, () => Promise.reject(refusal));
  }
  if (command.attaches) await sessionToLeave(context);
  const missing = command.args?.find(({ name, question }) => question && invocation.args[name] === undefined);
  if (missing) return ask(context, command, missing, invocation);
  const run = (): Promise<Reply | undefined> => command.run(context, invocation.args);
  if (!command.adminOnly && !command.audited) return run();
  const session = command.audited ? await sessionHere(context) : undefined;
  return audited(context, name, { ...invocation.args, in: session && nameAndPlace(session) }, run, (reply) =>
    reply?.actions?.flat().some((action) => action.command === name) ? "asked" : "done",
  );
}

/** The choices for an option that match what has been typed of it. */
export async function complete(context: Context, { command: name, option, args }: Completion): Promise<Choice[]> {
  const command = commandNamed(context.commands, name);
  if (command.adminOnly && !context.sender.isAdmin) return [];
  const choices = await [...(command.args ?? []), ...(command.flags ?? [])]
    .find((each) => each.name === option)
    ?.choices?.(context, args);
  const typed = (args[option] ?? "").toLowerCase();
  return (choices ?? []).filter(({ value, label = "" }) => `${value} ${label}`.toLowerCase().includes(typed));
}

async function ask(context: Context, command: Command, argument: Argument, { args }: Invocation): Promise<Reply> {
  const choices = (await argument.choices?.(context, args)) ?? [];
  const actions = choices.slice(0, MAX_CHOICES).map(({ value, label = value }) => ({
    label,
    command: command.name,
    args: { ...args, [argument.name]: value },
  }));
  if (argument.choices && actions.length === 0) {
    return { body: [paragraph(`There is no ${argument.name} to choose from.`)] };
  }
  const perRow = actions.every(({ label }) => label.length <= SHORT_LABEL) ? 2 : 1;
  const example = usage(command).replace(/\b[A-Z]+\b/g, (name) => args[name.toLowerCase()] ?? name);
  return {
    body: [
      advice(`${argument.question} ${argument.choices ? "Or type" : "Send it all in one message:"} \`${example}\`.`),
    ],
    actions: inRows(actions, perRow),
  };
}
