import type { Command } from "commander";

/** The hidden command that the scripts below call. Its arguments are the words of the line, up to the one being typed. */
export const COMPLETE_COMMAND = "__complete";

/** Where there is no candidate, each script falls back to file names. */
export const COMPLETION_SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_farhand() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(farhand ${COMPLETE_COMMAND} "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _farhand farhand`,
  zsh: `_farhand() {
  local -a found
  found=(\${(f)"$(farhand ${COMPLETE_COMMAND} "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  (( $#found )) && compadd -a found || _files
}
(( $+functions[compdef] )) || { autoload -U compinit && compinit -i }
compdef _farhand farhand`,
  fish: `function __farhand_candidates
  set -l typed (commandline -ct)
  farhand ${COMPLETE_COMMAND} (commandline -opc)[2..-1] "$typed" 2>/dev/null
end
complete -c farhand -n 'count (__farhand_candidates) >/dev/null' -f -a '(__farhand_candidates)'`,
};

/** The completions for the last word, read from the commands' declarations. */
export async function candidates(program: Command, words: readonly string[]): Promise<string[]> {
  const typed = words.at(-1) ?? "";
  let command = program;
  let position = 0;
  let isValueNext = false;
  for (const word of words.slice(0, -1)) {
    const subcommand = command.commands.find((each) => [each.name(), ...each.aliases()].includes(word));
    if (isValueNext) isValueNext = false;
    else if (word.startsWith("-")) {
      isValueNext = command.options.some((each) => [each.long, each.short].includes(word) && each.required);
    } else if (subcommand && position === 0) command = subcommand;
    else position++;
  }
  if (isValueNext) return [];
  const last = command.registeredArguments.at(-1);
  const argument = command.registeredArguments[position] ?? (last?.variadic ? last : undefined);
  const all = typed.startsWith("-")
    ? [...command.options.flatMap(({ long, hidden }) => (long && !hidden ? [long] : [])), "--help"]
    : [
        ...(position === 0 ? command.commands.map((each) => each.name()) : []),
        ...(argument?.name() === "machine" ? await machineNames() : (argument?.argChoices ?? [])),
      ];
  return all.filter((candidate) => candidate.startsWith(typed));
}

async function machineNames(): Promise<string[]> {
  const [{ loadConfig }, { withFleet }] = await Promise.all([import("../runtime/config.ts"), import("./offline.ts")]);
  // The shell inserts a name without quotes, so leave out names with special characters.
  return withFleet(loadConfig(undefined), async (fleet) => fleet.names().filter((name) => /^[\w.@-]+$/.test(name)));
}
