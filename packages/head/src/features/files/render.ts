import { basename } from "node:path/posix";
import { asOnTerminal, LIMITS, type Result } from "@farhand/protocol";
import { code, codeBlock, inRows, paragraph, type Reply, say, showHidden } from "../../chat/reply.ts";
import { duration, size } from "../../lib/format.ts";
import { GET } from "./command-refs.ts";
import type { FetchedFile } from "./download.ts";
import type { ReplyFiles } from "./reply-files.ts";

export function renderFile({ path, copy }: FetchedFile): Reply {
  return copy ? { body: [], file: copy } : say(code(path), " is empty.");
}

export function renderOffers({ sessionId, toOffer }: ReplyFiles): Reply | undefined {
  if (toOffer.length === 0) return undefined;
  const buttons = toOffer.map((file) => {
    const label = `${file.isInProject ? basename(file.path) : file.path} (${size(file.size)})`;
    return GET.button(label, { path: file.path, session: sessionId });
  });
  return { ...say("Files in that reply:"), actions: inRows(buttons, 1) };
}

export function renderShellResult(result: Result<"shell.run">): Reply {
  const output = showHidden(asOnTerminal(result.output).join("\n"));
  const isError = result.exitCode !== 0;
  return {
    body: [output ? codeBlock(output) : paragraph("No output.")],
    status: isError ? describeFailure(result) : undefined,
    isError,
  };
}

function describeFailure({ exitCode, timedOut }: Result<"shell.run">): string {
  if (timedOut) return `Stopped after ${duration(LIMITS.shellMs)}`;
  return exitCode === null ? "Killed" : `Exit code ${exitCode}`;
}
