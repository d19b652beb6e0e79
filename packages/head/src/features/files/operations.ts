import { randomUUID } from "node:crypto";
import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import { forShell } from "../../app/parse-command.ts";
import { UserError } from "../../lib/errors.ts";
import { auditedInSession, requireSession, SessionInput } from "../../sessions/lookups.ts";
import { download } from "./download.ts";
import { FileDeliveries } from "./repository.ts";

/** The path is absolute, begins with `~/`, or is relative to the session's folder. */
export const fetchFile = defineOperation({
  name: "file.fetch",
  input: SessionInput.extend({ path: z.string() }),
  async run(context, { sessionId, path }) {
    const { session, machine } = await requireSession(context, sessionId);
    // A phone's keyboard may have replaced quotes and dashes, so the path is also tried with the plain characters.
    const paths = [path, path.replace(/[‘’]/g, "'").replaceAll("—", "--")];
    const file = (await machine.call("files.describe", { sessionId: session.id, paths })).files.find(Boolean);
    if (!file) {
      throw new UserError("path_not_found", {
        message: `There is no file ${path} on ${machine.name}, or your account there cannot read it.`,
        next: "Send `/sh ls` to see the files. To get a folder, pack it first with `/sh tar`.",
      });
    }
    return download(context, machine, file);
  },
});

/** Queues the files that a turn's reply names, to be sent or offered in the caller's chat. */
export const forwardReplyFiles = defineOperation({
  name: "file.forward_reply",
  input: z.object({ turnId: z.number() }),
  async run(context, { turnId }) {
    const { store, actor, chat } = context;
    const turn = await store.turns.byId(turnId);
    if (!turn) return;
    await requireSession(context, turn.session_id);
    await store.get(FileDeliveries).add(chat, `request ${randomUUID()}`, { kind: "reply_files", actor, turnId });
  },
});

/** The audit log gets the command as it was typed. The shell gets it without a phone's curly quotes and long dashes. */
export const runShellCommand = defineOperation({
  name: "shell.run",
  input: SessionInput.extend({ command: z.string() }),
  run: (context, { sessionId, command }) =>
    auditedInSession(context, "sh", { sessionId, details: { command } }, ({ session, machine }) =>
      machine.call("shell.run", { sessionId: session.id, command: forShell(command) }),
    ),
});
