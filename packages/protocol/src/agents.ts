import * as z from "zod";

/** The agents that need no entry in the config, in order of preference for a session that names none. */
export const BUILT_IN_AGENTS = ["claude", "codex", "gemini", "opencode"] as const;

/** `queue` waits for the running turn, and `steer` joins it. `compact` has the agent shrink its context. */
export const Intent = z.enum(["queue", "steer", "compact"]);
export type Intent = z.infer<typeof Intent>;

/** How full the model's context is, in tokens. */
export const ContextUse = z.object({ used: z.number(), size: z.number() });
export type ContextUse = z.infer<typeof ContextUse>;

/**
 * A conversation that an agent has stored on the machine. On the wire, `cliType` is the agent's name and `sdkSessionId`
 * is the conversation's id.
 */
export const Conversation = z.object({
  cliType: z.string(),
  sdkSessionId: z.string(),
  path: z.string(),
  title: z.string(),
  updatedAt: z.number(),
});
export type Conversation = z.infer<typeof Conversation>;
