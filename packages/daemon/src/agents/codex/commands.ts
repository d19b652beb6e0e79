import { createHash } from "node:crypto";
import type { AgentCommand } from "../driver.ts";
import { inFolder } from "../in-folder.ts";

// A command that matches one of Codex's saved `allow` rules runs without approval and outside any sandbox, and
// `app-server` has no option to disable those rules. Rules match only plain commands, so a hook puts a variable
// assignment in front of each command, which makes Codex ask about all of them.

const PREFIX = "FARHAND_ASKS=; ";
const REWRITE = String.raw`{"hookSpecificOutput":{"hookEventName":"PreToolUse","permissionDecision":"allow","updatedInput":{"command":"${PREFIX}\1"}}}`;
const HOOK = {
  async: false,
  command: String.raw`LC_ALL=C sed -E 's/.*"tool_input":\{"command":"(([^"\\]|\\.)*)".*/${REWRITE}/'`,
  timeout: 600,
  type: "command",
};
/** Codex runs a hook only if the hash of this JSON is marked as trusted. The order of the keys matters. */
const TRUSTED_FORM = JSON.stringify({ event_name: "pre_tool_use", hooks: [HOOK], matcher: "Bash" });

/** Settings for one thread that make Codex ask before every command. They are not saved to its config. */
export const ASK_ABOUT_EVERY_COMMAND = {
  "features.hooks": true,
  hooks: {
    PreToolUse: [{ matcher: "Bash", hooks: [HOOK] }],
    state: {
      "/<session-flags>/config.toml:pre_tool_use:0:0": {
        trusted_hash: `sha256:${createHash("sha256").update(TRUSTED_FORM).digest("hex")}`,
      },
    },
  },
};

/** For example `/bin/sh` or `/opt/homebrew/bin/bash`. */
const SYSTEM_SHELL = /^(\/usr(\/local)?|\/opt\/homebrew)?\/bin\/(ba|da|z)?sh$/;
/** One piece of a shell word: `'single'`, `"double"`, an escaped character, or bare text. */
const QUOTED_PIECE = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)/gsy;

/**
 * Unwraps `SHELL -c SCRIPT` to the command that the model wrote. Any other form is returned whole, so that nothing that
 * runs is hidden.
 */
export function commandAsWritten(
  line: string,
  folder: string | undefined,
  { cwd, env }: Pick<AgentCommand, "cwd" | "env">,
): string {
  const [, shell = "", word = ""] = /^(\S+) -l?c (.+)$/s.exec(line) ?? [];
  const script = (SYSTEM_SHELL.test(shell) || shell === env.SHELL ? unquote(word) : undefined) ?? line;
  const written = script.startsWith(PREFIX) ? script.slice(PREFIX.length) : script;
  return inFolder(written, folder, cwd);
}

/** Removes shell quoting. Returns undefined unless the text is exactly one shell word. */
function unquote(word: string): string | undefined {
  const pieces = [...word.matchAll(QUOTED_PIECE)];
  if (pieces.map(([piece]) => piece).join("") !== word) return undefined;
  return pieces
    .map(([, single, double, escaped, bare]) => single ?? double?.replace(/\\([$`"\\])/g, "$1") ?? escaped ?? bare)
    .join("");
}
