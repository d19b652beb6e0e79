import { SEE_ELSEWHERE } from "../../chat/public.ts";
import { failure, lines, paragraph, type Reply } from "../../chat/reply.ts";
import { count, excerpt } from "../../lib/format.ts";
import { publicRequest } from "../../sessions/turns/render-public.ts";
import { DIFF } from "../git/command-refs.ts";
import { planOfRun } from "./advance.ts";
import { pullRequestButton, runButton } from "./command-refs.ts";
import { headline, renderResult, rowOf } from "./render-run.ts";
import type { StepRecord, WorkflowRun } from "./repository.ts";

/** Removes a check's log, and the reason why a step broke. */
export function publicStep(step: StepRecord): StepRecord {
  const error = step.error && { message: "The step could not be run.", next: SEE_ELSEWHERE };
  return { ...step, error, output: step.kind === "check" ? "" : step.output };
}

/** A run as one message for an issue's thread. `question` is the first thing that a person has to answer. */
export function renderPublicRun(run: WorkflowRun, steps: readonly StepRecord[], question: Reply | undefined): Reply {
  const rows = steps.filter(({ kind }) => kind !== "gate").map(rowOf);
  const body = [lines([headline(run), [`“${excerpt(run.task, 100)}”`]]), ...(rows.length > 0 ? [lines(rows)] : [])];
  if (question && !run.outcome) {
    const request = publicRequest(question);
    const actions = request.actions?.filter((row) => row.every(({ command }) => command !== DIFF.name));
    return { ...question, body: [...body, ...request.body], actions, notify: run.by };
  }
  if (run.state !== "ended") return { body, status: run.problem && "⏳ Waiting for the machine", live: true };
  const files = run.changes?.files.length ?? 0;
  const results = [...planOfRun(run, steps).latest.values()];
  const shown = files > 0 ? results.filter(({ kind }) => kind === "check" || kind === "review") : results.slice(-1);
  const resume = run.outcome === "cancelled" ? [runButton("Resume", "resume", run)] : [];
  return {
    body: [
      ...body,
      ...shown.filter(({ kind }) => kind !== "gate").flatMap((step) => renderResult(step, { isTitled: false })),
      ...(run.changes
        ? [paragraph(`${count(files, "file")} changed.`)]
        : failure({ message: "The worktree could not be read." }).body),
    ],
    actions: run.disposition ? [] : [[...(files > 0 ? [pullRequestButton(run)] : []), ...resume]],
    notify: run.by,
  };
}
