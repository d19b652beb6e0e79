import type { ChatAdapter, CommandInfo } from "../chat/adapter.ts";
import type { Reply } from "../chat/reply.ts";
import type { Args, ArgsOf, CommandName, CommandRef } from "../lib/invocation.ts";
import type { Call, Caller } from "./operation.ts";

export const COMMAND_GROUPS = ["Sessions", "The agent", "Files", "Git", "Jobs", "Machines", "Farhand"] as const;

/** A command parses its arguments, calls operations and renders the result. It has no store and no machines. */
export interface CommandContext extends Pick<Caller, "actor" | "chat" | "isPrivate"> {
  /** What the chat's platform can do. */
  readonly limits: ChatAdapter["limits"];
  readonly commands: readonly Command[];
  readonly call: Call;
  /** Shows a line that the command's reply will replace. */
  progress(step: string): Promise<void>;
  /** Says something besides the reply. Several things in one chat each need a key. */
  tell(chat: string, reply: Reply, key?: string): Promise<void>;
  /** Returns the new chat, or nothing where the bot may not open one. */
  openThread(name: string): Promise<string | undefined>;
}

export interface Choice {
  readonly value: string;
  readonly label?: string;
}

export interface Argument<Name extends string = string> {
  readonly name: Name;
  /** Makes it required: when it is missing, this is asked, with a button for each choice. */
  readonly question?: string;
  /** It takes the rest of the line, spaces and all. */
  readonly rest?: boolean;
  /** It takes the rest of the message exactly as it is, quotes and line breaks included. Flags go before it. */
  readonly verbatim?: boolean;
  /** `args` may hold what has been typed of this one so far. */
  choices?(context: CommandContext, args: Args): Choice[] | Promise<Choice[]>;
}

interface Flag<Name extends string = string> extends Pick<Argument<Name>, "name" | "choices"> {
  /** It takes no value. */
  readonly isSwitch?: boolean;
  /** Values that may also be given as `--VALUE`, or bare at the end of the line. */
  readonly shorthands?: readonly string[];
}

/** One record, from which dispatch, help, menus and pickers all derive. */
export interface Command {
  readonly name: CommandName;
  readonly aliases?: readonly string[];
  /** Its group in help. A command without one cannot be typed, and only buttons lead to it. */
  readonly group?: (typeof COMMAND_GROUPS)[number];
  readonly summary: string;
  /** Shown by `/help NAME`. Text between backticks is shown as code. */
  readonly details?: string;
  readonly args?: readonly Argument[];
  readonly flags?: readonly Flag[];
  /** Hides it from others, and refuses them before any argument is asked for. Its operation makes the real check. */
  readonly adminOnly?: boolean;
  /** It is idempotent, so after a restart it is run again without asking. */
  readonly repeatable?: boolean;
  /** It can be used in a public chat, so its reply must hold no tool output and no details of a machine. */
  readonly isPublic?: boolean;
  /** It does not wait for what the chat sent earlier. */
  readonly urgent?: boolean;
  /** It can be slow, and changes nothing that the chat's next inputs depend on. They wait only a moment for it. */
  readonly nonBlocking?: boolean;
  /** Prompts typed while it runs are meant for the session that it attaches, and must not go elsewhere if it fails. */
  readonly attaches?: boolean;
  run(context: CommandContext, args: Args): Promise<Reply | undefined>;
}

/** The names of the arguments that have a question. They are asked for, so `run` always gets them. */
type RequiredArg<Declared extends Argument> = Extract<Declared, { question: string }>["name"];

export function defineCommand<Arg extends string, const Declared extends Argument<NoInfer<Arg>>>(
  { name }: CommandRef<Arg>,
  command: Omit<Command, "name" | "args" | "flags" | "run"> & {
    readonly args?: readonly Declared[];
    readonly flags?: readonly Flag<NoInfer<Arg>>[];
    run(context: CommandContext, args: ArgsOf<Arg> & Record<RequiredArg<Declared>, string>): Promise<Reply | undefined>;
  },
): Command {
  return { ...command, name };
}

export function usage({ name, args = [], flags = [] }: Command, { withFlags = false } = {}): string {
  const words = args.map((arg) => (arg.question ? arg.name.toUpperCase() : `[${arg.name.toUpperCase()}]`));
  const options = withFlags
    ? flags.map((flag) => `[--${flag.name}${flag.isSwitch ? "" : ` ${flag.name.toUpperCase()}`}]`)
    : [];
  return [`/${name}`, ...words.toSpliced(args.at(-1)?.verbatim ? -1 : words.length, 0, ...options)].join(" ");
}

export function describeCommand({ name, aliases = [], summary, args = [], flags = [] }: Command): CommandInfo {
  const options = [...args, ...flags].map((option: Argument & Flag) => ({
    name: option.name,
    hint: option.question ?? `The ${option.name}`,
    kind: option.isSwitch ? ("switch" as const) : option.choices ? ("completed" as const) : ("text" as const),
  }));
  return { name, aliases, summary, options };
}
