import * as z from "zod";
import type { Args, ButtonStyle, CommandName, Invocation } from "./invocation.ts";

export const ArgsSchema: z.ZodType<Args> = z.record(z.string(), z.string().optional());

export const CommandNameSchema: z.ZodType<CommandName> = z.custom<CommandName>((name) => typeof name === "string");

export const InvocationSchema: z.ZodType<Invocation> = z.object({
  command: CommandNameSchema,
  args: ArgsSchema,
  followUp: z.lazy(() => InvocationSchema).optional(),
});

export const ButtonStyleSchema: z.ZodType<ButtonStyle> = z.enum(["accept", "decline"]);
