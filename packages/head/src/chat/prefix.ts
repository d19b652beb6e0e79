import { normalizeName } from "../lib/format.ts";
import type { CommandInfo } from "./adapter.ts";

/**
 * Replaces another command prefix with a slash. It does so only before a command's name, so `!important` is unchanged.
 */
export function asTypedCommand(text: string, prefix: string, commands: readonly CommandInfo[]): string {
  const word = text.startsWith(prefix) ? /^[\w–—-]+/.exec(text.slice(prefix.length))?.[0] : undefined;
  const isCommand =
    word !== undefined &&
    commands.some(({ name, aliases }) => [name, ...aliases].map(normalizeName).includes(normalizeName(word)));
  return isCommand ? `/${text.slice(prefix.length)}` : text;
}
