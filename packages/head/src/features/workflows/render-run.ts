import type { RootContent } from "mdast";
import { parseMarkdown } from "../../chat/markdown/parse.ts";
import {
  advice,
  bold,
  code,
  codeBlock,
  failure,
  type Inline,
  lines,
  paragraph,
  type Reply,
  showHidden,
} from "../../chat/reply.ts";
import { duration, excerpt, listFirst } from "../../lib/format.ts";
import type { Action } from "../../lib/invocation.ts";
import { RESUME } from "../../sessions/command-refs.ts";
import { renderRequest } from "../../sessions/turns/render-request.ts";
import { DIFF, type WorktreeRef, worktreeButton } from "../git/command-refs.ts";
import { renderDiff } from "../git/render-diff.ts";
import { describeMoney } from "../usage/repository.ts";
import { planOfRun } from "./advance.ts";
import { DECIDE, pullRequestButton, runButton } from "./command-refs.ts";
import { type Decision, hasSucceeded, type Outcome, type StepRecord, type WorkflowRun } from "./repository.ts";
import type { StepCosts, StepDetails } from "./run-details.ts";

const MAX_ROWS = 15;
const MAX_FINDINGS = 10;
const LOG_LINES = 12;
/** Matches `.agents/skills/x` and `app/.agents/skills/x`, with any agent's folder. */
const SKILL_PATH = /(^|\/)\.\w+\/skills\//;
const OUTCOME_LABELS: Record<Outcome, [icon: string, words: string]> = {
  passed: ["✅", "passed"],
  unchecked: ["☑️", "finished, unchecked"],
  failed: ["❌", "failed"],
  rejected: ["🚫", "was rejected"],
  cancelled: ["⏹", "was cancelled"],
};

/** The run's name and state, in one line. */
export function headline({
  name,
  title,
  state,
  outcome,
}: Pick<WorkflowRun, "name" | "title" | "state" | "outcome">): Inline[] {
  const stateLabels = {
    queued: ["🕓", "is queued"],
    running: ["▶️", "is running"],
    waiting: ["✋", "is waiting for you"],
    ending: ["▶️", "is ending"],
  };
  const [icon, words] = state === "ended" ? OUTCOME_LABELS[outcome ?? "cancelled"] : stateLabels[state];
  return [`${icon} `, bold(name), ` (${title}) ${words}`];
}

/** The message that is edited as the run advances. Where messages cannot be edited, each step is a separate block. */
export function renderProgress(
  run: WorkflowRun,
  steps: readonly StepRecord[],
  now: { activity?: string; problem?: string; appendOnly: boolean },
): Reply {
  const rows = steps.filter(({ kind }) => kind !== "gate").map(rowOf);
  const task = `“${excerpt(run.task, 100)}”`;
  const problem =
    now.problem === undefined || run.state === "ended"
      ? []
      : [paragraph(`⚠️ ${now.problem} The run continues when the machine is back.`)];
  if (now.appendOnly) {
    return {
      body: [
        paragraph(bold(run.name), ` (${run.title}): ${task}`),
        ...rows.map((row) => paragraph(...row)),
        ...problem,
      ],
    };
  }
  const shown = rows.length > MAX_ROWS ? [["…"], ...rows.slice(-MAX_ROWS)] : rows;
  const body = [
    lines([headline(run), [task]]),
    ...(run.state === "ended" || rows.length === 0 ? [] : [lines(shown)]),
    ...problem,
  ];
  const place = `On ${run.machine}, from ${run.worktree.base}`;
  if (run.outcome) return { body, status: place };
  const status = [place, now.activity].filter(Boolean).join(" · ");
  return { body, status, live: true, actions: [[runButton("Cancel", "cancel", run)]] };
}

/** The step's id, with the number of the attempt from the second attempt on. */
export function labelOf({ key, step }: StepRecord): string {
  const attempt = Number(key.slice(step.length + 1));
  return attempt > 1 ? `${step} #${attempt}` : step;
}

export function rowOf(record: StepRecord): Inline[] {
  const { state, passed, cli, verdict, startedAt, endedAt } = record;
  const passedIcon = verdict?.verdict === "warn" ? "🟡" : "✅";
  const icon = { open: "▶️", broken: "⚠️", dropped: "⏹", done: passed ? passedIcon : "❌" }[state];
  const facts = [cli, verdict?.verdict, endedAt !== undefined && duration(endedAt - startedAt)].filter(Boolean);
  return [[`${icon} ${labelOf(record)}`, ...facts].join(" · ")];
}

export function renderGate(run: WorkflowRun, step: StepRecord, steps: readonly StepRecord[]): Reply {
  const { question = "", about = [], canRevise, commands = [] } = step.gate ?? {};
  const shown = steps.filter(({ id }) => about.includes(id));
  const body = [
    ...shown.flatMap((record) => renderResult(record, { isTitled: shown.length > 1 })),
    paragraph("✋ ", bold(run.name), `: ${question}`),
    ...commands.map((command) => codeBlock(showHidden(command), "sh")),
  ];
  if (step.state !== "open") {
    const words =
      step.decision && { approve: "✅ Approved", reject: "🚫 Rejected", revise: "✏️ Sent back" }[step.decision];
    return { body, status: words ? `${words} by ${step.by}${step.output ? `: ${step.output}` : ""}` : "Withdrawn" };
  }
  const decide = (label: string, decision: Decision): Action => DECIDE.button(label, { step: step.id, decision });
  const revise = canRevise ? [{ ...decide("Revise", "revise"), asksFor: "What should change?" }] : [];
  const hasWritten = steps.some(({ kind, mode }) => kind === "agent" && mode !== "plan");
  const actions: Action[][] = [
    [
      { ...decide("Approve", "approve"), stance: "accept" },
      ...revise,
      { ...decide("Reject", "reject"), stance: "decline" },
    ],
  ];
  return { body, actions: hasWritten ? [...actions, [diffButton(run)]] : actions, asks: true };
}

/** What a step has to say besides its row: its gate, its agent's requests and notices, or why it broke. */
export function renderStepMessages(
  run: WorkflowRun,
  { step, events }: StepDetails,
  steps: readonly StepRecord[],
): Map<string, Reply> {
  if (step.kind === "gate") return new Map([["gate", renderGate(run, step, steps)]]);
  const replies = new Map<string, Reply>();
  const source = `${run.name}, at ${step.step}:`;
  for (const event of events) {
    if (event.kind === "request") {
      const request = renderRequest(event.item, event.turnId);
      replies.set(event.item.requestId, { ...request, body: [paragraph(source), ...request.body] });
    } else {
      replies.set(`notice ${event.turnId} ${event.index}`, { body: [paragraph(`⚠️ ${source} ${event.message}`)] });
    }
  }
  if (step.error) replies.set("break", renderStepError(run, step));
  return replies;
}

function renderStepError(run: WorkflowRun, { step, state, error = { message: "" } }: StepRecord): Reply {
  const reply = failure({ ...error, message: `${run.name} has paused at ${step}: ${error.message}` });
  if (state !== "broken") return { body: reply.body };
  return {
    ...reply,
    asks: true,
    actions: [[runButton("Try again", "resume", run), runButton("Cancel", "cancel", run)]],
  };
}

export function renderResult(
  { step, kind, output = "", command = "", ending, passed, verdict }: StepRecord,
  { isTitled }: { isTitled: boolean },
): RootContent[] {
  if (kind === "check") {
    const tail = output
      .split("\n")
      .slice(-LOG_LINES)
      .map((line) => (line.length > 160 ? excerpt(line, 160) : line))
      .join("\n");
    const line = paragraph(passed ? "✅ " : "❌ ", code(showHidden(excerpt(command, 100))), ` ${ending}`);
    return passed || tail === "" ? [line] : [line, codeBlock(showHidden(tail))];
  }
  if (!verdict)
    return [...(isTitled ? [paragraph(bold(step))] : []), ...parseMarkdown(output || "The agent gave no answer.")];
  const { findings } = verdict;
  const more = findings.length > MAX_FINDINGS ? [[`and ${findings.length - MAX_FINDINGS} more`]] : [];
  return [
    lines([
      [`Verdict of ${step}: `, bold(verdict.verdict)],
      ...findings.slice(0, MAX_FINDINGS).map((each) => [`• ${excerpt(each, 400)}`]),
      ...more,
    ]),
  ];
}

function diffButton({ id }: WorkflowRun): Action {
  return DIFF.button("Diff", { session: id });
}

/** The button is for the files as the run left them. */
export function mergeButton(run: WorkflowRun): Action {
  const label = hasSucceeded(run) ? "Merge" : "Merge anyway";
  return worktreeButton(label, worktreeRefOf(run), { action: "merge", tree: run.changes?.tree });
}

function worktreeRefOf({ machine, worktree, name }: WorkflowRun): WorktreeRef {
  return { machine, origin: worktree.origin, name };
}

export function renderSummary(run: WorkflowRun, steps: readonly StepRecord[], costs: StepCosts): Reply {
  const { machine, outcome, changes, disposition, worktree } = run;
  const { latest, failures } = planOfRun(run, steps);
  const all = [...latest.values()];
  const judged = all.filter(({ kind }) => kind === "check" || kind === "review");
  // The skills that Farhand copied in are not part of the run's work.
  const ignored = changes?.ignored.filter((path) => !SKILL_PATH.test(path)) ?? [];
  const isEmpty = changes?.files.length === 0;
  const answer = all.findLast(({ kind }) => kind === "agent");
  const rows = steps
    .filter(({ kind }) => kind !== "gate")
    .map((step) => [...rowOf(step), step.cli && ` · ${describeMoney(costs[step.id] ?? [])}`]);
  const whyUnchecked = judged.some(({ kind }) => kind === "check")
    ? "The files have changed since a check or a review."
    : "No check was run.";
  const results = outcome === "failed" ? [...failures] : [...judged];
  // Without changes, the agent's answer is the only work to show.
  if (isEmpty && answer && outcome !== "rejected") results.unshift(answer);
  const body = [
    lines([headline(run), [`“${excerpt(run.task, 100)}”`]]),
    ...(outcome === "unchecked" ? [advice(whyUnchecked)] : []),
    ...results.flatMap((record) => renderResult(record, { isTitled: false })),
    ...(changes ? renderDiff(changes, changes.patch) : [paragraph(`The worktree could not be read on ${machine}.`)]),
    ...(ignored.length > 0
      ? [paragraph(`Ignored by git, so a merge leaves them out: ${showHidden(listFirst(ignored))}`)]
      : []),
    ...(rows.length > 0
      ? [lines([...rows, [bold("Total cost"), `: ${describeMoney(Object.values(costs).flat())}`]])]
      : []),
  ];
  const isError = outcome === "failed";
  if (disposition) return { body, status: disposition === "merged" ? `Merged into ${worktree.base}` : "Discarded" };
  const resume: Action =
    outcome === "cancelled"
      ? runButton("Resume", "resume", run)
      : RESUME.button("Continue in chat", { session: run.id });
  const actions = [
    ...(run.issue && changes && !isEmpty ? [[pullRequestButton(run)]] : []),
    [
      ...(changes && !isEmpty ? [mergeButton(run)] : []),
      worktreeButton("Discard", worktreeRefOf(run), { action: "remove" }),
    ],
    [...(changes && changes.patch === undefined ? [diffButton(run)] : []), resume],
  ];
  return { body, isError, actions, status: `${machine}:${worktree.path}` };
}
