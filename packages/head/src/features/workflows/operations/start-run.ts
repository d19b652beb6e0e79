import { Mode } from "@farhand/protocol";
import * as z from "zod";
import { audited } from "../../../app/audit.ts";
import { defineOperation, type OperationContext } from "../../../app/operation.ts";
import { UserError } from "../../../lib/errors.ts";
import { closestMatch } from "../../../lib/format.ts";
import { strictest } from "../../../lib/modes.ts";
import { agentsOn, defaultAgent } from "../../../sessions/agents.ts";
import { createSession } from "../../../sessions/create.ts";
import { checkMaxMode, describeIssue, issueIn, projectOfThread, type Thread } from "../../issues/threads.ts";
import { fileNamed, type LibraryFile, listLibrary } from "../../library/library.ts";
import { loadWorkflow, ProjectInput, type RunProject, requireProject } from "../lookups.ts";
import { type RoleAgent, type RunSpec, Runs } from "../repository.ts";
import { leavesOf, type Workflow } from "../workflow.ts";

const StartRunInput = ProjectInput.extend({
  workflow: z.string(),
  /** It may begin with an issue, as `owner/repo#12`. In an issue's thread it may be left out. */
  task: z.string().optional(),
  mode: Mode.optional(),
  /** In dollars. */
  maxCost: z.number().positive().optional(),
  /** The shell command that `check: auto` runs. */
  check: z.string().optional(),
});
export type StartRunInput = z.infer<typeof StartRunInput>;

export interface StartedRun {
  readonly kind: "started";
  readonly runId: string;
  readonly task: string;
  /** These may name the machine. */
  readonly warnings: readonly string[];
  /** The workflow has a step `check: auto`, and no command was found for it. */
  readonly lacksCheck: boolean;
}

/** Checks everything before it creates anything. The run reports to the caller's chat. */
export const startRun = defineOperation({
  name: "workflow.start_run",
  input: StartRunInput,
  async run(context, input): Promise<StartedRun | { kind: "needs_task"; workflow: string }> {
    const { config, actor } = context;
    const issue = issueIn(context, input.task);
    const namesProject = input.machine !== undefined || input.path !== undefined;
    const project: RunProject =
      issue && !namesProject ? await projectOfThread(context, issue) : await requireProject(context, input);
    const { machine, path, parent } = project;
    const file = workflowNamed(await listLibrary("workflows", context.runtime.libraryFolders, project), input.workflow);
    const workflow = await loadWorkflow(file);
    const mode = chooseMode(context, project, issue, input.mode);
    checkOptions(file.name, workflow, mode, input.check);
    const { roleAgents, defaultRoleAgent } = await chooseAgents(context, project, workflow);
    const task = issue ? `Resolve ${issue.id}. ${issue.words}`.trim() : input.task?.trim();
    if (!task) return { kind: "needs_task", workflow: file.name };

    const issueContext = issue && { id: issue.id, briefing: await describeIssue(issue) };
    const { session, worktree, warnings } = await createSession(context, machine, {
      ...defaultRoleAgent,
      path,
      mode,
      issue: issue?.id,
      inWorktree: true,
      isIdle: true,
    });
    if (!worktree) throw new Error("the run has no worktree");
    let command = input.check;
    if (command === undefined && hasAutoCheck(workflow)) {
      // The search is in the worktree, because that lacks the checkout's uncommitted files.
      command = (await machine.call("project.find_check", { path: session.path })).command;
    }
    await saveRun(context, file, {
      id: session.id,
      name: worktree.name,
      title: file.name,
      workflow,
      task,
      machine: machine.name,
      mode,
      roleAgents,
      maxCost: input.maxCost ?? config.workflows.max_cost,
      worktree: { path: worktree.path, origin: worktree.origin, base: worktree.base },
      parent: parent?.id,
      issue: issueContext,
      check: command === undefined ? undefined : { command, isTyped: input.check !== undefined },
      by: { id: actor.id, name: actor.name },
    });
    const lacksCheck = hasAutoCheck(workflow) && command === undefined;
    return { kind: "started", runId: session.id, task, warnings, lacksCheck };
  },
});

function workflowNamed(files: readonly LibraryFile[], typed: string): LibraryFile {
  const file = fileNamed(files, typed);
  if (file) return file;
  const names = files.map(({ name }) => name);
  const closest = closestMatch(typed, names);
  throw new UserError("workflow_not_found", {
    message: `There is no workflow named ${typed}.`,
    next: closest ? `Did you mean ${closest}?` : `The workflows are: ${names.join(", ")}.`,
  });
}

function chooseMode(
  { config }: OperationContext,
  { parent }: RunProject,
  issue: Thread | undefined,
  requested: Mode | undefined,
): Mode {
  if (requested) checkMaxMode(issue, requested);
  const mode = strictest(parent?.mode ?? requested ?? config.default_mode, requested, issue?.tracker.maxMode);
  if (!requested || mode === requested) return mode;
  throw new UserError("bad_arguments", {
    message: `A run cannot have more permissions than its session, which is in mode ${mode}.`,
    next: `Send \`/mode ${requested}\` first.`,
  });
}

function checkOptions(name: string, workflow: Workflow, mode: Mode, check: string | undefined): void {
  const changesThings = leavesOf(workflow.steps).some(
    (step) => step.kind === "check" || (step.kind === "agent" && step.mode !== "plan"),
  );
  if (mode === "plan" && changesThings) {
    throw new UserError("bad_arguments", {
      message: `${name} changes files or runs commands, which mode plan does not allow.`,
      next: "Choose another /mode.",
    });
  }
  if (check !== undefined && !hasAutoCheck(workflow)) {
    throw new UserError("bad_arguments", {
      message: `${name} has no step \`check: auto\` to run that command.`,
      next: "Leave out `--check`.",
    });
  }
}

function hasAutoCheck({ steps }: Workflow): boolean {
  return leavesOf(steps).some((step) => step.kind === "check" && step.command === undefined);
}

/** A role to which the config gives no agent uses the session's agent. */
async function chooseAgents(
  { config }: OperationContext,
  { machine, parent }: RunProject,
  { steps }: Workflow,
): Promise<{ roleAgents: RunSpec["roleAgents"]; defaultRoleAgent: RoleAgent }> {
  const agents = await agentsOn(machine);
  const defaultCli = parent?.cli ?? config.default_cli ?? defaultAgent(agents);
  const defaultModel = parent?.model ?? null;
  const roles = leavesOf(steps).flatMap((step) => ("role" in step ? [step.role] : []));
  const entries = roles.map((role): [string, RoleAgent] => {
    const configured = Object.hasOwn(config.roles, role) ? config.roles[role] : undefined;
    const agent = configured?.agent;
    if (agent && !agents.some(({ name, installed }) => installed && name.toLowerCase() === agent)) {
      throw new UserError("agent_not_installed", {
        message: `The role ${role} uses ${agent}, which is not installed on ${machine.name}.`,
        next: `Install it, or change \`roles.${role}\` in the config.`,
      });
    }
    const cli = agent ?? defaultCli;
    return [role, { cli, model: configured?.model ?? (cli === defaultCli ? defaultModel : null) }];
  });
  return { roleAgents: Object.fromEntries(entries), defaultRoleAgent: { cli: defaultCli, model: defaultModel } };
}

function saveRun(context: OperationContext, file: LibraryFile, spec: RunSpec): Promise<void> {
  const { store, chat, inputId } = context;
  const details = { run: spec.name, file: file.path, mode: spec.mode, check: spec.check?.command };
  return audited(context, "workflow", details, () =>
    store.transaction(async (transaction) => {
      await transaction.get(Runs).add(spec, chat);
      // The input is finished in the same transaction, so that a restart does not offer to start the run again.
      if (inputId !== undefined) await transaction.inbox.finish({ id: inputId, chat });
    }),
  );
}
