import * as z from "zod";
import { lenientArray, lenientOptional } from "../lenient.ts";

// The parts of Codex's `app-server` protocol that the driver reads. A message that matches none is ignored.

function message<const Method extends string, Shape extends z.ZodRawShape>(
  method: Method,
  shape: Shape,
): z.ZodObject<{ method: z.ZodLiteral<Method>; params: z.ZodObject<{ threadId: z.ZodString } & Shape> }> {
  return z.object({ method: z.literal(method), params: z.object({ threadId: z.string(), ...shape }) });
}

function item<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type>; id: z.ZodString } & Shape> {
  return z.object({ type: z.literal(type), id: z.string(), ...shape });
}

/** Parsed strictly: if a malformed change were dropped, the user would approve it without seeing it. */
const Change = z.object({
  path: z.string(),
  kind: z.object({ type: z.string(), move_path: z.string().nullish() }),
  diff: z.string(),
});

const Item = z.discriminatedUnion("type", [
  item("userMessage", { clientId: lenientOptional(z.string()) }),
  item("agentMessage", {
    text: z.string(),
    questions: lenientOptional(lenientArray(z.object({ title: z.string(), options: z.array(z.string()).catch([]) }))),
  }),
  item("reasoning", { summary: z.array(z.string()).catch([]) }),
  item("plan", { text: z.string() }),
  item("commandExecution", {
    command: z.string(),
    cwd: z.string(),
    status: z.string(),
    aggregatedOutput: lenientOptional(z.string()),
  }),
  item("fileChange", { changes: z.array(Change), status: z.string() }),
  item("mcpToolCall", { server: z.string(), tool: z.string(), status: z.string(), arguments: z.unknown().optional() }),
  item("collabAgentToolCall", { tool: z.string(), prompt: lenientOptional(z.string()), status: z.string() }),
  // Newer models report their sub-agents this way. Kinds other than `started` are not tool calls, or add nothing.
  item("subAgentActivity", { kind: z.literal("started"), agentPath: z.string() }),
  item("webSearch", { query: z.string().catch("") }),
  item("imageView", { path: z.string() }),
  item("contextCompaction", {}),
]);
export type Item = z.infer<typeof Item>;

/** `codexErrorInfo` is either an error name, or an object that maps the name to an HTTP status. */
const TurnError = z.object({
  message: z.string().catch(""),
  additionalDetails: lenientOptional(z.string()),
  codexErrorInfo: lenientOptional(
    z.union([z.string(), z.record(z.string(), z.object({ httpStatusCode: lenientOptional(z.number()) }))]),
  ),
});
export type TurnError = z.infer<typeof TurnError>;

const count = z.number().catch(0);
const Tokens = z.object({
  totalTokens: count,
  inputTokens: count,
  cachedInputTokens: count,
  cacheWriteInputTokens: count,
  outputTokens: count,
});
export type Tokens = z.infer<typeof Tokens>;

const delta = { itemId: z.string(), delta: z.string() };
const Turn = z.object({ id: z.string(), status: z.string().catch(""), error: lenientOptional(TurnError) });
export type Turn = z.infer<typeof Turn>;

export const Notification = z.discriminatedUnion("method", [
  message("turn/started", { turn: Turn }),
  message("turn/completed", { turn: Turn }),
  message("item/started", { item: Item }),
  message("item/completed", { item: Item }),
  message("item/agentMessage/delta", delta),
  message("item/reasoning/summaryTextDelta", delta),
  message("thread/tokenUsage/updated", {
    tokenUsage: z.object({ total: Tokens, last: Tokens, modelContextWindow: lenientOptional(z.number()) }),
  }),
  message("error", { error: TurnError, willRetry: z.boolean() }),
  message("model/rerouted", { toModel: z.string() }),
  message("serverRequest/resolved", { requestId: z.union([z.string(), z.number()]) }),
]);
export type Notification = z.infer<typeof Notification>;

export const Request = z.discriminatedUnion("method", [
  message("item/commandExecution/requestApproval", {
    itemId: z.string(),
    kind: z.string().catch("command"),
    command: lenientOptional(z.string()),
    cwd: lenientOptional(z.string()),
    reason: lenientOptional(z.string()),
  }),
  message("item/fileChange/requestApproval", { itemId: z.string(), reason: lenientOptional(z.string()) }),
  message("item/tool/requestUserInput", {
    questions: z.array(
      z.object({
        id: z.string(),
        question: z.string(),
        options: z.array(z.object({ label: z.string(), description: lenientOptional(z.string()) })).catch([]),
      }),
    ),
  }),
  message("mcpServer/elicitation/request", {
    serverName: z.string(),
    message: z.string().catch(""),
    _meta: lenientOptional(
      z.object({ codex_approval_kind: z.literal("mcp_tool_call"), tool_params: z.unknown().optional() }),
    ),
  }),
]);
export type Request = z.infer<typeof Request>;

export const Account = z.object({ account: z.unknown().optional(), requiresOpenaiAuth: z.boolean().catch(false) });
export const OpenedThread = z.object({
  thread: z.object({ id: z.string() }),
  model: z.string(),
  reasoningEffort: lenientOptional(z.string()),
});
export const StartedTurn = z.object({ turn: Turn });
export const Terminals = z.object({ data: lenientArray(z.object({ itemId: z.string(), processId: z.string() })) });
const McpServer = z.object({ tools: lenientOptional(z.record(z.string(), z.unknown())) });
export const Settings = z.object({
  config: z.object({
    model: lenientOptional(z.string()),
    model_reasoning_effort: lenientOptional(z.string()),
    mcp_servers: lenientOptional(z.record(z.string(), McpServer)),
  }),
});
export const Models = z.object({
  nextCursor: lenientOptional(z.string()),
  data: lenientArray(z.object({ model: z.string(), displayName: z.string(), isDefault: z.boolean().catch(false) })),
});
export const Threads = z.object({
  nextCursor: lenientOptional(z.string()),
  data: lenientArray(
    z.object({
      id: z.string(),
      cwd: z.string(),
      name: lenientOptional(z.string()),
      preview: z.string(),
      originator: lenientOptional(z.string()),
      updatedAt: z.number(),
    }),
  ),
});
