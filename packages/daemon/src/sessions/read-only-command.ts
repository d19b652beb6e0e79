// Agents explore by running `ls` and `grep`, so `plan` has to allow such commands. When in doubt, this module refuses:
// a command passes only if it is plain words joined by | && || or ;, and every program is listed here.

const always = (): boolean => true;
const without =
  (writing: RegExp) =>
  (args: string[]): boolean =>
    !args.some((arg) => writing.test(arg));

const GIT_QUERIES = new Set(["status", "log", "diff", "show", "blame", "ls-files", "rev-parse", "shortlog"]);
const HARMLESS = "basename cat cd cut df diff dirname du echo grep head jq ls nl pwd realpath stat tail tr wc which";
const FILE_READERS = new Set("cat cd find grep head ls nl pwd rg sed sort tail wc".split(" "));

/** Long options can be abbreviated, so the patterns match only their first letters. */
const PROGRAMS = new Map<string, (args: string[]) => boolean>([
  ...HARMLESS.split(" ").map((name): [string, () => boolean] => [name, always]),
  ["find", without(/^-(delete|exec|ok|fprint|fls)/)],
  ["rg", without(/^--(pre|hostname-bin)/)],
  ["sort", without(/^(-[^-]*o|--o|--com)/)],
  ["sed", ([quiet, range = "", ...files]) => quiet === "-n" && /^\d+(,\d+)?p$/.test(range) && without(/^-/)(files)],
  ["git", ([query = "", ...args]) => GIT_QUERIES.has(query) && without(/^--(ou|ext)/)(args)],
]);

const SEPARATOR = /\|\||&&|\||;/y;
const DISCARDED_ERRORS = /2>(?:\/dev\/null|&1)(?=[ |;&]|$)/y;
/** An unquoted glob that could expand to an option, such as `*` or `-*`. */
const LEADING_GLOB = /^(?:''|"")*(?:-[^'"]*)?[*?]/;
/** One shell word without expansions other than globs, such as `*.ts`, `'a b'` or `"a b"`. */
const WORD = /(?:[\w@%+=:,./~*?-]|'[^']*'|"(?:[^"$`\\!]|\\[^"$`\\\n])*")+/y;

export function isReadOnlyCommand(command: string): boolean {
  return splitCommands(command.trim())?.every(isReadOnlyProgram) ?? false;
}

/** Whether the command does only what other agents do with their read and search tools. */
export function onlyReadsFiles(command: string): boolean {
  const isReader = (words: string[]): boolean => FILE_READERS.has(words[0] ?? "") && isReadOnlyProgram(words);
  return splitCommands(command.trim())?.every(isReader) ?? false;
}

/** The words of a read-only command that may name a file. */
export function possiblePaths(command: string): string[] {
  return (splitCommands(command.trim()) ?? []).flatMap(([program, ...words]) => {
    if (program === "cd" && words.every((word) => word.startsWith("-"))) return ["~"];
    return words.map((word) => unquote(word).replace(/^(--[\w-]+=|-\w)/, ""));
  });
}

function unquote(word: string): string {
  return word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2");
}

function isReadOnlyProgram([program = "", ...words]: string[]): boolean {
  const check = PROGRAMS.get(program);
  const args = words.map(unquote);
  // An unquoted glob could expand to a file whose name is one of the forbidden options.
  const mayHideOptions = words.some((word) => LEADING_GLOB.test(word));
  return check !== undefined && (check === always || !mayHideOptions) && check(args);
}

/**
 * Splits a command line into commands and words. Returns undefined for redirection, substitution, variables or several
 * lines.
 */
function splitCommands(text: string): string[][] | undefined {
  const commands: string[][] = [[]];
  let at = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(text)?.[0];
    at += match?.length ?? 0;
    return match;
  };
  while (at < text.length) {
    if (take(/ +/y) || take(DISCARDED_ERRORS)) continue;
    if (take(SEPARATOR)) {
      commands.push([]);
      continue;
    }
    const word = take(WORD);
    if (!word) return undefined;
    commands.at(-1)?.push(word);
  }
  return commands;
}
