import * as z from "zod";
import { lenientArray, lenientOptional } from "../lenient.ts";

// The parts of the Agent Client Protocol that the driver reads. A message that matches none is ignored.

const Text = z.object({ type: z.literal("text"), text: z.string() });
const ToolContent = z.discriminatedUnion("type", [
  z.object({ type: z.literal("content"), content: Text }),
  z.object({ type: z.literal("diff"), path: z.string(), oldText: lenientOptional(z.string()), newText: z.string() }),
]);

/** An update holds only the fields that have changed. */
const ToolCall = z.object({
  toolCallId: z.string(),
  title: lenientOptional(z.string()),
  kind: lenientOptional(z.string()),
  status: lenientOptional(z.string()),
  content: lenientOptional(lenientArray(ToolContent)),
  locations: lenientOptional(lenientArray(z.object({ path: z.string() }))),
  rawInput: lenientOptional(z.record(z.string(), z.unknown())),
});
export type ToolCall = z.infer<typeof ToolCall>;

const Update = z.discriminatedUnion("sessionUpdate", [
  z.object({
    sessionUpdate: z.enum(["agent_message_chunk", "agent_thought_chunk"]),
    content: Text,
    messageId: lenientOptional(z.string()),
    /** Set by Gemini when the text so far came from a request that failed and is being retried. */
    _meta: lenientOptional(z.object({ retry: z.literal(true) })),
  }),
  ToolCall.extend({ sessionUpdate: z.enum(["tool_call", "tool_call_update"]) }),
  z.object({
    sessionUpdate: z.literal("usage_update"),
    used: z.number(),
    size: z.number(),
    /** The total for the whole conversation. */
    cost: lenientOptional(z.object({ amount: z.number(), currency: z.literal("USD") })),
  }),
  z.object({
    sessionUpdate: z.literal("available_commands_update"),
    availableCommands: lenientArray(z.object({ name: z.string() })),
  }),
]);
export type Update = z.infer<typeof Update>;

export const Notification = z.object({
  method: z.literal("session/update"),
  params: z.object({ sessionId: z.string(), update: Update }),
});

export const CancelRequest = z.object({
  method: z.literal("$/cancel_request"),
  params: z.object({ requestId: z.union([z.string(), z.number()]) }),
});

export const PermissionRequest = z.object({
  method: z.literal("session/request_permission"),
  params: z.object({ toolCall: ToolCall, options: lenientArray(z.object({ optionId: z.string(), kind: z.string() })) }),
});

const capability = lenientOptional(z.object({}));
export const InitializeResult = z.object({
  protocolVersion: z.number(),
  agentCapabilities: z
    .object({
      loadSession: lenientOptional(z.boolean()),
      promptCapabilities: lenientOptional(z.object({ image: lenientOptional(z.boolean()) })),
      sessionCapabilities: lenientOptional(z.object({ list: capability, resume: capability })),
    })
    .catch({}),
});
export type Capabilities = z.infer<typeof InitializeResult>["agentCapabilities"];

const Choice = z.object({ value: z.string(), name: z.string() });
const ChoiceOrGroup = z.union([
  Choice.transform((choice) => [choice]),
  z.object({ options: lenientArray(Choice) }).transform(({ options }) => options),
]);

/** Agents offer their modes and models either as config options or in fields of their own. */
export const OpenedSession = z.object({
  sessionId: lenientOptional(z.string()),
  configOptions: lenientOptional(
    lenientArray(
      z.object({
        id: z.string(),
        category: lenientOptional(z.string()),
        currentValue: z.string(),
        options: lenientArray(ChoiceOrGroup).transform((groups) => groups.flat()),
      }),
    ),
  ),
  modes: lenientOptional(
    z.object({
      currentModeId: z.string(),
      availableModes: lenientArray(z.object({ id: z.string(), name: z.string() })),
    }),
  ),
  models: lenientOptional(
    z.object({
      currentModelId: z.string(),
      availableModels: lenientArray(z.object({ modelId: z.string(), name: z.string() })),
    }),
  ),
});
export type OpenedSession = z.infer<typeof OpenedSession>;

const count = z.number().catch(0);
export const PromptResult = z.object({
  stopReason: z.string().catch("end_turn"),
  usage: lenientOptional(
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
  nextCursor: lenientOptional(z.string()),
  sessions: lenientArray(
    z.object({
      sessionId: z.string(),
      cwd: z.string(),
      title: lenientOptional(z.string()),
      updatedAt: lenientOptional(z.string()),
    }),
  ),
});
