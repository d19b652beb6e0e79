import { advice, bold, inRows, lines, type Reply, say } from "../../chat/reply.ts";
import { excerpt } from "../../lib/format.ts";
import type { ArgsOf } from "../../lib/invocation.ts";
import { isUndecided } from "./arguments.ts";
import { type RunVerb, runButton, WORKFLOW, type WorkflowArg } from "./command-refs.ts";
import type { ListedRun, RunStatus, WorkflowList } from "./operations/queries.ts";
import type { StartedRun } from "./operations/start-run.ts";
import { headline, mergeButton, renderProgress, renderStepMessages, renderSummary } from "./render-run.ts";
import type { Decision, WorkflowRun } from "./repository.ts";

// The replies to `/workflow` and `farhand workflow`.

const MAX_ENDED_LISTED = 3;
const MAX_OFFERED = 8;
const DECISION_WORDS: Record<Decision, string> = { approve: "Approved", reject: "Rejected", revise: "Sent back" };
/** An option at the end of a task, as in `Fix it --mode ask` or `Fix it --check "make test"`. Phones turn `--` into `—`. */
const TRAILING_OPTION = /\s(?:--|—)(check|max-cost|mode)\s+\S+$|\s(?:--|—)(check)\s+["“'].*["”']$/;

/** The buttons that start a workflow carry `options` along. */
export function renderOverview(
  allRuns: readonly ListedRun[],
  { workflows, problems }: WorkflowList,
  options: ArgsOf<WorkflowArg> = {},
): Reply {
  const active = allRuns.filter(({ state }) => state !== "ended");
  const runs = active.concat(allRuns.filter(isUndecided).slice(0, MAX_ENDED_LISTED));
  const body = runs.map((run) => lines([headline(run), [`“${excerpt(run.task, 80)}”`]]));
  const rows = workflows.map(({ name, description, isFromProject }) => {
    const text = `${excerpt(description, 150)}${isFromProject ? " (from this project)" : ""}`.trim();
    return [bold(name), text && `: ${text}`];
  });
  if (rows.length > 0) body.push(lines(rows));
  for (const { message, next = "" } of problems) body.push(advice(`⚠️ ${message}\n${next}`.trim()));

  const showButtons = runs.slice(0, MAX_OFFERED).map((run) => runButton(`Show ${run.name}`, "show", run));
  const startButtons = workflows.slice(0, MAX_OFFERED).map(({ name }) => {
    const args = { ...options, text: undefined, action: name, isName: "yes" };
    return WORKFLOW.button(`Run ${name}`, args, { asksFor: "The task" });
  });
  return { body, isError: problems.length > 0, actions: [...inRows(showButtons, 2), ...inRows(startButtons, 3)] };
}

export function renderRunPicker(verb: RunVerb, runs: readonly ListedRun[]): Reply {
  const buttons = runs.slice(0, MAX_OFFERED).map((run) => runButton(`${run.name}: ${run.task}`, verb, run));
  return { ...say("Which run?"), actions: inRows(buttons, 1) };
}

/** Returns nothing when all is well, since the run's own progress message follows. */
export function renderStartWarnings({ task, warnings, lacksCheck }: StartedRun): Reply | undefined {
  const notes = [...warnings];
  const trailing = TRAILING_OPTION.exec(task);
  if (trailing) {
    notes.push(`\`--${trailing[1] ?? trailing[2]}\` was read as part of the task. Put options before the task.`);
  }
  if (lacksCheck) {
    notes.push(
      'No tests were found, so this run cannot pass. Next time give `--check "COMMAND"`, or commit a `.farhand/check`.',
    );
  }
  return notes.length > 0 ? { body: notes.map((note) => advice(`⚠️ ${note}`)) } : undefined;
}

/** The summary of a run that has ended, or else its progress and then each open question. The keys tell them apart. */
export function renderRunStatus({ run, steps, unfinished, costs }: RunStatus): Map<string, Reply> {
  if (run.state === "ended") return new Map([["summary", renderSummary(run, steps, costs)]]);
  const { body, actions } = renderProgress(run, steps, { problem: run.problem, appendOnly: false });
  const replies = new Map<string, Reply>([["progress", { body, actions }]]);
  for (const details of unfinished) {
    for (const [key, reply] of renderStepMessages(run, details, steps)) {
      if (reply.asks) replies.set(`${details.step.id} ${key}`, reply);
    }
  }
  return replies;
}

export function renderDecision({ name }: ListedRun, decision: Decision): Reply {
  return say(`${DECISION_WORDS[decision]}: `, bold(name));
}

export function renderLateAnswer(note: string | undefined): Reply {
  return say("That has already been answered or withdrawn.", note && ` Not sent: “${excerpt(note, 200)}”`);
}

export function renderResumed({ name }: ListedRun): Reply {
  return say("Resumed ", bold(name), ".");
}

export function renderCancelled({ name }: ListedRun, { wasActive }: { wasActive: boolean }): Reply {
  return wasActive ? say("Cancelling ", bold(name), ". Its worktree is kept.") : say(bold(name), " has already ended.");
}

export function renderMergeQuestion(run: WorkflowRun): Reply {
  return { ...say(...headline(run), ". Merge it anyway?"), actions: [[mergeButton(run)]], asks: true };
}
