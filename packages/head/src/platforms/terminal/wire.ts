import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import * as z from "zod";
import { ArgsSchema, ButtonStyleSchema, CommandNameSchema } from "../../lib/invocation-schemas.ts";

// The protocol between a terminal and the head on the head's socket: one JSON object per line.
// A running head may be older than the command line, so add to this protocol and never change what exists.

export const TerminalInput = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("text"), text: z.string(), literal: z.boolean().optional() }),
  z.object({ kind: z.literal("command"), command: CommandNameSchema, args: ArgsSchema }),
  z.object({ kind: z.literal("button"), buttonId: z.string() }),
]);
export type TerminalInput = z.infer<typeof TerminalInput>;

/** Runs an operation as the owner, in the terminal's chat. Only a head that lists `CALLS_CAPABILITY` reads it. */
const CallRequest = z.object({ type: z.literal("call"), id: z.string(), operation: z.string(), input: z.unknown() });
export type CallRequest = z.infer<typeof CallRequest>;

export const CALLS_CAPABILITY = "calls";

/** `offer` returns a link only if the config lets Farhand print one automatically at start-up. */
const DashboardAction = z.enum(["link", "offer", "sign_out"]);
export type DashboardAction = z.infer<typeof DashboardAction>;

export const ToHead = z.discriminatedUnion("type", [
  /** Without `chat`, the head picks the lowest-numbered chat that no terminal is in. */
  z.object({ type: z.literal("hello"), chat: z.string().optional(), cwd: z.string(), colour: z.boolean() }),
  /** The head answers with `settled` once the chat is idle. */
  z.object({ type: z.literal("input"), id: z.string(), content: TerminalInput.optional() }),
  /** Sent by a `farhand head` that finds the home locked. A temporary head stops, and any other answers `staying`. */
  z.object({ type: z.literal("make_way") }),
  z.object({ type: z.literal("status") }),
  z.object({ type: z.literal("web"), wish: DashboardAction }),
  CallRequest,
]);
export type ToHead = z.infer<typeof ToHead>;

export const TerminalMessage = z.object({
  ref: z.string(),
  /** Printed for a terminal, one string for each block of the body. */
  blocks: z.array(z.string()),
  status: z.string().optional(),
  buttons: z.array(
    z.object({
      id: z.string(),
      label: z.string(),
      stance: ButtonStyleSchema.optional(),
      asksFor: z.string().optional(),
    }),
  ),
  live: z.boolean(),
  isError: z.boolean(),
  asks: z.boolean(),
});
export type TerminalMessage = z.infer<typeof TerminalMessage>;

export const TurnReport = z.object({
  session: z.string(),
  /** It is unset while the turn waits for an answer. */
  outcome: z.enum(["result", "error", "interrupted"]).optional(),
  text: z.string(),
  model: z.string().optional(),
  error: z.object({ reason: z.string(), message: z.string(), next: z.string().optional() }).optional(),
  usage: z.record(z.string(), z.union([z.number(), z.boolean()]).optional()).optional(),
});
export type TurnReport = z.infer<typeof TurnReport>;

export const HeadStatus = z.object({
  pid: z.number(),
  version: z.string(),
  build: z.string().optional(),
  uptimeMs: z.number(),
  configFile: z.string().optional(),
  platforms: z.array(
    z.object({ name: z.string(), lastContactAt: z.number().optional(), problem: z.string().optional() }),
  ),
  machines: z.array(z.object({ name: z.string(), state: z.string() })),
  /** Why the store has failed within the last minute. */
  storeProblem: z.object({ message: z.string(), next: z.string().optional() }).optional(),
});
export type HeadStatus = z.infer<typeof HeadStatus>;

const Offer = z.object({ label: z.string(), command: CommandNameSchema, args: ArgsSchema });

const CallError = z.object({
  code: z.string(),
  message: z.string(),
  next: z.string().optional(),
  remedy: Offer.optional(),
  offers: z.array(Offer).readonly(),
});

/** The head sends `call_started` before it begins the work, and ends with `call_result` or `call_error`. */
const CallReply = z.discriminatedUnion("type", [
  z.object({ type: z.literal("call_started"), id: z.string() }),
  z.object({ type: z.literal("call_progress"), id: z.string(), step: z.string() }),
  z.object({ type: z.literal("call_result"), id: z.string(), output: z.unknown().optional() }),
  z.object({ type: z.literal("call_error"), id: z.string(), error: CallError }),
]);
export type CallReply = z.infer<typeof CallReply>;

export const FromHead = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("welcome"),
    chat: z.string(),
    session: z.string().optional(),
    /** Release 0.1.0 sends none. */
    capabilities: z.array(z.string()).optional(),
  }),
  z.object({ type: z.literal("message"), message: TerminalMessage }),
  z.object({ type: z.literal("removed"), ref: z.string() }),
  z.object({ type: z.literal("settled"), id: z.string(), turn: TurnReport.optional() }),
  z.object({ type: z.literal("status"), status: HeadStatus }),
  z.object({ type: z.literal("web"), link: z.string().optional(), problem: z.string().optional() }),
  z.object({ type: z.literal("staying"), pid: z.number() }),
  CallReply,
]);
export type FromHead = z.infer<typeof FromHead>;

/** Ignores any line that this version cannot parse. */
export function readLines<T>(socket: Socket, schema: z.ZodType<T>, onValue: (value: T) => void): void {
  // Errors can be ignored, because a broken socket also emits `close`.
  socket.on("error", () => {});
  createInterface({ input: socket })
    .on("error", () => {})
    .on("line", (line) => {
      let value: T | undefined;
      try {
        value = schema.parse(JSON.parse(line));
      } catch {
        return;
      }
      onValue(value);
    });
}

export function writeLine(socket: Socket, value: ToHead | FromHead): void {
  socket.write(toLine(value));
}

/** Resolves with true once the operating system has the line, which then arrives even if this process is killed. */
export function writeLineAndFlush(socket: Socket, value: ToHead | FromHead): Promise<boolean> {
  return new Promise((resolve) => socket.write(toLine(value), (error) => resolve(!error)));
}

function toLine(value: ToHead | FromHead): string {
  // Node's line reader also ends a line at U+2028 and U+2029, which JSON does not escape.
  return `${JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029")}\n`;
}
