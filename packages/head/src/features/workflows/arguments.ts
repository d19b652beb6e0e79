import { forShell } from "../../app/parse-command.ts";
import * as values from "../../config/values.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch, excerpt, normalizeName } from "../../lib/format.ts";
import type { ArgsOf } from "../../lib/invocation.ts";
import { readMode } from "../../sessions/modes.ts";
import type { RunVerb, WorkflowArg } from "./command-refs.ts";
import type { ListedRun } from "./operations/queries.ts";
import type { StartRunInput } from "./operations/start-run.ts";
import { DECISIONS } from "./repository.ts";

// Reads what a person typed after `/workflow` or `farhand workflow`.

/** The first word without its punctuation, and the rest: `fleet-lynx: keep it POSIX`. */
const FIRST_WORD_AND_REST = /^(\S*?)[.:,]?(?:\s+(.*))?$/s;

export interface ChosenRun {
  readonly run: ListedRun;
  /** The words after the run's name. */
  readonly note?: string;
}

export function readStartOptions(workflow: string, args: ArgsOf<WorkflowArg>): StartRunInput {
  return {
    workflow,
    task: args.text,
    machine: args.machine,
    path: args.path,
    mode: args.mode === undefined ? undefined : readMode(args.mode),
    maxCost: args["max-cost"] === undefined ? undefined : readCost(args["max-cost"]),
    check: args.check === undefined ? undefined : forShell(args.check),
  };
}

/** The run that the text names, or else the chat's only run that suits the verb. Otherwise, the runs to choose from. */
export function chooseRun(
  runs: readonly ListedRun[],
  { verb, text = "", chat }: { verb: RunVerb; text: string | undefined; chat?: string },
): ChosenRun | { candidates: ListedRun[] } {
  const [, first = "", rest] = FIRST_WORD_AND_REST.exec(text.trim()) ?? [];
  const named = runs.find(({ name }) => normalizeName(name) === normalizeName(first));
  if (named) return { run: named, note: rest };

  const names = runs.map(({ name }) => name);
  const closest = first ? closestMatch(first, names) : undefined;
  const candidates = runs.filter((run) => suits(verb, run));
  const inChat = candidates.filter((run) => run.chat === chat);
  const onlyRun = inChat.length === 1 ? inChat[0] : undefined;
  const isNote = DECISIONS.some((decision) => decision === verb) && !closest && rest !== undefined;
  if (first && !(isNote && onlyRun)) {
    throw new UserError("run_not_found", {
      message: `There is no run named ${excerpt(first, 40)}.`,
      next: closest ? `Did you mean ${closest}?` : `Use \`/workflow ${verb} NAME\`. /workflow lists the runs.`,
    });
  }
  if (onlyRun) return { run: onlyRun, note: text.trim() || undefined };
  if (candidates.length > 0) return { candidates };
  throw new UserError("run_not_found", { message: `There is no run to ${verb}.`, next: "/workflow lists the runs." });
}

/** Whether the run has ended, and has been neither merged nor discarded. */
export function isUndecided({ state, disposition }: ListedRun): boolean {
  return state === "ended" && disposition === undefined;
}

/** Whether the verb could mean this run when no run is named. */
function suits(verb: RunVerb, run: ListedRun): boolean {
  switch (verb) {
    case "show":
      return run.disposition === undefined;
    case "approve":
    case "reject":
    case "revise":
      return run.state === "waiting";
    case "resume":
      return run.outcome === undefined || (isUndecided(run) && run.outcome === "cancelled");
    case "cancel":
      return run.outcome === undefined;
    case "merge":
    case "discard":
      return isUndecided(run);
  }
}

function readCost(typed: string): number {
  const cost = values.money.safeParse(typed).data;
  if (cost !== undefined) return cost;
  throw new UserError("bad_arguments", {
    message: "--max-cost must be an amount in dollars.",
    next: "For example: `--max-cost 2.50`",
  });
}
