import * as z from "zod";
import { lenientArray } from "../lenient.ts";

// The parts of Claude Code's `stream-json` that the driver reads. A line that matches none is ignored.

const ToolInput = z.record(z.string(), z.unknown());
const Text = z.object({ type: z.literal("text"), text: z.string() });
/** Set on a sub-agent's messages. */
const parent = { parent_tool_use_id: z.string().nullish() };

const count = z.number().catch(0);
const Tokens = z.object({
  input_tokens: count,
  output_tokens: count,
  cache_read_input_tokens: count,
  cache_creation_input_tokens: count,
});

const System = z.discriminatedUnion("subtype", [
  z.object({
    type: z.literal("system"),
    subtype: z.literal("compact_boundary"),
    compact_metadata: z.object({ post_tokens: z.number().optional() }),
  }),
  z.object({ type: z.literal("system"), subtype: z.literal("init"), session_id: z.string(), model: z.string() }),
  z.object({
    type: z.literal("system"),
    subtype: z.literal("api_retry"),
    attempt: z.number(),
    max_retries: z.number(),
    error_status: z.number().nullish(),
    error: z.string().nullish(),
  }),
  z.object({
    type: z.literal("system"),
    subtype: z.literal("background_tasks_changed"),
    tasks: lenientArray(z.object({ task_id: z.string() })),
  }),
]);

const StreamEvent = z.object({
  type: z.literal("stream_event"),
  ...parent,
  event: z.discriminatedUnion("type", [
    z.object({ type: z.literal("message_start") }),
    z.object({
      type: z.literal("content_block_delta"),
      delta: z.discriminatedUnion("type", [
        z.object({ type: z.literal("text_delta"), text: z.string() }),
        z.object({ type: z.literal("thinking_delta"), thinking: z.string() }),
      ]),
    }),
  ]),
});

const Assistant = z.object({
  type: z.literal("assistant"),
  ...parent,
  error: z.string().nullish(),
  message: z.object({
    model: z.string().optional().catch(undefined),
    usage: Tokens.optional().catch(undefined),
    content: lenientArray(
      z.discriminatedUnion("type", [
        Text,
        z.object({ type: z.literal("thinking"), thinking: z.string() }),
        z.object({ type: z.literal("tool_use"), id: z.string(), name: z.string(), input: ToolInput }),
      ]),
    ),
  }),
});

const ToolResults = z.object({
  type: z.literal("user"),
  message: z.object({
    content: lenientArray(
      z.object({
        type: z.literal("tool_result"),
        tool_use_id: z.string(),
        is_error: z.boolean().nullish(),
        content: z
          .union([z.string(), lenientArray(Text).transform((blocks) => blocks.map(({ text }) => text).join("\n"))])
          .default(""),
      }),
    ),
  }),
});

// A result must always end its turn, so none of its fields is required.
const Result = z.object({
  type: z.literal("result"),
  session_id: z.string().optional().catch(undefined),
  is_error: z.boolean().catch(false),
  result: z.string().catch(""),
  errors: z.array(z.string()).catch([]),
  terminal_reason: z.string().catch(""),
  startup_failure_reason: z.string().catch(""),
  usage: Tokens.optional().catch(undefined),
  /**
   * The usage of this turn alone. `total_cost_usd` accumulates across turns and resumes, and `usage` omits sub-agents
   * and compaction.
   */
  model_usage_since_last_result: z
    .record(
      z.string(),
      z.object({
        costUSD: z.number(),
        inputTokens: count,
        outputTokens: count,
        cacheReadInputTokens: count,
        cacheCreationInputTokens: count,
        contextWindow: count,
      }),
    )
    .optional()
    .catch(undefined),
});
export type ResultLine = z.infer<typeof Result>;

const ToolRequest = z.object({ subtype: z.literal("can_use_tool"), tool_name: z.string(), input: ToolInput });
export type ToolRequest = z.infer<typeof ToolRequest>;

export const ClaudeLine = z.discriminatedUnion("type", [
  System,
  StreamEvent,
  Assistant,
  ToolResults,
  Result,
  z.object({ type: z.literal("command_lifecycle"), command_uuid: z.string(), state: z.string() }),
  z.object({
    type: z.literal("control_request"),
    request_id: z.string(),
    request: ToolRequest.optional().catch(undefined),
  }),
  z.object({ type: z.literal("control_response"), response: z.object({ request_id: z.string(), error: z.string() }) }),
  z.object({ type: z.literal("control_cancel_request"), request_id: z.string() }),
]);
export type ClaudeLine = z.infer<typeof ClaudeLine>;

export const Questions = z.object({
  questions: z.array(
    z.object({
      question: z.string(),
      options: z.array(z.object({ label: z.string(), description: z.string().optional() })).default([]),
      multiSelect: z.boolean().default(false),
    }),
  ),
});
