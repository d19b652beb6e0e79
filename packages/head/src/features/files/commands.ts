import { LIMITS } from "@farhand/protocol";
import { defineCommand } from "../../app/command.ts";
import { duration } from "../../lib/format.ts";
import { FORWARD_FILES, GET, SHELL } from "./command-refs.ts";
import { fetchFile, forwardReplyFiles, runShellCommand } from "./operations.ts";
import { renderFile, renderShellResult } from "./render.ts";

export const get = defineCommand(GET, {
  group: "Files",
  summary: "Send a file from the machine to this chat",
  nonBlocking: true,
  repeatable: true,
  details: "PATH can be absolute, begin with `~/`, or be relative to the session's folder.",
  args: [{ name: "path", question: "Which file?", rest: true }],
  run: async ({ call }, { path, session }) => renderFile(await call(fetchFile, { sessionId: session, path })),
});

export const shell = defineCommand(SHELL, {
  group: "Files",
  summary: "Run a short command in the session's folder",
  details: `It runs in any mode, for at most ${duration(LIMITS.shellMs)}. The agent does not see it.`,
  args: [{ name: "command", question: "Which command?", verbatim: true }],
  run: async ({ call }, { command }) => renderShellResult(await call(runShellCommand, { command })),
});

/** A button that retries a failed forwarding names this command, and so may an inbox row from release 0.1. */
export const forwardFiles = defineCommand(FORWARD_FILES, {
  summary: "Send or offer the files that a reply names",
  nonBlocking: true,
  async run({ call }, { turn }) {
    if (turn !== undefined) await call(forwardReplyFiles, { turnId: Number(turn) });
    return undefined;
  },
});
