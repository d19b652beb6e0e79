import { asOnTerminal, LIMITS } from "@farhand/protocol";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { forShell } from "../../app/parse-command.ts";
import { codeBlock, paragraph, showHidden } from "../../chat/reply.ts";
import { duration } from "../../lib/format.ts";
import { requireSession } from "../../sessions/lookups.ts";

export const shell = defineLegacyCommand<"command">({
  name: "sh",
  group: "Files",
  summary: "Run a short command in the session's folder",
  audited: true,
  details: `It runs in any mode, for at most ${duration(LIMITS.shellMs)}. The agent does not see it.`,
  args: [{ name: "command", question: "Which command?", verbatim: true }],
  async run(context, args) {
    const { session, machine } = await requireSession(context);
    const { output, exitCode, timedOut } = await machine.call("shell.run", {
      sessionId: session.id,
      command: forShell(args.command),
    });
    const shown = showHidden(asOnTerminal(output).join("\n"));
    const failure = timedOut
      ? `Stopped after ${duration(LIMITS.shellMs)}`
      : exitCode === null
        ? "Killed"
        : `Exit code ${exitCode}`;
    return {
      body: [shown ? codeBlock(shown) : paragraph("No output.")],
      status: exitCode === 0 ? undefined : failure,
      isError: exitCode !== 0,
    };
  },
});
