import type { ClosingEvent, EventOf } from "@farhand/protocol";
import { clip } from "./clip.ts";
import type { AgentDriver } from "./driver.ts";
import type { Exit } from "./json-process.ts";

// The notices and errors that users see about an agent, worded the same for every agent.

export type AgentIdentity = Pick<AgentDriver, "name" | "title" | "installHint" | "loginHint">;
export type FailureReason =
  "not_logged_in" | "out_of_quota" | "context_full" | "conversation_missing" | "model_unknown" | "agent_failed";

const KEPT_CHARACTERS = 1000;

export const COMPACTED = notice("compacted", "The conversation has been compacted.");

/** The usage event for a turn in which the model ran but the agent reported no usage. */
export const UNKNOWN_USAGE: EventOf<"usage"> = {
  type: "usage",
  inputTokens: 0,
  outputTokens: 0,
  cacheReadTokens: 0,
  cacheWriteTokens: 0,
  incomplete: true,
};

export function notice(reason: string, message: string): EventOf<"notice"> {
  return { type: "notice", reason, message };
}

export function retrying({ title }: AgentIdentity, attempt: string | undefined, cause: string): EventOf<"notice"> {
  return notice("retrying", `${title} is retrying${attempt ? `, ${attempt}` : ""}: ${clip(cause, 200)}.`);
}

export function lineTooLong({ title }: AgentIdentity): EventOf<"notice"> {
  return notice("line_too_long", `${title} printed a line longer than 64 MiB. That line was skipped.`);
}

export function exitFailure({ name, title }: AgentIdentity, { description, failedToStart }: Exit): ClosingEvent {
  const next = failedToStart
    ? `If it is old, update it. Otherwise, check that it starts on this machine, and check \`agents.${name}.command\` and \`args\` in the config.`
    : "The conversation is saved. Send your message again.";
  return { type: "error", reason: "agent_exited", message: `${title} ${description}`, next };
}

export function failure({ title, loginHint }: AgentIdentity, reason: FailureReason, detail = ""): ClosingEvent {
  const cause = clip(detail || "no reason given", KEPT_CHARACTERS);
  const messages: Record<FailureReason, [message: string, next: string]> = {
    not_logged_in: [
      `${title} is not logged in, or its login was refused.`,
      `${loginHint} Then send your message again.`,
    ],
    out_of_quota: [`${title} is out of quota: ${cause}`, "Send your message again when the quota resets."],
    context_full: [
      "The conversation is too long for the model.",
      "Use /compact to shorten it, or /new to start a new one.",
    ],
    conversation_missing: [`${title} no longer has this conversation.`, "Use /new to start a new one."],
    model_unknown: [
      `${title} cannot use this model: ${cause}`,
      "Choose another model with /model, then send your message again.",
    ],
    agent_failed: [`${title} failed: ${cause}`, "Send your message again."],
  };
  const [message, next] = messages[reason];
  return { type: "error", reason, message, next };
}

/** Thrown anywhere in a driver to end the turn with `outcome`. */
export class TurnFailure extends Error {
  constructor(readonly outcome: ClosingEvent) {
    super(outcome.type === "error" ? outcome.message : outcome.type);
  }
}
