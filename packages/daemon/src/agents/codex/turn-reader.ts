import { basename } from "node:path";
import type { ClosingEvent, ContextUse } from "@farhand/protocol";
import { clip, clipStrings, summarize } from "../clip.ts";
import type { AgentLaunch, TurnSink } from "../driver.ts";
import { COMPACTED, type FailureReason, failure, notice, retrying } from "../messages.ts";
import { commandAsWritten } from "./commands.ts";
import { CODEX } from "./identity.ts";
import type { Item, Notification, Tokens, TurnError } from "./wire.ts";

const FAILURE_PATTERNS: readonly [RegExp, FailureReason][] = [
  [/^(401|unauthorized)$/, "not_logged_in"],
  [/^429$|LimitExceeded$|BudgetExceeded$/, "out_of_quota"],
  [/^contextWindowExceeded$/, "context_full"],
  [/^modelNotFound$/, "model_unknown"],
];

/** Translates the notifications of one turn into turn events. */
export class TurnReader {
  /** A plan that Codex has proposed and the user has not been asked about yet. */
  plan: string | undefined;
  private readonly requests: Tokens[] = [];
  private context: ContextUse | undefined;
  private isIncomplete = false;
  /** The id of the text block that is still streaming. */
  private openBlock: string | undefined;

  constructor(
    readonly sink: TurnSink,
    private readonly launch: AgentLaunch,
  ) {}

  /** For a sub-agent, only tool calls are shown. */
  read({ method, params }: Notification, isSubAgent: boolean): void {
    if (method === "item/started") this.beginItem(params.item);
    else if (method === "item/completed") this.finishItem(params.item, isSubAgent);
    if (isSubAgent) return;
    switch (method) {
      case "item/agentMessage/delta":
        this.openBlock = params.itemId;
        this.sink.emit({ type: "partial", blockId: params.itemId, content: params.delta });
        return;
      case "item/reasoning/summaryTextDelta":
        this.sink.emit({ type: "thinking_partial", blockId: params.itemId, content: params.delta });
        return;
      case "thread/tokenUsage/updated": {
        const { last, modelContextWindow: size } = params.tokenUsage;
        this.context = size ? { used: Math.min(last.totalTokens, size), size } : undefined;
        return;
      }
      case "model/rerouted":
        this.sink.emit(notice("model_changed", `Codex has switched to ${params.toModel}.`));
        return;
      case "error":
        if (params.willRetry) this.reportRetry(params.error);
    }
  }

  /** Adds the tokens of one model request. */
  addUsage(tokens: Tokens): void {
    this.requests.push(tokens);
  }

  finish(outcome: ClosingEvent): void {
    const sum = (field: keyof Tokens): number => this.requests.reduce((total, each) => total + each[field], 0);
    const cacheReadTokens = sum("cachedInputTokens");
    const cacheWriteTokens = sum("cacheWriteInputTokens");
    // Codex never reports the usage of a request that was cut off.
    const incomplete = this.isIncomplete || this.openBlock !== undefined || undefined;
    if (this.requests.length > 0 || incomplete) {
      const inputTokens = Math.max(sum("inputTokens") - cacheReadTokens - cacheWriteTokens, 0);
      const tokens = { inputTokens, outputTokens: sum("outputTokens"), cacheReadTokens, cacheWriteTokens };
      this.sink.emit({ type: "usage", ...tokens, incomplete, context: this.context });
    }
    this.sink.end(outcome);
  }

  private reportRetry({ message, additionalDetails }: TurnError): void {
    // The request restarts from the beginning, so its partial text is cleared.
    if (this.openBlock) this.sink.emit({ type: "text", blockId: this.openBlock, content: "" });
    this.isIncomplete ||= this.openBlock !== undefined;
    this.openBlock = undefined;
    this.sink.emit(retrying(CODEX, /\d+\/\d+/.exec(message)?.[0].replace("/", " of "), additionalDetails ?? message));
  }

  private beginItem(item: Item): void {
    const call = this.describe(item);
    if (!call) return;
    const [tool, subject, input] = call;
    const summary = summarize(subject, this.launch.cwd);
    this.sink.emit({ type: "tool_use", toolUseId: item.id, tool, input: clipStrings(input), summary });
  }

  private finishItem(item: Item, isSubAgent: boolean): void {
    if (this.describe(item)) {
      const status = "status" in item ? item.status : "completed";
      const output = item.type === "commandExecution" ? item.aggregatedOutput : undefined;
      this.sink.emit({
        type: "tool_result",
        toolUseId: item.id,
        content: clip(output ?? status),
        isError: status !== "completed",
      });
    }
    if (isSubAgent) return;
    if (item.type === "agentMessage" && !item.questions?.length) {
      this.openBlock = undefined;
      this.sink.emit({ type: "text", blockId: item.id, content: item.text });
    } else if (item.type === "reasoning") {
      this.sink.emit({ type: "thinking", blockId: item.id, content: item.summary.join("\n\n") });
    } else if (item.type === "plan") this.plan = item.text;
    else if (item.type === "contextCompaction") this.sink.emit(COMPACTED);
  }

  /** Returns undefined if the item is not a tool call. */
  private describe(item: Item): [tool: string, subject: string, input: object] | undefined {
    switch (item.type) {
      case "commandExecution": {
        const command = commandAsWritten(item.command, item.cwd, this.launch);
        return ["Shell", command, { command }];
      }
      case "fileChange":
        return [
          "Edit",
          item.changes.map(({ path }) => summarize(path, this.launch.cwd)).join(", "),
          { changes: item.changes },
        ];
      case "mcpToolCall":
        return [`${item.server} ${item.tool}`, "", { arguments: item.arguments }];
      case "collabAgentToolCall":
        return ["Agent", item.prompt ?? item.tool, { tool: item.tool, prompt: item.prompt }];
      case "subAgentActivity":
        return ["Agent", basename(item.agentPath), { agent: item.agentPath }];
      case "webSearch":
        return ["Search", item.query, { query: item.query }];
      case "imageView":
        return ["Read", item.path, { path: item.path }];
      default:
        return undefined;
    }
  }
}

export function failureOf(error: TurnError | undefined): ClosingEvent {
  const { codexErrorInfo: info = "", message = "" } = error ?? {};
  const kind = typeof info === "string" ? info : String(Object.values(info)[0]?.httpStatusCode);
  const variable = /^Missing environment variable: `(\w+)`/.exec(message)?.[1];
  if (variable) {
    const next = "Export it in your login shell on this machine, then send your message again.";
    return { type: "error", reason: "not_logged_in", message: `Codex has no key: ${variable} is not set.`, next };
  }
  const reason = FAILURE_PATTERNS.find(([pattern]) => pattern.test(kind))?.[1];
  return failure(CODEX, reason ?? "agent_failed", message);
}
