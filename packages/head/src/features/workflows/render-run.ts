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
import { proposeAction, worktreeAction } from "../git/actions.ts";
import { renderDiff } from "../git/render-diff.ts";
import { describeMoney, type Spending } from "../usage/repository.ts";
import { planOfRun } from "./advance.ts";
import type { Outcome, StepRecord, WorkflowRun } from "./repository.ts";

const MAX_ROWS = 15;
const MAX_FINDINGS = 10;
const LOG_LINES = 12;
const ENDINGS: Record<Outcome, [icon: string, words: string]> = {
  passed: ["✅", "passed"],
  unchecked: ["☑️", "finished, unchecked"],
  failed: ["❌", "failed"],
  rejected: ["🚫", "was rejected"],
  cancelled: ["⏹", "was cancelled"],
};

export function runAction(label: string, action: string, { name }: WorkflowRun): Action {
  return { label, command: "workflow", args: { action, text: name } };
}

/** Its name and how it stands, in one line. */
export function headline({ name, title, state, outcome }: WorkflowRun): Inline[] {
  const going = {
    queued: ["🕓", "is queued"],
    running: ["▶️", "is running"],
    waiting: ["✋", "waits for you"],
    ending: ["▶️", "is ending"],
  };
  const [icon, words] = state === "ended" ? ENDINGS[outcome ?? "cancelled"] : going[state];
  return [`${icon} `, bold(name), ` (${title}) ${words}`];
}

/** The one message that changes as the run goes. Where nothing can be edited, each step is a block that is printed anew. */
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
      : [paragraph(`⚠️ ${now.problem} The run goes on when it is back.`)];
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
  return { body, status, live: true, actions: [[runAction("Cancel", "cancel", run)]] };
}

/** Its id, and from the second on, which go at it this is. */
export function labelOf({ key, step }: StepRecord): string {
  const time = Number(key.slice(step.length + 1));
  return time > 1 ? `${step} #${time}` : step;
}

export function rowOf(record: StepRecord): Inline[] {
  const { state, passed, cli, verdict, startedAt, endedAt } = record;
  const icon = {
    open: "▶️",
    broken: "⚠️",
    dropped: "⏹",
    done: passed ? (verdict?.verdict === "warn" ? "🟡" : "✅") : "❌",
  }[state];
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
  const decide = (label: string, decision: string): Action => ({
    label,
    command: "decide",
    args: { step: step.id, decision },
  });
  const revise = canRevise ? [{ ...decide("Revise", "revise"), asksFor: "What should change?" }] : [];
  const hasWritten = steps.some(({ kind, mode }) => kind === "agent" && mode !== "plan");
  const actions: Action[][] = [
    [
      { ...decide("Approve", "approve"), stance: "accept" },
      ...revise,
      { ...decide("Reject", "reject"), stance: "decline" },
    ],
  ];
  return { body, actions: hasWritten ? [...actions, [diffAction(run)]] : actions, asks: true };
}

export function renderStepError(run: WorkflowRun, { step, state, error = { message: "" } }: StepRecord): Reply {
  const reply = failure({ ...error, message: `${run.name} has paused at ${step}: ${error.message}` });
  if (state !== "broken") return { body: reply.body };
  return {
    ...reply,
    asks: true,
    actions: [[runAction("Try again", "resume", run), runAction("Cancel", "cancel", run)]],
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
  if (!verdict) return [...(isTitled ? [paragraph(bold(step))] : []), ...parseMarkdown(output || "It said nothing.")];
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

function diffAction({ id }: WorkflowRun): Action {
  return { label: "Diff", command: "diff", args: { session: id } };
}

/** `costs` are by step. */
export function renderSummary(
  run: WorkflowRun,
  steps: readonly StepRecord[],
  costs: ReadonlyMap<string, readonly Spending[]>,
): Reply {
  const { name, machine, outcome, changes, disposition, worktree } = run;
  const { latest, failures } = planOfRun(run, steps);
  const all = [...latest.values()];
  const judged = all.filter(({ kind }) => kind === "check" || kind === "review");
  // The skills that Farhand copied in are nobody's work.
  const ignored = changes?.ignored.filter((path) => !/(^|\/)\.\w+\/skills\//.test(path)) ?? [];
  const isEmpty = changes?.files.length === 0;
  const answer = all.findLast(({ kind }) => kind === "agent");
  const rows = steps
    .filter(({ kind }) => kind !== "gate")
    .map((step) => [...rowOf(step), step.cli && ` · ${describeMoney(costs.get(step.id) ?? [])}`]);
  const doubt = judged.some(({ kind }) => kind === "check")
    ? "The files have changed since a check or a review."
    : "No check was run.";
  const body = [
    lines([headline(run), [`“${excerpt(run.task, 100)}”`]]),
    ...(outcome === "unchecked" ? [advice(doubt)] : []),
    // Without changes, what the agent said is all that there is to show.
    ...[
      ...(isEmpty && answer && outcome !== "rejected" ? [answer] : []),
      ...(outcome === "failed" ? failures : judged),
    ].flatMap((record) => renderResult(record, { isTitled: false })),
    ...(changes ? renderDiff(changes, changes.patch) : [paragraph("Its worktree could not be read.")]),
    ...(ignored.length > 0 ? [paragraph(`Ignored by git, so not for merging: ${showHidden(listFirst(ignored))}`)] : []),
    ...(rows.length > 0 ? [lines([...rows, [bold("In all"), `: ${describeMoney([...costs.values()].flat())}`]])] : []),
  ];
  const isError = outcome === "failed";
  if (disposition) return { body, status: disposition === "merged" ? `Merged into ${worktree.base}` : "Discarded" };
  const place = { machine, origin: worktree.origin, name };
  const merge = worktreeAction(outcome === "passed" || outcome === "unchecked" ? "Merge" : "Merge anyway", place, {
    action: "merge",
    tree: changes?.tree,
  });
  const onward: Action =
    outcome === "cancelled"
      ? runAction("Resume", "resume", run)
      : { label: "Go on by chat", command: "resume", args: { session: run.id } };
  const actions = [
    ...(run.issue && changes && !isEmpty ? [[proposeAction(run)]] : []),
    [...(changes && !isEmpty ? [merge] : []), worktreeAction("Discard", place, { action: "remove" })],
    [...(changes && changes.patch === undefined ? [diffAction(run)] : []), onward],
  ];
  return { body, isError, actions, status: `${machine}:${worktree.path}` };
}
