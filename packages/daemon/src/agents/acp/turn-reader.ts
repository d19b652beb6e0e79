import { randomUUID } from "node:crypto";
import type { ContextUse, Mode } from "@farhand/protocol";
import { clip, clipStrings, summarize } from "../clip.ts";
import type { AgentHost, AgentLaunch, TurnSink } from "../driver.ts";
import { retrying } from "../messages.ts";
import type { AcpProfile } from "./profile.ts";
import { nameOf, textOf, toAction } from "./tools.ts";
import type { PromptResult, ToolCall, Update } from "./wire.ts";

export interface AcpContext {
  readonly profile: AcpProfile;
  readonly launch: AgentLaunch;
  readonly host: AgentHost;
}

interface TrackedCall {
  call: ToolCall;
  isShown: boolean;
  wasAsked: boolean;
}

/** Translates the updates of one prompt into turn events. */
export class TurnReader {
  /** ACP sends only deltas, so a block ends when something else begins. */
  private block: { type: "text" | "thinking"; blockId: string; messageId?: string; content: string } | undefined;
  private readonly tools = new Map<string, TrackedCall>();
  private context: ContextUse | undefined;
  private totalCostUsd: number | undefined;
  private hasText = false;

  constructor(
    readonly sink: TurnSink,
    private readonly acp: AcpContext,
    private readonly prompt: { readonly compacts: boolean; readonly mode: Mode },
  ) {}

  get hasAnswered(): boolean {
    return this.hasText || this.tools.size > 0;
  }

  read(update: Update): void {
    if ("toolCallId" in update) this.readTool(update);
    // Text during compaction is the summary, which is meant for the model and is not shown.
    else if ("content" in update && !this.prompt.compacts) this.readChunk(update);
    else if (update.sessionUpdate === "usage_update") {
      // After a cancel, OpenCode wrongly reports 0 tokens used.
      this.context = update.used > 0 ? { used: update.used, size: update.size } : undefined;
      this.totalCostUsd = update.cost?.amount;
    }
  }

  hasBegun({ toolCallId }: ToolCall): boolean {
    return (this.tools.get(toolCallId)?.call.status ?? "pending") !== "pending";
  }

  /** Records that the agent asked permission for a call. Returns the call as announced earlier, if it was. */
  noteRequest(call: ToolCall): ToolCall | undefined {
    const announced = this.tools.get(call.toolCallId)?.call;
    const tool = this.toolFor(announced?.status === "in_progress" ? announced : call);
    tool.wasAsked = true;
    this.show(tool);
    return announced;
  }

  /** `usage` is missing when the prompt failed or was cancelled. */
  finish(usage: PromptResult["usage"], { compacted }: { compacted: boolean }): void {
    const hasModelWorked = this.block !== undefined || this.tools.size > 0;
    this.finishBlock();
    if (!usage && !this.context && !hasModelWorked) return;
    const { ofLastRequestOnly, inputIncludesCache } = this.acp.profile.tokens ?? {};
    const {
      inputTokens = 0,
      outputTokens = 0,
      thoughtTokens = 0,
      cachedReadTokens = 0,
      cachedWriteTokens = 0,
    } = usage ?? {};
    this.sink.emit({
      type: "usage",
      inputTokens: inputTokens - (inputIncludesCache ? cachedReadTokens : 0),
      outputTokens: outputTokens + thoughtTokens,
      cacheReadTokens: cachedReadTokens,
      cacheWriteTokens: cachedWriteTokens,
      costUsd: this.turnCost(),
      incomplete: !usage || (ofLastRequestOnly && this.tools.size > 0) || undefined,
      // After compaction, the reported context size is stale: it belongs to the request that read the old context.
      context: compacted ? undefined : this.context,
    });
  }

  /**
   * This turn's share of the conversation's total cost. A total of 0 counts as unknown, since agents report it for a
   * model whose price they do not know.
   */
  private turnCost(): number | undefined {
    const { totalCostUsd } = this;
    if (!totalCostUsd) return undefined;
    const before = this.acp.host.notes().totalCostUsd;
    this.acp.host.updateNotes({ totalCostUsd });
    return before === undefined || totalCostUsd <= before ? undefined : totalCostUsd - before;
  }

  private readChunk({
    sessionUpdate,
    content: { text },
    messageId,
    _meta,
  }: Extract<Update, { content: { text: string } }>): void {
    const type = sessionUpdate === "agent_message_chunk" ? "text" : "thinking";
    const { profile } = this.acp;
    const isRetry = _meta !== undefined && type === "thinking";
    if (isRetry && this.block) this.block.content = "";
    const notices = isRetry
      ? [retrying(profile, undefined, "the answer was cut off")]
      : profile.parseStatusText?.(text);
    if (isRetry) this.finishBlock();
    for (const notice of notices ?? []) this.sink.emit(notice);
    if (notices || text === "") return;
    if (this.block?.type !== type || this.block.messageId !== messageId) this.finishBlock();
    this.block ??= { type, messageId, blockId: randomUUID().slice(0, 8), content: "" };
    this.block.content += text;
    this.hasText ||= type === "text";
    this.sink.emit({
      type: type === "text" ? "partial" : "thinking_partial",
      blockId: this.block.blockId,
      content: text,
    });
  }

  private readTool(update: ToolCall): void {
    const tool = this.toolFor(update);
    const { toolCallId: toolUseId, status = "pending" } = tool.call;
    // A pending call's input may still be empty.
    if (status !== "pending") this.show(tool);
    if (update.status !== "completed" && update.status !== "failed") return;
    this.sink.emit({ type: "tool_result", toolUseId, content: clip(textOf(tool.call)), isError: status === "failed" });
    if (tool.wasAsked || status === "failed" || this.prompt.mode === "auto") return;
    const { profile, launch, host } = this.acp;
    const classified = profile.classifyCall?.(tool.call, undefined, launch);
    const action = classified ?? toAction(tool.call, profile, launch.cwd);
    // An unclassified tool is not reported, since it is usually the agent's own bookkeeping.
    if (action.kind === "command" || action.kind === "edit" || (action.kind === "tool" && classified)) {
      host.reportUnapproved(action);
    }
  }

  private toolFor(update: ToolCall): TrackedCall {
    const tool = this.tools.get(update.toolCallId) ?? { call: update, isShown: false, wasAsked: false };
    tool.call = merge(tool.call, update);
    this.tools.set(update.toolCallId, tool);
    return tool;
  }

  private show(tool: TrackedCall): void {
    if (tool.isShown) return;
    tool.isShown = true;
    this.finishBlock();
    const { toolCallId: toolUseId, title = "", rawInput, locations } = tool.call;
    const { profile, launch } = this.acp;
    const name = nameOf(tool.call, profile);
    const subject =
      (["Edit", "Read"].includes(name) ? locations?.[0]?.path : undefined) ?? (title === name ? "" : title);
    this.sink.emit({
      type: "tool_use",
      toolUseId,
      tool: name,
      input: clipStrings(rawInput ?? { title }),
      summary: summarize(subject, launch.cwd),
    });
  }

  private finishBlock(): void {
    if (!this.block) return;
    const { type, blockId, content } = this.block;
    this.block = undefined;
    this.sink.emit({ type, blockId, content });
  }
}

export function merge(earlier: ToolCall | undefined, update: ToolCall): ToolCall {
  const rawInput = update.rawInput && { ...earlier?.rawInput, ...update.rawInput };
  const changed = Object.entries({ ...update, rawInput }).filter(([, value]) => value !== undefined);
  return { ...earlier, ...Object.fromEntries(changed), toolCallId: update.toolCallId };
}
