import * as z from "zod";

export const Args = z.record(z.string(), z.string().optional());
export type Args = Readonly<z.infer<typeof Args>>;

/** A command with its arguments, however it was given: typed, pressed, or picked from a menu. */
export interface Invocation {
  readonly command: string;
  readonly args: Args;
  /** Runs once this one has succeeded. */
  readonly followUp?: Invocation;
}

/** A button that says yes or no to what was asked. Platforms colour these, and a terminal takes a word for them. */
export const ButtonStyle = z.enum(["accept", "decline"]);
export type ButtonStyle = z.infer<typeof ButtonStyle>;

/** What a button says and does. */
export interface Action extends Invocation {
  readonly label: string;
  readonly stance?: ButtonStyle;
  /** It wants words, as its argument `text`. A platform that has a form for them asks with this label. */
  readonly asksFor?: string;
}
