import { describeJobState, hasEnded, LIMITS } from "@farhand/protocol";
import type { Services } from "../../app/services.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { isWithin } from "../../lib/clock.ts";
import { duration } from "../../lib/format.ts";
import { strictest } from "../../lib/modes.ts";
import { isFinal, Refusal } from "../../machines/daemon-client.ts";
import type { Machine } from "../../machines/machines.ts";
import { createManagedSession } from "../../sessions/create.ts";
import { markDestroyed } from "../../sessions/destroy.ts";
import { textOfItems } from "../../sessions/turns/view.ts";
import { Jobs } from "../jobs/repository.ts";
import { modeOf, planOfRun } from "./advance.ts";
import { ASK_FOR_VERDICT, isAskForVerdict, promptFor } from "./prompts.ts";
import type { StepRecord, WorkflowRun } from "./repository.ts";
import { Runs } from "./repository.ts";
import { answerIn, hasSubmittedPlan, type StepTurn, turnsOf } from "./step-turns.ts";
import { readVerdict } from "./verdict.ts";
import { leavesOf } from "./workflow.ts";

const LOG_LINES = 200;
const MAX_OUTPUT = 60_000;
const MAX_LOG = 20_000;
const BACKGROUND_POLL_MS = 5000;
const BACKGROUND_TIMEOUT_MS = 15 * 60_000;

export interface StepContext extends Services {
  readonly machine: Machine;
  readonly run: WorkflowRun;
  /** The run's own session, in its worktree. */
  readonly runSession: Session;
}

/** Starts an open step, or stores its result if it has one. It is idempotent, and may return a delay until the next call. */
export async function reconcileStep(context: StepContext, step: StepRecord): Promise<number | undefined> {
  const { store } = context;
  try {
    if (step.kind === "check") {
      await reconcileCheck(context, step);
      return await enforceCheckTimeout(context, step);
    }
    if (!(await store.sessions.byId(step.id))) await startAgent(context, step);
    else if (await isWaitingForBackgroundWork(context, step)) return BACKGROUND_POLL_MS;
    else await followAgent(context, step);
  } catch (error) {
    if (!isFinal(error)) throw error;
    await store.get(Runs).closeStep(step, { state: "broken", error: { message: error.message, next: error.next } });
  }
  return undefined;
}

/** The agent continues when its background work ends. The wait is limited, because a server that it started never ends. */
async function isWaitingForBackgroundWork({ store, machine }: StepContext, step: StepRecord): Promise<boolean> {
  const last = (await turnsOf(store, step)).at(-1)?.view.outcome;
  if (last?.type !== "result" || !isWithin(BACKGROUND_TIMEOUT_MS, last.receivedAt)) return false;
  const { sessions } = await machine.call("session.list", {});
  return sessions.some(({ sessionId, hasBackgroundWork }) => sessionId === step.id && hasBackgroundWork);
}

/** A check that hangs counts as a failure for the builder to fix. Time in a queue does not count. */
async function enforceCheckTimeout(
  { store, machine, run }: StepContext,
  step: StepRecord,
): Promise<number | undefined> {
  const declared = leavesOf(run.workflow.steps).find(({ id }) => id === step.step);
  if (declared?.kind !== "check" || (await store.get(Runs).step(step.id))?.state !== "open") return undefined;
  const { timeoutMs } = declared;
  const ageMs = Date.now() - step.startedAt;
  // A negative age means that the clock was set back, and then only the machine knows.
  if (ageMs >= 0 && ageMs < timeoutMs) return timeoutMs - ageMs;
  const { elapsedMs = 0, tail } =
    (await machine.call("job.list", {})).jobs.find(({ jobId }) => jobId === step.id) ?? {};
  if (elapsedMs < timeoutMs) return timeoutMs - elapsedMs;
  await machine.call("job.kill", { jobId: step.id });
  await store.get(Runs).closeStep(step, {
    state: "done",
    passed: false,
    output: tail,
    ending: `was stopped after ${duration(timeoutMs)}`,
  });
  return undefined;
}

/** Ends the session or the job of a step that is no longer open. */
export async function cleanUpStep(services: Services, machine: Machine | undefined, step: StepRecord): Promise<void> {
  const { store } = services;
  const ignore = (error: unknown): void => {
    if (!isFinal(error)) throw error;
  };
  const session = await store.sessions.byId(step.id);
  // An open step may have started on the machine without a record in the store.
  const mayBeRunning = step.state === "open";
  if (step.kind === "check" && mayBeRunning) await machine?.call("job.kill", { jobId: step.id }).catch(ignore);
  if (step.cli === undefined || (session ? session.destroyed : !mayBeRunning)) return;
  for (const { jobId } of mayBeRunning ? await store.get(Jobs).unfinished(step.id) : []) {
    await machine?.call("job.kill", { jobId }).catch(ignore);
  }
  await machine?.call("session.destroy", { sessionId: step.id }).catch(ignore);
  if (session) await markDestroyed(services, step.id);
}

/** A step that writes files or runs commands cannot work in mode plan. */
async function refuseInPlanMode({ store, run }: StepContext): Promise<void> {
  if ((await modeOf(store, run)) !== "plan") return;
  const message = "The session that started this run is now in mode plan, which does not allow changes.";
  throw new Refusal("mode", { message, next: "Choose another /mode there, and try again." });
}

async function startAgent(context: StepContext, step: StepRecord): Promise<void> {
  const { store, machine, run, runSession } = context;
  const declared = leavesOf(run.workflow.steps).find(({ id }) => id === step.step);
  if (!declared || !("role" in declared)) throw new Error(`${step.step} is not an agent's step`);
  if (declared.mode !== "plan") await refuseInPlanMode(context);
  const { settings } = machine;
  const { path } = runSession;
  const diff = step.kind === "review" ? await machine.call("git.diff", { path, settings }) : undefined;
  const text = promptFor(run, declared, planOfRun(run, await store.get(Runs).steps(run.id)), diff);
  if (Buffer.byteLength(text) > LIMITS.promptBytes) {
    throw new Refusal("prompt_too_large", {
      message: "The step's prompt is larger than 1 MiB, including the output of earlier steps.",
      next: "Cancel the run, and split the task.",
    });
  }
  const { cli = runSession.cli, model = null } = run.roleAgents[declared.role] ?? {};
  const mode = step.mode ?? "plan";
  const spec = { id: step.id, name: `${run.name}/${step.key}`, chat: run.chat, path, cli, mode, model };
  await createManagedSession(context, machine, spec, { text, author: run.by });
}

async function followAgent(context: StepContext, step: StepRecord): Promise<void> {
  const { store, machine, run } = context;
  const session = await store.sessions.byId(step.id);
  const turns = await turnsOf(store, step);
  const last = turns.at(-1);
  if (!session || !last) return;
  if (turns.some(({ turn }) => turn.state !== "ended")) {
    const mode = strictest(session.mode, await modeOf(store, run));
    if (mode !== session.mode) {
      await machine.call("session.set_mode", { sessionId: step.id, mode });
      await store.sessions.setMode(step.id, mode);
    }
    if (hasSubmittedPlan(step, last.view) && session.stop_through === null) {
      await store.sessions.requestStop(step.id, last.turn.id);
    }
    return;
  }
  // While a stop is pending, it would also stop the next message.
  if (session.stop_through !== null || (await willContinue(context, step))) return;
  const { outcome } = last.view;
  if (outcome?.type === "error") throw new Refusal("agent_failed", outcome);
  if (outcome?.type !== "result" && !hasSubmittedPlan(step, last.view)) {
    throw new Refusal("interrupted", { message: "The agent was stopped." });
  }
  const output = turns
    .map(({ view }) => answerIn(step, view))
    .join("\n\n")
    .slice(0, MAX_OUTPUT);
  if (step.kind !== "review") return store.get(Runs).closeStep(step, { state: "done", passed: true, output });
  const verdict = readVerdict(fullAnswer(step, last));
  if (verdict) {
    return store.get(Runs).closeStep(step, { state: "done", passed: verdict.verdict !== "fail", output, verdict });
  }
  if (turns.some(({ turn }) => isAskForVerdict(turn.prompt))) {
    throw new Refusal("no_verdict", {
      message: "The reviewer was asked twice, but did not give a readable verdict.",
    });
  }
  await store.transaction((records) => records.turns.addPrompt(session, { text: ASK_FOR_VERDICT }, run.by));
}

function fullAnswer(step: StepRecord, { view }: StepTurn): string {
  return `${textOfItems(view.items)}\n${answerIn(step, view)}`;
}

/** An agent that has started a job and asked to be woken has not finished. */
async function willContinue({ store, machine }: StepContext, { id }: StepRecord): Promise<boolean> {
  if ((await store.get(Jobs).unfinished(id)).some(({ wakeUp }) => wakeUp === "yes")) return true;
  const { sessions } = await machine.call("session.list", {});
  return sessions.some(({ sessionId, status }) => sessionId === id && status === "busy");
}

async function reconcileCheck(context: StepContext, step: StepRecord): Promise<void> {
  const { store, machine, run, runSession } = context;
  const { settings } = machine;
  const job = await store.get(Jobs).byId(step.id);
  if (!job) {
    await refuseInPlanMode(context);
    const declared = leavesOf(run.workflow.steps).find(({ id }) => id === step.step);
    const gpus = declared?.kind === "check" ? declared.gpus : undefined;
    // Without `set -e`, only the exit code of the last line would count.
    const command = step.command?.includes("\n") ? `set -e\n${step.command}` : (step.command ?? "");
    const request = { command, name: step.step, gpus, startedBy: run.by };
    const started = await machine.call("job.start", { ...request, sessionId: runSession.id, jobId: step.id, settings });
    return store.transaction((records) => records.get(Jobs).add(runSession, started.job));
  }
  if (!hasEnded(job)) return;
  const ending = describeJobState(job);
  // A lost or killed job says nothing about the work, so the builder has nothing to fix.
  if (job.state === "lost" || job.state === "killed" || (job.state === "failed" && job.exitCode === undefined)) {
    throw new Refusal("job_lost", { message: `The check on ${machine.name} ${ending}.` });
  }
  const { tail } = await machine.call("job.log", { jobId: step.id, lines: LOG_LINES });
  const { tree } = await machine.call("git.diff", { path: runSession.path, settings });
  await store.get(Runs).closeStep(step, {
    state: "done",
    passed: job.state === "done",
    output: tail.slice(-MAX_LOG),
    ending,
    tree,
  });
}
