import type { ErrorCode } from "../lib/error-codes.ts";
import type { UserError } from "../lib/errors.ts";
import { failure, mapText, type Reply } from "./reply.ts";

export const SEE_ELSEWHERE = "The details are not shown in this public thread. They are on the dashboard.";
/** The errors whose messages reveal nothing about a machine. */
const HARMLESS: readonly ErrorCode[] = [
  "bad_arguments",
  "not_here",
  "queue_full",
  "prompt_too_large",
  "session_busy",
  "tracker_failed",
  "base_ahead",
  "files_changed",
];

/** General descriptions of some other errors. */
const IN_GENERAL: Readonly<Partial<Record<ErrorCode, string>>> = {
  path_not_found: "The checkout that the config names is missing.",
  not_in_git: "The folder that the config names is not a git repository.",
  git_failed: "git failed on the machine. Its repository may have no `origin` that it can push to.",
  unreachable: "The machine cannot be reached.",
  agent_not_installed: "The agent is not installed on the machine.",
};

const escaped = (text: string): string => text.replace(/[^\w]/g, "\\$&");

/** Removes the names of the machine and its folders from a reply, and marks the reply as public. */
export function makePublic(reply: Reply, place?: Readonly<Record<"machine" | "host" | "path", string>>): Reply {
  const { machine = "", host = "", path = "" } = place ?? {};
  const [worktree, checkout] = /^(.*)\.worktrees\/[^/]+/.exec(path) ?? [path];
  const names: [name: string | undefined, standIn: string][] = [
    [worktree, "[worktree]"],
    [checkout, "[checkout]"],
    [/^\/(?:root|(?:home|Users)\/[^/]+)(?=\/)/.exec(path)?.[0], "~"],
  ];
  for (const name of [host, host.replace(/\.[a-z].*/i, ""), machine]) {
    // A name that is an ordinary word, such as `local`, is kept, or it would be removed from every sentence.
    if (/[\d.-]/.test(name)) names.push([name, "[machine]"]);
  }
  const patterns = names.flatMap(([name, standIn]) =>
    name ? [{ pattern: new RegExp(`(?<![\\w-])${escaped(name)}(?![\\w-])`, "g"), standIn }] : [],
  );
  const hide = (text: string): string =>
    patterns
      .reduce((rest, { pattern, standIn }) => rest.replace(pattern, standIn), text)
      .replace(/(?<![\w/.:-])(?:\/[\w.-]+)?\/(?:home|Users)\/[\w.-]+/g, "[a home]");
  return { ...mapText({ ...reply, source: undefined, file: undefined }, hide), isPublic: true };
}

export function publicFailure(error: UserError, featureCodes: readonly ErrorCode[]): Reply {
  if (error.code === "no_session") {
    return failure({ message: "There is no session in this thread yet.", next: "Mention the bot with a task first." });
  }
  const next = "The details are not shown in this public thread. They are in Farhand's log.";
  return HARMLESS.includes(error.code) || featureCodes.includes(error.code)
    ? failure(error, error.offers)
    : failure({ message: IN_GENERAL[error.code] ?? `That failed (${error.code}).`, next });
}
