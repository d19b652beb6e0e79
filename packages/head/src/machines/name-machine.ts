import type { ErrorReason } from "@farhand/protocol";

/**
 * The refusals that are about a machine's state, such as its files, programs or disk. Public chats show the text of
 * some other refusals unchanged, and must never name a machine, so no code from `HARMLESS` in `chat/public.ts` may be
 * listed here, and none from a feature's `publicErrors`.
 */
export const ABOUT_THE_MACHINE: readonly ErrorReason[] = [
  "agent_failed",
  "agent_not_installed",
  "agent_unknown",
  "clone_failed",
  "disk_full",
  "git_failed",
  "internal",
  "job_not_found",
  "job_refused",
  "not_in_git",
  "path_not_found",
  "session_not_found",
  "shutting_down",
  "unauthorized",
  "unknown_method",
  "worktree_not_found",
];

const THIS_MACHINE = /\b[Tt]his machine\b/g;

interface RefusalText {
  readonly message: string;
  readonly next?: string;
}

/**
 * Puts a machine's name into its daemon's refusal. A daemon does not know what the user calls its machine, so it says
 * "this machine" or nothing. The name replaces those words, or else goes in front of the message.
 */
export function nameMachine(machine: string, reason: ErrorReason, { message, next }: RefusalText): RefusalText {
  if (!ABOUT_THE_MACHINE.includes(reason)) return { message, next };
  const named = withMachineName(message, machine);
  return {
    message: named === message ? `On ${machine}: ${message}` : named,
    next: next && withMachineName(next, machine),
  };
}

/** Replaces a daemon's "this machine" with the machine's name. */
export function withMachineName(text: string, machine: string): string {
  return text.replace(THIS_MACHINE, () => machine);
}
