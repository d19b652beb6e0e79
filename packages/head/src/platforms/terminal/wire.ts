import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import * as z from "zod";
import { Args, ButtonStyle } from "../../lib/invocation.ts";

// What a terminal and the head say to each other on the head's socket, one JSON object to a line.

export const TerminalInput = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("text"), text: z.string(), literal: z.boolean().optional() }),
  z.object({ kind: z.literal("command"), command: z.string(), args: Args }),
  z.object({ kind: z.literal("button"), buttonId: z.string() }),
]);
export type TerminalInput = z.infer<typeof TerminalInput>;

export const ToHead = z.discriminatedUnion("type", [
  /** Without `chat`, the head picks the first of the standing chats that no terminal is in. */
  z.object({ type: z.literal("hello"), chat: z.string().optional(), cwd: z.string(), colour: z.boolean() }),
  /** Answered with `settled` once the chat has said all that it has to say. */
  z.object({ type: z.literal("input"), id: z.string(), content: TerminalInput.optional() }),
  /** From a `farhand head` that finds the home taken. A head that only serves a terminal stops for it. */
  z.object({ type: z.literal("make_way") }),
  z.object({ type: z.literal("status") }),
  /** `offer` is a link only if the dashboard is offered unasked. */
  z.object({ type: z.literal("web"), wish: z.enum(["link", "offer", "sign_out"]) }),
]);
export type ToHead = z.infer<typeof ToHead>;

export const TerminalMessage = z.object({
  ref: z.string(),
  /** Printed for a terminal, one string for each block of the body. */
  blocks: z.array(z.string()),
  status: z.string().optional(),
  buttons: z.array(
    z.object({ id: z.string(), label: z.string(), stance: ButtonStyle.optional(), asksFor: z.string().optional() }),
  ),
  live: z.boolean(),
  isError: z.boolean(),
  asks: z.boolean(),
});
export type TerminalMessage = z.infer<typeof TerminalMessage>;

export const TurnReport = z.object({
  session: z.string(),
  /** Unset while it waits for an answer. */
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

export const FromHead = z.discriminatedUnion("type", [
  z.object({ type: z.literal("welcome"), chat: z.string(), session: z.string().optional() }),
  z.object({ type: z.literal("message"), message: TerminalMessage }),
  z.object({ type: z.literal("removed"), ref: z.string() }),
  z.object({ type: z.literal("settled"), id: z.string(), turn: TurnReport.optional() }),
  z.object({ type: z.literal("status"), status: HeadStatus }),
  z.object({ type: z.literal("web"), link: z.string().optional(), problem: z.string().optional() }),
  z.object({ type: z.literal("staying"), pid: z.number() }),
]);
export type FromHead = z.infer<typeof FromHead>;

/** A line that this version cannot read is passed over. */
export function readLines<T>(socket: Socket, schema: z.ZodType<T>, onValue: (value: T) => void): void {
  // Either side learns of a broken socket from its `close`.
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
  // Node's line reader also ends a line at these two, which JSON leaves as they are.
  socket.write(`${JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029")}\n`);
}
