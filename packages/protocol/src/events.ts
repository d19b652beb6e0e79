import * as z from "zod";
import { ContextUse } from "./agents.ts";
import { Cursor } from "./cursor.ts";
import { Job } from "./jobs.ts";
import { Mode } from "./modes.ts";
import { AgentRequest, Answer } from "./requests.ts";

function event<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Shape> {
  return z.object({ type: z.literal(type), ...shape });
}

const block = { blockId: z.string(), content: z.string() };

/** What happens in a turn, in one vocabulary for every agent. */
export const TurnEvent = z.discriminatedUnion("type", [
  event("queued", { messageId: z.string().optional(), position: z.number() }),
  /**
   * Without `messageId`, the agent or a job started the turn. With `steers`, the message was sent into a running turn.
   */
  event("turn_start", { messageId: z.string().optional(), mode: Mode, steers: z.boolean().optional() }),
  event("system", { subtype: z.literal("init"), session_id: z.string(), model: z.string().optional() }),
  event("partial", block),
  event("text", block),
  event("thinking_partial", block),
  event("thinking", block),
  event("tool_use", { toolUseId: z.string(), tool: z.string(), input: z.unknown(), summary: z.string() }),
  event("tool_result", { toolUseId: z.string(), content: z.string(), isError: z.boolean() }),
  event("request", { requestId: z.string(), request: AgentRequest }),
  /** Without `answer`, the request was withdrawn. */
  event("request_closed", { requestId: z.string(), answer: Answer.optional(), by: z.string().optional() }),
  event("mode", { mode: Mode }),
  /**
   * The usage of this turn alone. Several such events in one turn add up. `costUsd` is absent if the agent does not
   * report it.
   */
  event("usage", {
    /** Excludes tokens read from or written to the cache. */
    inputTokens: z.number(),
    outputTokens: z.number(),
    cacheReadTokens: z.number(),
    cacheWriteTokens: z.number(),
    costUsd: z.number().optional(),
    /** The agent has reported only some of the turn's tokens. */
    incomplete: z.boolean().optional(),
    context: ContextUse.optional(),
  }),
  event("notice", { reason: z.string(), message: z.string() }),
  /** With `redirected`, the work continues in the turn of the steering message. */
  event("result", { session_id: z.string().optional(), redirected: z.boolean().optional() }),
  event("error", { reason: z.string(), message: z.string(), next: z.string().optional() }),
  event("interrupted", {}),
]);
export type TurnEvent = z.infer<typeof TurnEvent>;
export type EventOf<Type extends TurnEvent["type"]> = Extract<TurnEvent, { type: Type }>;

/** Every turn ends with exactly one of these. */
export type ClosingEvent = EventOf<"result" | "error" | "interrupted">;

export function isClosingType(type: string): boolean {
  return type === "result" || type === "error" || type === "interrupted";
}

export type Delta = EventOf<"partial" | "thinking_partial">;

export function isDelta<Event extends { type: string }>(event: Event): event is Event & Delta {
  return event.type === "partial" || event.type === "thinking_partial";
}

const Envelope = z.object({ seq: z.number(), at: z.number(), sessionId: z.string(), turnId: z.string() });
export type JournalEvent = TurnEvent & z.infer<typeof Envelope>;

/** What happens in a session outside its turns. The `turnId` of such an event does not refer to a turn. */
const SessionEvent = z.discriminatedUnion("type", [
  /** A job's full state, sent whenever any of it changes. */
  event("job", { job: Job }),
  /** The agent or a job wants to send this file to the user. */
  event("file", { path: z.string() }),
]);
export type SessionEvent = z.infer<typeof SessionEvent>;
export type JournalledSessionEvent = SessionEvent & z.infer<typeof Envelope>;

/** Events about the stream itself, which are never journalled. */
const StreamSignal = z.discriminatedUnion("type", [
  event("ping", {}),
  /** Events after the subscriber's cursor are gone. The stream goes on from `cursor`. */
  event("gap", { reason: z.enum(["new_epoch", "pruned", "damaged"]).catch("damaged"), cursor: Cursor }),
  /** Sent once, after the backlog. A turn or job that is not listed will have no further events. */
  event("caught_up", { openTurns: z.array(z.string()), openJobs: z.array(z.string()).optional() }),
]);
export type StreamSignal = z.infer<typeof StreamSignal>;
export type StreamEvent = JournalEvent | JournalledSessionEvent | StreamSignal;

/** Returns undefined for an event that this version cannot read, so that a newer peer's additions are ignored. */
export function parseJournalEvent(data: unknown): JournalEvent | undefined {
  const envelope = Envelope.safeParse(data);
  if (!envelope.success) return undefined;
  const body = TurnEvent.safeParse(data);
  return body.success ? { ...body.data, ...envelope.data } : undefined;
}

export function parseStreamEvent(data: unknown): StreamEvent | undefined {
  return (
    parseJournalEvent(data) ?? StreamSignal.safeParse(data).data ?? SessionEvent.and(Envelope).safeParse(data).data
  );
}

/** The last `data:` line of a `session.send` stream. */
export const STREAM_DONE = "[DONE]";
