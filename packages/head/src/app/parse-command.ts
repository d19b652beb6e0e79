import { UserError } from "../lib/errors.ts";
import { closestMatch, excerpt, normalizeName } from "../lib/format.ts";
import type { Args } from "../lib/invocation.ts";
import { type Command, usage } from "./command.ts";

// Commands are read as phones type them: capitals, `_` for `-`, and dashes and quotes changed by autocorrect.

interface Word {
  readonly text: string;
  readonly quoted: boolean;
  /** With its quotes, and the white space before it. */
  readonly typed: string;
  /** Where it begins, with its quote. */
  readonly at: number;
}

/** A quote counts only when it opens a word and closes one, so that `ada's notes` needs none. */
const WORD = /(\s*)(?:["“”„«]([^"“”«»]*)["“”»](?=\s|$)|['‘’‚]([^'‘’]*)['‘’](?=\s|$)|`([^`]+)`(?=\s|$)|(\S+))/gy;
const FLAG = /^(?:--|[—–]-?)([a-z][\w–—-]*)(?:=(.*))?$/is;

export function findCommand(commands: readonly Command[], name: string): Command | undefined {
  const wanted = normalizeName(name.replace(/^\//, ""));
  return commands.find(
    (each) => each.group && [each.name, ...(each.aliases ?? [])].map(normalizeName).includes(wanted),
  );
}

/** Returns nothing for text that is not one of the commands, and so is meant for the agent. */
export function splitCommand(
  commands: readonly Command[],
  text: string,
): { command: Command; text: string } | undefined {
  const typed = splitName(text);
  const command = typed && findCommand(commands, typed.name);
  return command && { command, text: typed.text };
}

export function splitName(text: string): { name: string; text: string } | undefined {
  const [, name, rest = ""] = /^\s*\/([\w–—-]+)(?:@\w+)?(?:[.!?]|(\s.*))?$/s.exec(text) ?? [];
  return name === undefined ? undefined : { name, text: rest.trim() };
}

export function unknownCommand(commands: readonly Command[], name: string): UserError {
  const meant = closestMatch(
    name.replace(/^\//, ""),
    commands.flatMap((each) => (each.group ? [each.name] : [])),
  );
  const next = meant ? `Did you mean /${meant}?` : "/help lists them.";
  return new UserError("command_unknown", { message: `There is no command ${name}.`, next });
}

export function parseArgs(command: Command, text: string): Args {
  const { args: declared = [], flags = [] } = command;
  const refuse = (message: string, hint = ""): UserError =>
    new UserError("bad_arguments", { message, next: `${hint}Use \`${usage(command, { withFlags: true })}\`.` });
  const verbatim = declared.find((argument) => argument.verbatim);
  if (/[\r\n]/.test(text) && !command.urgent && !verbatim) {
    throw new UserError("bad_arguments", {
      message: `/${command.name} must be on one line.`,
      next: "Send the rest as a separate message.",
    });
  }
  const args: Record<string, string> = {};
  const takeShorthand = (word: string): boolean => {
    const flag = flags.find(({ shorthands }) => shorthands?.includes(word.toLowerCase()));
    if (flag) args[flag.name] = word.toLowerCase();
    return flag !== undefined;
  };

  const words = splitWords(text);
  const positional: Word[] = [];
  for (let word = words.shift(); word; word = words.shift()) {
    const [, name, attached] = (flags.length > 0 && !word.quoted && FLAG.exec(word.text)) || [];
    if (name === undefined && verbatim && positional.length === declared.indexOf(verbatim)) {
      const start = flags.length > 0 && /^(--|—)$/.test(word.text) ? words[0]?.at : word.at;
      if (start !== undefined) args[verbatim.name] = text.trim().slice(start);
      break;
    }
    if (name === undefined) positional.push(word);
    else if (!takeShorthand(name)) {
      const flag = flags.find((each) => normalizeName(each.name) === normalizeName(name));
      const meant = closestMatch(
        name,
        flags.flatMap((each) => [each.name, ...(each.shorthands ?? [])]),
      );
      if (!flag) throw refuse(`/${command.name} has no option --${name}.`, meant && `Did you mean \`--${meant}\`? `);
      const value = flag.isSwitch ? "yes" : (attached ?? words[0]?.text);
      const isQuoted = !flag.isSwitch && attached === undefined && words.shift()?.quoted;
      if (!value || (FLAG.test(value) && !isQuoted && attached === undefined)) {
        throw refuse(`--${flag.name} needs a value.`);
      }
      args[flag.name] = value;
    }
  }

  const last = positional.at(-1);
  const isSpoken = flags.some(({ name, shorthands }) => shorthands && name in args);
  if (last && !last.quoted && !isSpoken && positional.length > declared.length && takeShorthand(last.text)) {
    positional.pop();
  }
  for (const { name, rest } of declared) {
    const taken = positional.splice(0, rest ? positional.length : 1);
    // Quotes around only a part of it belong to it.
    const value =
      taken.length > 1
        ? taken
            .map(({ typed }) => typed)
            .join("")
            .trimStart()
        : taken[0]?.text;
    if (value) args[name] = value;
  }
  // An urgent command such as `/stop` ignores extra words, so that it never fails over its syntax.
  if (positional[0] && !command.urgent) {
    throw refuse(`/${command.name} does not understand “${excerpt(positional[0].text, 40)}”.`);
  }
  return args;
}

/** Where a platform has a field for each argument, people often type all of them into the first. Returns that line. */
export function wholeLineIn({ args: [first, second] = [] }: Command, given: Args): string | undefined {
  const line = first && second && Object.keys(given).length === 1 ? given[first.name] : undefined;
  return line?.trim().includes(" ") ? line : undefined;
}

export function splitWords(text: string): Word[] {
  return [...text.trim().matchAll(WORD)].map(
    ({ 0: typed, 1: gap = "", 2: double, 3: single, 4: code, 5: bare, index }) => ({
      text: double ?? single ?? code ?? bare ?? "",
      quoted: bare === undefined,
      typed,
      at: index + gap.length,
    }),
  );
}

/** Undoes autocorrect, and removes the backticks that people add to stop a chat app from formatting a command. */
export function forShell(command: string): string {
  const [, fenced, inline] = /^(?:```(?:(?:sh|bash|shell|zsh)\n)?((?:(?!```).)+)```|`([^`]+)`)$/s.exec(command) ?? [];
  return (fenced?.trim() ?? inline ?? command)
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replace(/(?<=\s)[—–](?=[a-z])/gi, "--")
    .replaceAll("\u00a0", " ");
}
