import type { AgentHost, AgentLaunch, FileChange, ToolAction } from "../driver.ts";
import { commandAsWritten } from "./commands.ts";
import type { Item, Request } from "./wire.ts";

/**
 * Builds the response to a request from Codex. `item` supplies the changes, which a patch's request does not include.
 */
export async function replyTo(
  { method, params }: Request,
  item: Item | undefined,
  { launch, host }: { launch: AgentLaunch; host: AgentHost },
  signal: AbortSignal,
): Promise<object> {
  // Never answer with Codex's "always": it would be lost with the process, or be written to the user's own rules.
  const decide = async (action: ToolAction): Promise<"accept" | "decline"> =>
    (await host.permit(action, signal)).decision === "deny" ? "decline" : "accept";
  const unknownAction = (tool: string): ToolAction => ({
    tool,
    kind: "tool",
    input: JSON.stringify(params, null, 2),
    readOnly: false,
  });

  switch (method) {
    case "item/commandExecution/requestApproval": {
      const { kind, command, cwd, reason } = params;
      if (kind !== "command" || command === undefined) {
        return { decision: await decide(unknownAction("a running command")) };
      }
      return { decision: await decide({ ...commandAction(command, cwd, launch), description: reason }) };
    }
    case "item/fileChange/requestApproval": {
      if (item?.type !== "fileChange") return { decision: await decide(unknownAction("a patch")) };
      return {
        decision: await decide({ tool: "Edit", kind: "edit", changes: changesOf(item), description: params.reason }),
      };
    }
    case "item/tool/requestUserInput": {
      const answers = params.questions.map(async ({ id, question, options }) => {
        const { decision, text } = await host.ask({ kind: "question", question, options, multiple: false }, signal);
        return [id, { answers: decision !== "deny" && text ? [text] : [] }];
      });
      return { answers: Object.fromEntries(await Promise.all(answers)) };
    }
    case "mcpServer/elicitation/request": {
      const { serverName, message, _meta } = params;
      // Without `_meta` this is an MCP server's own form, which cannot be filled in from a chat.
      if (!_meta) return { action: "decline" };
      const tool = `${serverName} ${/tool "(.+)"/.exec(message)?.[1] ?? message}`;
      const input = JSON.stringify(_meta.tool_params ?? {}, null, 2);
      return { action: await decide({ tool, kind: "tool", input, readOnly: false }), content: {} };
    }
  }
}

/** The action that a completed item performed, if it is of a kind that needs approval. */
export function completedActionOf(item: Item, launch: AgentLaunch): ToolAction | undefined {
  if (item.type === "commandExecution" && item.status !== "declined") {
    return commandAction(item.command, item.cwd, launch);
  }
  if (item.type === "fileChange" && item.status === "completed") {
    return { tool: "Edit", kind: "edit", changes: changesOf(item) };
  }
  if (item.type !== "mcpToolCall" || item.status !== "completed" || /^(list|read)_mcp_resource/.test(item.tool)) {
    return undefined;
  }
  return { tool: `${item.server} ${item.tool}`, kind: "tool", input: "", readOnly: false };
}

function commandAction(
  line: string,
  folder: string | undefined,
  launch: AgentLaunch,
): ToolAction & { kind: "command" } {
  return { tool: "Shell", kind: "command", command: commandAsWritten(line, folder, launch), hasNoReadTool: true };
}

function changesOf({ changes }: Extract<Item, { type: "fileChange" }>): FileChange[] {
  return changes.flatMap(({ path, kind, diff }): FileChange[] => {
    // For an added or deleted file, `diff` holds the file's content.
    if (kind.type === "add") return [{ path, after: diff }];
    if (kind.type === "delete") return [{ path, after: "" }];
    return [{ path, diff }, ...(kind.move_path ? [{ path: kind.move_path, diff: `moved from ${path}` }] : [])];
  });
}
