import { useEffect, useState } from "react";
import { call } from "../data/api.ts";
import { useChoices } from "../data/hooks.ts";
import type { CommandRow } from "../head.ts";

const MAX_OFFERS = 8;

export interface Offer {
  readonly label: string;
  readonly hint?: string;
  /** The whole draft, once it is taken. */
  readonly text: string;
}

/** What could stand in the place of a command's last word. */
export function useOffers(draft: string): Offer[] {
  const [commands, setCommands] = useState<CommandRow[]>([]);
  const isCommand = /^\/[^\n]*$/.test(draft);
  const isKnown = commands.length > 0;
  useEffect(() => {
    if (isCommand && !isKnown) call<CommandRow[]>("/api/commands").then(setCommands, () => {});
  }, [isCommand, isKnown]);

  const [name, ...words] = isCommand ? draft.slice(1).split(/ +/) : [];
  const word = words.pop();
  const command = word === undefined ? undefined : commands.find((each) => each.name === name?.toLowerCase());
  const request = command && !word?.startsWith("-") ? optionAfter(command, words, word ?? "") : undefined;
  const choices = useChoices(request);
  const stem = draft.slice(0, draft.length - (word ?? "").length);
  const offers =
    word === undefined
      ? commands
          .filter((each) => name !== undefined && each.name.startsWith(name.toLowerCase()))
          .map((each) => ({ label: each.usage, hint: each.summary, text: `/${each.name} ` }))
      : word.startsWith("-")
        ? (command?.flags ?? [])
            .map((flag) => `--${flag.name}`)
            .filter((flag) => flag.startsWith(word))
            .map((label) => ({ label, text: `${stem}${label} ` }))
        : choices.map(({ value, label = value }) => ({
            label,
            text: stem + (value.includes(" ") ? `"${value}"` : value) + (value.includes("/") ? "" : " "),
          }));
  return offers.slice(0, MAX_OFFERS);
}

function optionAfter(command: CommandRow, before: readonly string[], word: string): Parameters<typeof useChoices>[0] {
  const args: Record<string, string> = {};
  const places = [...command.args];
  let flag: string | undefined;
  for (const each of before) {
    if (each.startsWith("--")) {
      flag = command.flags.find(({ name, isSwitch }) => each === `--${name}` && !isSwitch)?.name;
    } else {
      args[flag ?? places.shift() ?? ""] = each;
      flag = undefined;
    }
  }
  const option = flag ?? places[0];
  return option === undefined ? undefined : { command: command.name, option, args: { ...args, [option]: word } };
}
