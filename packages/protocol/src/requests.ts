import * as z from "zod";

const Approval = z.object({
  kind: z.literal("approval"),
  /** An action that only a newer daemon knows falls back to `tool`, so that the user is still asked. */
  action: z.enum(["command", "edit", "read", "tool"]).catch("tool"),
  tool: z.string(),
  /** The command, path or tool input. It is never shortened, because it is what the user approves. */
  subject: z.string(),
  /** The agent's own description of the action. */
  description: z.string().optional(),
  /** For an edit: lines marked with + and -, and a little context. */
  diff: z.string().optional(),
  /** A description of what `allow_session` would allow from now on. */
  grant: z.string(),
});

const Question = z.object({
  kind: z.literal("question"),
  question: z.string(),
  options: z.array(z.object({ label: z.string(), description: z.string().optional() })),
  multiple: z.boolean(),
});

const Plan = z.object({ kind: z.literal("plan"), plan: z.string() });

/** Something that the agent needs the user to decide. */
export const AgentRequest = z.discriminatedUnion("kind", [Approval, Question, Plan]);
export type AgentRequest = z.infer<typeof AgentRequest>;

export const Answer = z.object({
  decision: z.enum(["allow", "allow_session", "deny"]),
  /** The reply to a question, or the note that goes with a denial. */
  text: z.string().optional(),
});
export type Answer = z.infer<typeof Answer>;
