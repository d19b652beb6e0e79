import { randomUUID } from "node:crypto";
import { text as readAll } from "node:stream/consumers";
import { failure, say } from "../chat/reply.ts";
import { renderMerge, renderRemoval } from "../features/git/render-worktree.ts";
import { chooseRun, readStartOptions } from "../features/workflows/arguments.ts";
import type { RunVerb, WorkflowArg } from "../features/workflows/command-refs.ts";
import type { answerOpenGate } from "../features/workflows/operations/gates.ts";
import type { cancelRun, discardRun, mergeRun, resumeRun } from "../features/workflows/operations/lifecycle.ts";
import type {
  getRunStatus,
  ListedRun,
  listRuns,
  listWorkflows,
  RunStatus,
} from "../features/workflows/operations/queries.ts";
import type { startRun } from "../features/workflows/operations/start-run.ts";
import {
  renderCancelled,
  renderDecision,
  renderLateAnswer,
  renderMergeQuestion,
  renderOverview,
  renderResumed,
  renderRunStatus,
  renderStartWarnings,
} from "../features/workflows/render-replies.ts";
import type { Decision } from "../features/workflows/repository.ts";
import { UserError } from "../lib/errors.ts";
import type { ArgsOf } from "../lib/invocation.ts";
import type { TerminalInput } from "../platforms/terminal/wire.ts";
import { HeadClient } from "./head-client.ts";
import { WorkflowTerminal } from "./workflow-terminal.ts";

const EXIT_CODES = { done: 0, failed: 1, waiting: 3, interrupted: 130 };

export interface WorkflowRequest {
  readonly subcommand: "run" | "list" | RunVerb;
  /** As for `/workflow`. For `run`, `action` is the workflow's name. */
  readonly args: ArgsOf<WorkflowArg>;
  readonly configFile: string | undefined;
  /** Confirms a merge or a removal that would ask first. */
  readonly yes: boolean;
}

/** Carries out one `farhand workflow` command, and returns its exit code. */
export async function runWorkflowCommand(request: WorkflowRequest): Promise<number> {
  const text = request.args.text === "-" ? await readAll(process.stdin) : request.args.text;
  if (text?.trim() === "") {
    throw new UserError("bad_arguments", { message: "The task is empty.", next: "Say what the agent should do." });
  }
  const terminal = new WorkflowTerminal();
  const head = new HeadClient({
    configFile: request.configFile,
    chat: `workflow-${randomUUID()}`,
    colour: terminal.canAsk,
    onMessage: (message) => terminal.printMessage(message),
  });
  const leave = (): void => {
    console.error(
      "\nStopped following. The run continues while a head is running. `farhand workflow resume NAME` follows it again.",
    );
    void head.close({ hurry: true }).finally(() => process.exit(EXIT_CODES.interrupted));
  };
  process.once("SIGINT", leave).once("SIGTERM", leave);
  await head.open();
  try {
    return await new WorkflowClient(head, terminal, request.yes).run(request.subcommand, { ...request.args, text });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    terminal.print(failure(error));
    return EXIT_CODES.failed;
  } finally {
    await head.close();
  }
}

/** Each method calls operations, prints their results, and returns the exit code. */
class WorkflowClient {
  constructor(
    private readonly head: HeadClient,
    private readonly terminal: WorkflowTerminal,
    private readonly yes: boolean,
  ) {}

  async run(subcommand: WorkflowRequest["subcommand"], args: WorkflowRequest["args"]): Promise<number> {
    if (subcommand === "run") return this.start(args);
    const runs = await this.head.query<typeof listRuns>("workflow.list_runs", {});
    if (subcommand === "list") return this.list(runs, args);
    const chosen = chooseRun(runs, { verb: subcommand, text: args.text });
    if ("candidates" in chosen) throw new UserError("run_not_found", { message: "Give the name of a run." });
    const { run, note } = chosen;
    switch (subcommand) {
      case "show":
        return this.show(run);
      case "approve":
      case "reject":
      case "revise":
        return this.answerGate(run, subcommand, note);
      case "resume":
        return this.resume(run);
      case "cancel":
        return this.cancel(run);
      case "merge":
        return this.merge(run);
      case "discard":
        return this.discard(run);
    }
  }

  private async start(args: WorkflowRequest["args"]): Promise<number> {
    const input = readStartOptions(args.action ?? "", args);
    const result = await this.head.call<typeof startRun>("workflow.start_run", input);
    if (result.kind === "needs_task") throw new Error("the task was checked before the call");
    const warnings = renderStartWarnings(result);
    if (warnings) this.terminal.print(warnings);
    return this.follow(result.runId);
  }

  private async list(runs: readonly ListedRun[], { machine, path }: WorkflowRequest["args"]): Promise<number> {
    const workflows = await this.head.query<typeof listWorkflows>("workflow.list", { machine, path });
    this.terminal.print(renderOverview(runs, workflows));
    return workflows.problems.length > 0 ? EXIT_CODES.failed : EXIT_CODES.done;
  }

  private async show(run: ListedRun): Promise<number> {
    const status = await this.statusOf(run.id);
    for (const reply of renderRunStatus(status).values()) this.terminal.print(reply);
    return reportStatus(status);
  }

  private async answerGate(run: ListedRun, decision: Decision, note: string | undefined): Promise<number> {
    const input = { runId: run.id, decision, note };
    const { result, reportsHere } = await this.head.call<typeof answerOpenGate>("workflow.answer_open_gate", input);
    const replies = {
      done: renderDecision(run, decision),
      too_late: renderLateAnswer(note),
      needs_note: say("The note is empty. Say what should change."),
    };
    this.terminal.print(replies[result]);
    if (result === "needs_note" && !reportsHere) return EXIT_CODES.waiting;
    return reportsHere ? this.follow(run.id) : EXIT_CODES.done;
  }

  private async resume(run: ListedRun): Promise<number> {
    await this.head.call<typeof resumeRun>("workflow.resume_run", { runId: run.id });
    this.terminal.print(renderResumed(run));
    return this.follow(run.id);
  }

  private async cancel(run: ListedRun): Promise<number> {
    const result = await this.head.call<typeof cancelRun>("workflow.cancel_run", { runId: run.id });
    this.terminal.print(renderCancelled(run, result));
    return result.reportsHere ? this.follow(run.id) : EXIT_CODES.done;
  }

  private async merge(run: ListedRun, confirmed = false): Promise<number> {
    const result = await this.head.call<typeof mergeRun>("workflow.merge_run", { runId: run.id, confirmed });
    if (result.kind === "merged") {
      this.terminal.print(renderMerge(result.merge));
      return EXIT_CODES.done;
    }
    this.terminal.print(renderMergeQuestion(result.run));
    const isConfirmed = this.yes || (await this.terminal.confirm("Merge anyway"));
    return isConfirmed ? this.merge(run, true) : reportUnconfirmed();
  }

  private async discard(run: ListedRun, token?: string): Promise<number> {
    const result = await this.head.call<typeof discardRun>("workflow.discard_run", { runId: run.id, token });
    const { reply, file } = renderRemoval(result);
    if (file) await this.terminal.saveFile(file);
    this.terminal.print(reply);
    if (result.kind === "removed") return EXIT_CODES.done;
    // `--yes` counts once. A second question means that something is still changing the worktree.
    const isConfirmed = (this.yes && token === undefined) || (await this.terminal.confirm(`Remove ${run.name}`));
    return isConfirmed ? this.discard(run, result.losses.token) : reportUnconfirmed();
  }

  /** Shows the run's messages until it ends or needs a person. In a terminal, that person's answers go to its chat. */
  private async follow(runId: string): Promise<number> {
    let answer: TerminalInput | undefined;
    for (;;) {
      await this.head.sendAndWait(answer);
      const status = await this.statusOf(runId);
      answer = status.needsAnswer ? await this.terminal.readAnswer() : undefined;
      // Someone may have answered from another chat since this chat fell silent.
      const isWorking = !status.needsAnswer && status.run.state !== "ended" && status.reportsHere;
      if (!answer && !isWorking) return reportStatus(status);
    }
  }

  private statusOf(runId: string): Promise<RunStatus> {
    return this.head.query<typeof getRunStatus>("workflow.run_status", { runId });
  }
}

function reportStatus({ run, needsAnswer }: RunStatus): number {
  if (needsAnswer) {
    console.error(
      "The run is waiting for you. Answer with `farhand workflow approve|revise|reject NAME`, or with `farhand workflow resume NAME` in a terminal.",
    );
    return EXIT_CODES.waiting;
  }
  const hasFailed = run.state === "ended" && run.outcome === "failed" && !run.disposition;
  return hasFailed ? EXIT_CODES.failed : EXIT_CODES.done;
}

function reportUnconfirmed(): number {
  console.error("Nothing was changed. Add `--yes` to confirm.");
  return EXIT_CODES.waiting;
}
