import { useEffect, useState } from "react";
import { callApi } from "../data/api.ts";
import { type Choice, useChoices } from "../data/hooks.ts";
import type { CommandRow } from "../head.ts";

const MAX_SUGGESTIONS = 8;

export interface Suggestion {
  readonly label: string;
  readonly hint?: string;
  /** The text of the whole message after the suggestion is accepted. */
  readonly text: string;
}

/** Suggests completions for the last word of a command that is being typed. */
export function useSuggestions(draft: string): Suggestion[] {
  const [commands, setCommands] = useState<CommandRow[]>([]);
  const isCommand = draft.startsWith("/") && !draft.includes("\n");
  const hasCommands = commands.length > 0;
  useEffect(() => {
    if (isCommand && !hasCommands) callApi<CommandRow[]>("/api/commands").then(setCommands, () => {});
  }, [isCommand, hasCommands]);

  const [typedName = "", ...words] = isCommand ? draft.slice(1).split(/ +/) : [];
  const name = typedName.toLowerCase();
  const lastWord = words.pop();
  const command = commands.find((each) => each.name === name);
  const isValue = lastWord !== undefined && !lastWord.startsWith("-");
  const choices = useChoices(command && isValue ? choicesRequest(command, words, lastWord) : undefined);

  if (!isCommand) return [];
  if (lastWord === undefined) return suggestCommands(commands, name).slice(0, MAX_SUGGESTIONS);
  const prefix = draft.slice(0, draft.length - lastWord.length);
  const suggestions = isValue ? suggestValues(choices, prefix) : suggestFlags(command, lastWord, prefix);
  return suggestions.slice(0, MAX_SUGGESTIONS);
}

function suggestCommands(commands: readonly CommandRow[], typed: string): Suggestion[] {
  return commands
    .filter(({ name }) => name.startsWith(typed))
    .map(({ name, usage, summary }) => ({ label: usage, hint: summary, text: `/${name} ` }));
}

function suggestFlags(command: CommandRow | undefined, typed: string, prefix: string): Suggestion[] {
  return (command?.flags ?? [])
    .map(({ name }) => `--${name}`)
    .filter((flag) => flag.startsWith(typed))
    .map((flag) => ({ label: flag, text: `${prefix}${flag} ` }));
}

function suggestValues(choices: readonly Choice[], prefix: string): Suggestion[] {
  return choices.map(({ value, label = value }) => {
    const quoted = value.includes(" ") ? `"${value}"` : value;
    // No space follows a path, so that the user can continue it.
    const separator = value.includes("/") ? "" : " ";
    return { label, text: prefix + quoted + separator };
  });
}

/** Works out which argument or flag `word` belongs to, from the words before it. */
function choicesRequest(
  command: CommandRow,
  before: readonly string[],
  word: string,
): Parameters<typeof useChoices>[0] {
  const args: Record<string, string> = {};
  const positionals = [...command.args];
  let flag: string | undefined;
  for (const each of before) {
    if (each.startsWith("--")) {
      flag = command.flags.find(({ name, isSwitch }) => each === `--${name}` && !isSwitch)?.name;
    } else {
      args[flag ?? positionals.shift() ?? ""] = each;
      flag = undefined;
    }
  }
  const option = flag ?? positionals[0];
  return option === undefined ? undefined : { command: command.name, option, args: { ...args, [option]: word } };
}
