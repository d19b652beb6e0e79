import * as z from "zod";
import { defineOperation, type OperationContext } from "../../../app/operation.ts";
import type { ErrorCode } from "../../../lib/error-codes.ts";
import { UserError } from "../../../lib/errors.ts";
import { sessionInChat } from "../../../sessions/lookups.ts";
import { type LibraryFile, listLibrary } from "../../library/library.ts";
import { loadWorkflow, maySeeRun, ProjectInput, RunInput, requireProject, requireRun } from "../lookups.ts";
import { isUnfinished, Runs, type StepRecord, type WorkflowRun } from "../repository.ts";
import { needsAnswer, readStepCosts, readStepDetails, type StepCosts, type StepDetails } from "../run-details.ts";

export type ListedRun = Pick<
  WorkflowRun,
  "id" | "name" | "title" | "task" | "chat" | "state" | "outcome" | "disposition"
>;

export interface RunStatus {
  readonly run: WorkflowRun;
  readonly steps: readonly StepRecord[];
  /** The steps that are open or broken. */
  readonly unfinished: readonly StepDetails[];
  readonly costs: StepCosts;
  /** A gate, a broken step or an agent's request waits for a person. */
  readonly needsAnswer: boolean;
  /** The run reports to the caller's chat. */
  readonly reportsHere: boolean;
}

export interface WorkflowList {
  readonly workflows: { name: string; description: string; isFromProject: boolean }[];
  /** Why a workflow, or the project's whole folder, could not be read. */
  readonly problems: { code: ErrorCode; message: string; next?: string }[];
}

/** The newest first. */
export const listRuns = defineOperation({
  name: "workflow.list_runs",
  input: z.object({}),
  async run(context): Promise<ListedRun[]> {
    const runs = (await context.store.get(Runs).all()).filter((run) => maySeeRun(context, run));
    return runs.toReversed().map(({ id, name, title, task, chat, state, outcome, disposition }) => {
      return { id, name, title, task, chat, state, outcome, disposition };
    });
  },
});

export const getRunStatus = defineOperation({
  name: "workflow.run_status",
  input: RunInput,
  async run(context, { runId }): Promise<RunStatus> {
    const { store } = context;
    const run = await requireRun(context, runId);
    const steps = await store.get(Runs).steps(runId);
    const unfinished: StepDetails[] = [];
    for (const step of steps.filter(isUnfinished)) unfinished.push(await readStepDetails(store, step));
    const costs = await readStepCosts(store, steps);
    return {
      run,
      steps,
      unfinished,
      costs,
      needsAnswer: unfinished.some(needsAnswer),
      reportsHere: run.chat === context.chat,
    };
  },
});

/** Reads no file, so it is quick enough for completion. */
export const listWorkflowNames = defineOperation({
  name: "workflow.list_names",
  input: ProjectInput,
  run: async (context, input) => (await workflowFiles(context, input)).map(({ name }) => name),
});

/** Reads and checks every workflow. */
export const listWorkflows = defineOperation({
  name: "workflow.list",
  input: ProjectInput,
  async run(context, input): Promise<WorkflowList> {
    const list: WorkflowList = { workflows: [], problems: [] };
    const addProblem = (error: unknown): undefined => {
      if (!(error instanceof UserError)) throw error;
      list.problems.push({ code: error.code, message: error.message, next: error.next });
    };
    const files = await workflowFiles(context, input).catch(addProblem);
    for (const file of files ?? []) {
      const workflow = await loadWorkflow(file).catch(addProblem);
      if (!workflow) continue;
      list.workflows.push({ name: file.name, description: workflow.description, isFromProject: file.isFromProject });
    }
    return list;
  },
});

async function workflowFiles(context: OperationContext, input: z.infer<typeof ProjectInput>): Promise<LibraryFile[]> {
  const hasProject = input.path !== undefined || (await sessionInChat(context)) !== undefined;
  const project = hasProject ? await requireProject(context, input) : undefined;
  return listLibrary("workflows", context.runtime.libraryFolders, project);
}
