import type { ClosingEvent, EventOf } from "@farhand/protocol";
import { clip, clipStrings, summarize } from "../clip.ts";
import type { TurnSink } from "../driver.ts";
import { COMPACTED, failure, retrying } from "../messages.ts";
import { CLAUDE } from "./identity.ts";
import { subjectOf } from "./tools.ts";
import type { ClaudeLine, ResultLine } from "./wire.ts";

type Line<Type extends ClaudeLine["type"]> = Extract<ClaudeLine, { type: Type }>;
type BlockKind = "text" | "thinking";

const RETRY_CAUSES: Readonly<Record<string, string>> = {
  authentication_failed: "its login was refused",
  rate_limit: "it hit a rate limit",
  server_error: "the API failed",
};

/** Translates the output lines of one turn into turn events. */
export class TurnReader {
  /** Each block arrives twice: as deltas, then complete. These are the ids of blocks that are not complete yet. */
  private readonly streaming = new Map<BlockKind, string>();
  private blocks = 0;
  private hasText = false;
  private apiError: string | undefined;
  private init: EventOf<"system"> | undefined;
  private contextTokens: number | undefined;

  constructor(
    readonly sink: TurnSink,
    private readonly cwd: string,
  ) {}

  read(line: Line<"system" | "stream_event" | "assistant" | "user">): void {
    if (line.type === "system") this.readSystem(line);
    else if (line.type === "assistant") this.readAssistant(line);
    else if (line.type === "stream_event") this.readStream(line);
    else {
      for (const { tool_use_id: toolUseId, content, is_error } of line.message.content) {
        this.sink.emit({ type: "tool_result", toolUseId, content: clip(content), isError: is_error === true });
      }
    }
  }

  finish(line: ResultLine): void {
    // A command that Claude Code handles itself, such as /cost, gives its output only in the result.
    if (!line.is_error && !this.hasText && line.result) this.finishBlock("text", line.result);
    const usage = this.usageOf(line);
    if (usage) this.sink.emit(usage);
    this.sink.end(outcomeOf(line, this.apiError));
  }

  private usageOf({ usage, model_usage_since_last_result: byModel }: ResultLine): EventOf<"usage"> | undefined {
    if (!byModel) {
      return (
        usage && {
          type: "usage",
          inputTokens: usage.input_tokens,
          outputTokens: usage.output_tokens,
          cacheReadTokens: usage.cache_read_input_tokens,
          cacheWriteTokens: usage.cache_creation_input_tokens,
        }
      );
    }
    const models = Object.values(byModel);
    const sum = (field: keyof (typeof models)[number]): number =>
      models.reduce((total, each) => total + each[field], 0);
    const size = (byModel[this.init?.model ?? ""] ?? models[0])?.contextWindow;
    return {
      type: "usage",
      inputTokens: sum("inputTokens"),
      outputTokens: sum("outputTokens"),
      cacheReadTokens: sum("cacheReadInputTokens"),
      cacheWriteTokens: sum("cacheCreationInputTokens"),
      costUsd: sum("costUSD"),
      context: size && this.contextTokens ? { used: this.contextTokens, size } : undefined,
    };
  }

  private readSystem(line: Line<"system">): void {
    if (line.subtype === "init") {
      this.init = { type: "system", subtype: "init", session_id: line.session_id, model: line.model };
      this.sink.emit(this.init);
    } else if (line.subtype === "compact_boundary") {
      this.contextTokens = line.compact_metadata.post_tokens;
      this.sink.emit(COMPACTED);
    } else if (line.subtype === "api_retry") {
      const cause = RETRY_CAUSES[line.error ?? ""] ?? "the API did not answer";
      const status = line.error_status ? ` (${line.error_status})` : "";
      this.sink.emit(retrying(CLAUDE, `${line.attempt} of ${line.max_retries}`, `${cause}${status}`));
    }
  }

  private readStream({ event, parent_tool_use_id }: Line<"stream_event">): void {
    if (parent_tool_use_id) return;
    if (event.type === "message_start") {
      // An unfinished block belongs to a failed request that is now being retried, so its text is cleared.
      for (const kind of [...this.streaming.keys()]) this.finishBlock(kind, "");
      return;
    }
    const { delta } = event;
    const kind = delta.type === "text_delta" ? "text" : "thinking";
    const blockId = this.streaming.get(kind) ?? this.newBlockId();
    this.streaming.set(kind, blockId);
    if (delta.type === "text_delta") this.sink.emit({ type: "partial", blockId, content: delta.text });
    else this.sink.emit({ type: "thinking_partial", blockId, content: delta.thinking });
  }

  private readAssistant({ message, error, parent_tool_use_id }: Line<"assistant">): void {
    if (error) {
      // The error's text is repeated in the result line.
      if (!parent_tool_use_id) this.apiError = error;
      return;
    }
    if (!parent_tool_use_id) this.readRequest(message);
    for (const block of message.content) {
      if (block.type === "tool_use") {
        const summary = summarize(subjectOf(block.input), this.cwd);
        const input = clipStrings(block.input);
        this.sink.emit({ type: "tool_use", toolUseId: block.id, tool: block.name, input, summary });
      } else if (!parent_tool_use_id) {
        this.finishBlock(block.type, block.type === "text" ? block.text : block.thinking);
      }
    }
  }

  private readRequest({ model, usage }: Line<"assistant">["message"]): void {
    if (usage) this.contextTokens = Object.values(usage).reduce((sum, tokens) => sum + tokens, 0);
    // The model that answers can differ from the announced one: in plan mode, Sonnet replaces Haiku.
    if (!this.init || !model || model === "<synthetic>" || this.init.model?.startsWith(model)) return;
    this.init = { ...this.init, model };
    this.sink.emit(this.init);
  }

  private finishBlock(type: BlockKind, content: string): void {
    const blockId = this.streaming.get(type) ?? this.newBlockId();
    this.streaming.delete(type);
    this.hasText ||= type === "text" && content !== "";
    this.sink.emit({ type, blockId, content });
  }

  private newBlockId(): string {
    return `b${++this.blocks}`;
  }
}

/** Reads `is_error`, because `subtype` says `success` for a failed API call too. */
export function outcomeOf(line: ResultLine, apiError?: string): ClosingEvent {
  if (!line.is_error) return { type: "result", session_id: line.session_id };
  if (line.terminal_reason.startsWith("aborted")) return { type: "interrupted" };
  const detail = line.result || line.errors.join(" ");
  if (line.startup_failure_reason === "resume_target_not_found") return failure(CLAUDE, "conversation_missing");
  if (apiError === "authentication_failed") return failure(CLAUDE, "not_logged_in");
  if (apiError === "model_not_found") return failure(CLAUDE, "model_unknown", detail);
  if (apiError === "rate_limit" || apiError === "billing_error") return failure(CLAUDE, "out_of_quota", detail);
  return failure(CLAUDE, /prompt is too long/i.test(detail) ? "context_full" : "agent_failed", detail);
}
