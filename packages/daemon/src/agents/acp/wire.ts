import * as z from "zod";
import { known, maybe } from "../lenient.ts";

// The parts of the Agent Client Protocol that the driver reads. A message that matches none is ignored.

const Text = z.object({ type: z.literal("text"), text: z.string() });
const ToolContent = z.discriminatedUnion("type", [
  z.object({ type: z.literal("content"), content: Text }),
  z.object({ type: z.literal("diff"), path: z.string(), oldText: maybe(z.string()), newText: z.string() }),
]);

/** An update holds only what has changed. */
const ToolCall = z.object({
  toolCallId: z.string(),
  title: maybe(z.string()),
  kind: maybe(z.string()),
  status: maybe(z.string()),
  content: maybe(known(ToolContent)),
  locations: maybe(known(z.object({ path: z.string() }))),
  rawInput: maybe(z.record(z.string(), z.unknown())),
});
export type ToolCall = z.infer<typeof ToolCall>;

const Update = z.discriminatedUnion("sessionUpdate", [
  z.object({
    sessionUpdate: z.enum(["agent_message_chunk", "agent_thought_chunk"]),
    content: Text,
    messageId: maybe(z.string()),
    /** Gemini's word that the text so far belonged to a request that broke off. */
    _meta: maybe(z.object({ retry: z.literal(true) })),
  }),
  ToolCall.extend({ sessionUpdate: z.enum(["tool_call", "tool_call_update"]) }),
  z.object({
    sessionUpdate: z.literal("usage_update"),
    used: z.number(),
    size: z.number(),
    /** For the whole conversation. */
    cost: maybe(z.object({ amount: z.number(), currency: z.literal("USD") })),
  }),
  z.object({
    sessionUpdate: z.literal("available_commands_update"),
    availableCommands: known(z.object({ name: z.string() })),
  }),
]);
export type Update = z.infer<typeof Update>;

export const Notification = z.object({
  method: z.literal("session/update"),
  params: z.object({ sessionId: z.string(), update: Update }),
});

export const Retraction = z.object({
  method: z.literal("$/cancel_request"),
  params: z.object({ requestId: z.union([z.string(), z.number()]) }),
});

export const PermissionRequest = z.object({
  method: z.literal("session/request_permission"),
  params: z.object({ toolCall: ToolCall, options: known(z.object({ optionId: z.string(), kind: z.string() })) }),
});

const offered = maybe(z.object({}));
export const Greeting = z.object({
  protocolVersion: z.number(),
  agentCapabilities: z
    .object({
      loadSession: maybe(z.boolean()),
      promptCapabilities: maybe(z.object({ image: maybe(z.boolean()) })),
      sessionCapabilities: maybe(z.object({ list: offered, resume: offered })),
    })
    .catch({}),
});
export type Capabilities = z.infer<typeof Greeting>["agentCapabilities"];

const Choice = z.object({ value: z.string(), name: z.string() });
const ChoiceOrGroup = z.union([
  Choice.transform((choice) => [choice]),
  z.object({ options: known(Choice) }).transform(({ options }) => options),
]);

/** Agents offer their modes and models either as config options or in fields of their own. */
export const OpenedSession = z.object({
  sessionId: maybe(z.string()),
  configOptions: maybe(
    known(
      z.object({
        id: z.string(),
        category: maybe(z.string()),
        currentValue: z.string(),
        options: known(ChoiceOrGroup).transform((groups) => groups.flat()),
      }),
    ),
  ),
  modes: maybe(
    z.object({ currentModeId: z.string(), availableModes: known(z.object({ id: z.string(), name: z.string() })) }),
  ),
  models: maybe(
    z.object({
      currentModelId: z.string(),
      availableModels: known(z.object({ modelId: z.string(), name: z.string() })),
    }),
  ),
});
export type OpenedSession = z.infer<typeof OpenedSession>;

const count = z.number().catch(0);
export const PromptResult = z.object({
  stopReason: z.string().catch("end_turn"),
  usage: maybe(
    z.object({
      inputTokens: count,
      outputTokens: count,
      thoughtTokens: count,
      cachedReadTokens: count,
      cachedWriteTokens: count,
    }),
  ),
});
export type PromptResult = z.infer<typeof PromptResult>;

export const SessionList = z.object({
  nextCursor: maybe(z.string()),
  sessions: known(
    z.object({ sessionId: z.string(), cwd: z.string(), title: maybe(z.string()), updatedAt: maybe(z.string()) }),
  ),
});
