import type { ChatAdapter, CommandInfo } from "../chat/adapter.ts";
import type { Platform } from "../chat/platform.ts";
import type { Reply } from "../chat/reply.ts";
import type { Config } from "../config/config.ts";
import type { FilePool } from "../db/file-pool.ts";
import type { InboxItem } from "../db/repositories/inbox.ts";
import type { Store } from "../db/store.ts";
import type { Pairing } from "../features/access/pairing.ts";
import type { Args } from "../lib/invocation.ts";
import type { Redact } from "../lib/secrets.ts";
import type { Machines } from "../machines/machines.ts";

/** What only the process that runs the head can do. */
export interface Lifecycle {
  /** Throws if the head could not start with the config as it is now, or would then not serve `chat`. */
  checkConfig(chat: string): Promise<void>;
  /** Whether another version has been installed by hand. Throws if that could not start. */
  findNewCode(): Promise<boolean>;
  /** Returns words for the change, or nothing when there is none. */
  update(): Promise<string | undefined>;
  restart(options: { hasNewCode: boolean }): void;
}

export interface Services {
  readonly platforms: readonly Platform[];
  readonly uploads: FilePool;
  readonly downloads: FilePool;
  /** Where skills, custom commands and workflows lie: the person's own folder if there is one, and then Farhand's. */
  readonly libraryFolders: readonly string[];
  readonly lifecycle: Lifecycle | undefined;
  readonly config: Config;
  readonly store: Store;
  readonly machines: Machines;
  readonly pairing: Pairing;
  readonly redact: Redact;
  readonly commands: readonly Command[];
}

export interface Context extends Services, Pick<InboxItem, "chat" | "sender" | "isPrivate" | "parentChat" | "cwd"> {
  readonly adapter: ChatAdapter;
  /** Where this input stands in the inbox. */
  readonly inputId: number;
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

export interface Argument {
  readonly name: string;
  /** Makes it required: when it is missing, this is asked, with a button for each choice. */
  readonly question?: string;
  /** It takes the rest of the line, spaces and all. */
  readonly rest?: boolean;
  /** It takes the rest of the message exactly as it is, quotes and line breaks included. Flags go before it. */
  readonly verbatim?: boolean;
  /** `args` may hold what has been typed of this one so far. */
  choices?(context: Context, args: Args): Choice[] | Promise<Choice[]>;
}

interface Flag extends Pick<Argument, "name" | "choices"> {
  /** It takes no value. */
  readonly isSwitch?: boolean;
  /** Values that may also be given as `--VALUE`, or bare at the end of the line. */
  readonly shorthands?: readonly string[];
}

/** One record, from which dispatch, help, menus and pickers all derive. */
export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Without one, it cannot be typed and only buttons lead to it. */
  readonly group?: "Sessions" | "The agent" | "Files" | "Git" | "Jobs" | "Machines" | "Farhand";
  readonly summary: string;
  /** Shown by `/help NAME`. Text between backticks is shown as code. */
  readonly details?: string;
  readonly args?: readonly Argument[];
  readonly flags?: readonly Flag[];
  readonly adminOnly?: boolean;
  /** Each use is kept in the audit log, with the chat's session. An admin's command always is. */
  readonly audited?: boolean;
  /** Running it again does no harm, so after a restart it is, and nobody is asked. */
  readonly repeatable?: boolean;
  /** It can be given in an issue's thread, so its reply holds no tool's output and nothing of a machine. */
  readonly isPublic?: boolean;
  /** It does not wait for what the chat sent earlier. */
  readonly urgent?: boolean;
  /** It can be slow, and changes nothing that the chat's next inputs depend on. They wait only a moment for it. */
  readonly nonBlocking?: boolean;
  /** Prompts typed while it runs are meant for the session that it attaches, and must not go elsewhere if it fails. */
  readonly attaches?: boolean;
  run(context: Context, args: Args): Promise<Reply | undefined>;
}

/** `Needed` names the arguments that have a question. `run` gets them as plain strings, since they were asked for. */
export function defineCommand<Needed extends string = never>(
  command: Omit<Command, "args" | "run"> & {
    readonly args?: readonly (Argument & ({ name: NoInfer<Needed> } | { question?: undefined }))[];
    run(context: Context, args: Args & Record<NoInfer<Needed>, string>): Promise<Reply | undefined>;
  },
): Command {
  return command;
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
