import type { ChatAdapter } from "../chat/adapter.ts";
import type { Reply } from "../chat/reply.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import type { Args } from "../lib/invocation.ts";
import { audited } from "./audit.ts";
import type { Argument, Choice, Command, CommandContext } from "./command.ts";
import type { OperationContext } from "./operation.ts";

/** For commands that do not call operations yet. This file goes when the last of them does. */
export interface Context extends OperationContext, CommandContext {
  readonly sender: Actor;
  readonly adapter: ChatAdapter;
  readonly inputId: number;
}

interface LegacyArgument extends Omit<Argument, "choices"> {
  readonly isSwitch?: boolean;
  choices?(context: Context, args: Args): Choice[] | Promise<Choice[]>;
}

export function defineLegacyCommand<Needed extends string = never>(
  command: Omit<Command, "args" | "flags" | "run"> & {
    readonly audited?: boolean;
    readonly args?: readonly LegacyArgument[];
    readonly flags?: readonly LegacyArgument[];
    run(context: Context, args: Args & Record<NoInfer<Needed>, string>): Promise<Reply | undefined>;
  },
): Command {
  if (!command.adminOnly && !command.audited) return command;
  const run = async (context: Context, args: Args & Record<Needed, string>): Promise<Reply | undefined> => {
    const session = command.audited ? await context.store.sessions.attachedTo(context.chat) : undefined;
    const details = { ...args, in: session && `${session.name} ${session.machine}:${session.path}` };
    return audited(
      context,
      command.name,
      details,
      () => command.run(context, args),
      (reply) => (reply?.actions?.flat().some((action) => action.command === command.name) ? "asked" : "done"),
    );
  };
  const wrapped = { ...command, run };
  return wrapped;
}
