// The dashboard's page imports this file, so it imports nothing. The schemas are in invocation-schemas.ts.

export type Args = Readonly<Record<string, string | undefined>>;

declare const COMMAND_NAME: unique symbol;

/** Only `commandRef` and the schema for outside data make one, so code cannot name a command by a plain string. */
export type CommandName = string & { readonly [COMMAND_NAME]: true };

/** A command with its arguments, however it was given: typed, pressed, or picked from a menu. */
export interface Invocation {
  readonly command: CommandName;
  readonly args: Args;
  /** Runs once this one has succeeded. */
  readonly followUp?: Invocation;
}

/**
 * Marks a button as the yes or the no to a question. Platforms colour these, and a terminal accepts "y" and "n" for
 * them.
 */
export type ButtonStyle = "accept" | "decline";

/** A button: its label, and the command that it runs. */
export interface Action extends Invocation {
  readonly label: string;
  readonly stance?: ButtonStyle;
  /** The button needs text, as its argument `text`. A platform that has forms asks for it with this label. */
  readonly asksFor?: string;
}

/** A command's arguments as they are typed or stored: each is text, and any may be missing. */
export type ArgsOf<Name extends string> = { readonly [Key in Name]?: string };

/**
 * A typed reference to a chat command. It is declared apart from the command's code, so that any layer can offer the
 * command as a button without importing that code.
 */
export interface CommandRef<Arg extends string> {
  readonly name: CommandName;
  invocation(args?: ArgsOf<Arg>): Invocation;
  button(label: string, args?: ArgsOf<Arg>, options?: Pick<Action, "stance" | "asksFor">): Action;
}

/** Buttons and timers store the name and the argument names, so none of them may ever change. */
export function commandRef<Arg extends string = never>(name: string): CommandRef<Arg> {
  const command = name as CommandName;
  return {
    name: command,
    invocation: (args = {}) => ({ command, args }),
    button: (label, args = {}, options = {}) => ({ label, ...options, command, args }),
  };
}
