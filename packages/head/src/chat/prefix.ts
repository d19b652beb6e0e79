import { normalizeName } from "../lib/format.ts";
import type { CommandInfo } from "./adapter.ts";

/** Puts a slash for another prefix. Only a command's name counts, so that `!important` stays what it is. */
export function asTypedCommand(text: string, prefix: string, commands: readonly CommandInfo[]): string {
  const word = text.startsWith(prefix) ? /^[\w–—-]+/.exec(text.slice(prefix.length))?.[0] : undefined;
  const isCommand =
    word !== undefined &&
    commands.some(({ name, aliases }) => [name, ...aliases].map(normalizeName).includes(normalizeName(word)));
  return isCommand ? `/${text.slice(prefix.length)}` : text;
}
