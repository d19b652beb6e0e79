import { audited } from "../app/audit.ts";
import type { CommandContext } from "../app/command.ts";
import { type Argument, type Choice, type Command, usage } from "../app/command.ts";
import { adminOnlyError } from "../app/operation.ts";
import { unknownCommand } from "../app/parse-command.ts";
import type { Completion } from "../chat/adapter.ts";
import { advice, inRows, paragraph, type Reply } from "../chat/reply.ts";
import { UserError } from "../lib/errors.ts";
import type { Invocation } from "../lib/invocation.ts";
import { sessionToLeave } from "../sessions/lookups.ts";
import { HELP } from "./command-refs.ts";
import type { InputContext } from "./services.ts";

const MAX_CHOICES = 20;
/** Two labels of this length fit side by side on a phone. */
const SHORT_LABEL = 16;

export function commandNamed(commands: readonly Command[], name: string): Command {
  const command = commands.find((candidate) => candidate.name === name);
  if (command) return command;
  throw unknownCommand(commands, name);
}

/** Runs one command, or asks for the first required argument that it lacks. */
export async function invoke(
  { operation, command: context }: InputContext,
  invocation: Invocation,
): Promise<Reply | undefined> {
  const command = commandNamed(context.commands, invocation.command);
  if (context.limits.isPublic && !command.isPublic) return refuseInPublic(context, command);
  if (command.adminOnly && !context.actor.isAdmin) {
    const refusal = adminOnlyError(command.summary.replace(/^./, (first) => first.toLowerCase()));
    return audited(operation, command.name, invocation.args, () => Promise.reject(refusal));
  }
  if (command.attaches) await sessionToLeave(operation);
  const missing = command.args?.find(({ name, question }) => question && invocation.args[name] === undefined);
  return missing ? ask(context, command, missing, invocation) : command.run(context, invocation.args);
}

function refuseInPublic({ actor, commands }: CommandContext, command: Command): Reply | undefined {
  // No person typed this, so it is refused silently. It comes from a timer, or release 0.1 stored it for the agent.
  if (!command.group || actor.isOwner) return undefined;
  const usable = commands.filter(({ isPublic, group }) => isPublic && group).map(({ name }) => `\`/${name}\``);
  const next = `Write what the agent should do, or use ${usable.join(", ")}.`;
  if (command.name === HELP.name) return { body: [advice(next)] };
  throw new UserError("not_here", { message: `/${command.name} cannot be used in an issue's thread.`, next });
}

/** The choices for an option that match what has been typed of it. */
export async function complete(
  context: CommandContext,
  { command: name, option, args }: Completion,
): Promise<Choice[]> {
  const command = commandNamed(context.commands, name);
  if (command.adminOnly && !context.actor.isAdmin) return [];
  const choices = await [...(command.args ?? []), ...(command.flags ?? [])]
    .find((each) => each.name === option)
    ?.choices?.(context, args);
  const typed = (args[option] ?? "").toLowerCase();
  return (choices ?? []).filter(({ value, label = "" }) => `${value} ${label}`.toLowerCase().includes(typed));
}

async function ask(
  context: CommandContext,
  command: Command,
  argument: Argument,
  { args }: Invocation,
): Promise<Reply> {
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
