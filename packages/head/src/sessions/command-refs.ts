import type { Session } from "../db/repositories/sessions.ts";
import type { Action } from "../lib/invocation.ts";
import { commandRef } from "../lib/invocation.ts";

// The session commands, as buttons and other features refer to them. `turn` and `session` are ids unless noted.

export const START = commandRef<"machine" | "path" | "cli" | "mode" | "model" | "worktree">("start");
export const NEW = commandRef("new");
/** `session` is a name or an id. */
export const RESUME = commandRef<"session">("resume");
export const EXIT = commandRef("exit");
export const CLEAR = commandRef<"confirmed">("clear");
export const RENAME = commandRef<"name">("rename");
export const LIST = commandRef<"what" | "machine" | "page">("ls");
export const REMOVE_SESSION = commandRef<"session" | "confirmed">("rm-session");
export const REMOVE_IN_FOLDER = commandRef<"machine" | "path" | "confirmed">("rm");
export const ADOPT = commandRef<"machine" | "skip">("adopt");
export const ADOPT_CONVERSATION = commandRef<"machine" | "cli" | "path" | "conversation">("adopt-conversation");
export const HANDOFF = commandRef("handoff");
export const CONTINUE_HERE = commandRef<"turn" | "resend">("continue-here");

export const STOP = commandRef<"turn">("stop");
export const STEER = commandRef<"text">("steer");
export const MODE = commandRef<"mode">("mode");
export const MODEL = commandRef<"name">("model");
export const COMPACT = commandRef("compact");
export const TOOL_DISPLAY = commandRef<"style">("tool-display");
export const STATUS = commandRef("status");
export const SEND_AGAIN = commandRef<"turn">("send-again");
export const SEND_NOW = commandRef<"turn">("send-now");
export const NEVER_MIND = commandRef("never-mind");

export type AnswerArg = "turn" | "request" | "decision" | "text";
export const ANSWER = commandRef<AnswerArg>("answer");
export const ANSWER_IN_WORDS = commandRef<AnswerArg>("answer-in-words");
export const TYPED_ANSWER = commandRef<AnswerArg>("typed-answer");
export const TICK = commandRef<AnswerArg>("tick");
export const ANSWER_TICKED = commandRef<AnswerArg>("answer-ticked");

export function resumeButton({ name }: Pick<Session, "name">): Action {
  return RESUME.button(`Resume ${name}`, { session: name });
}
