import { audited } from "../../app/audit.ts";
import type { Context } from "../../app/legacy.ts";
import { forShell } from "../../app/parse-command.ts";
import { advice, type Reply } from "../../chat/reply.ts";
import * as values from "../../config/values.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { closestMatch } from "../../lib/format.ts";
import type { Args } from "../../lib/invocation.ts";
import { strictest } from "../../lib/modes.ts";
import { agentsOn, defaultAgent } from "../../sessions/agents.ts";
import { askForText } from "../../sessions/commands/awaiting.ts";
import { createSession } from "../../sessions/create.ts";
import { requireSession } from "../../sessions/lookups.ts";
import { readMode } from "../../sessions/modes.ts";
import { projectFolder } from "../../sessions/project-folder.ts";
import { briefingOn, issueIn, projectOfThread, requireWithinCap } from "../issues/threads.ts";
import { fileNamed, type LibraryFile, listLibrary, type Project } from "../library/library.ts";
import { parseWorkflow } from "./parse.ts";
import type { RunOrder } from "./repository.ts";
import { Runs } from "./repository.ts";
import { leavesOf, type Workflow } from "./workflow.ts";

const MAX_FINDINGS = 10;

/** The folder that the arguments name, or else the session's. */
export async function projectOf(context: Context, args: Args): Promise<Project & { parent?: Session }> {
  if (args.machine === undefined && args.path === undefined) {
    const { session, machine } = await requireSession(context);
    return { machine, path: session.path, parent: session };
  }
  if (args.machine === undefined || args.path === undefined) {
    throw new UserError("bad_arguments", {
      message: "--machine and --path go together.",
      next: "Give both, or neither for this session's folder.",
    });
  }
  const machine = context.machines.get(args.machine, context.sender);
  return { machine, path: await projectFolder(context, machine, args.path) };
}

export async function loadWorkflow(file: LibraryFile): Promise<Workflow> {
  const { workflow, findings } = parseWorkflow(await file.read());
  if (findings.length === 0) return workflow;
  const listed = findings
    .slice(0, MAX_FINDINGS)
    .map(({ line, key, message }) => `Line ${line}: ${key ? `${key.split(".").at(-1)}: ` : ""}${message}`);
  throw new UserError("workflow_invalid", { message: `${file.path} cannot be run.`, next: listed.join("\n") });
}

/** Everything that could be wrong with it is found before anything is made. */
export async function beginRun(context: Context, args: Args): Promise<Reply | undefined> {
  const { store, config, sender, chat } = context;
  const issue = issueIn(context, args.text);
  const isPlaced = args.machine !== undefined || args.path !== undefined;
  const project: Project & { parent?: Session } = await (issue && !isPlaced
    ? projectOfThread(context, issue)
    : projectOf(context, args));
  const { machine, path, parent } = project;
  const files = await listLibrary("workflows", context.runtime.libraryFolders, project);
  const file = fileNamed(files, args.action ?? "");
  if (!file) {
    const meant = closestMatch(
      args.action ?? "",
      files.map(({ name }) => name),
    );
    const next = meant ? `Did you mean ${meant}?` : `There are: ${files.map(({ name }) => name).join(", ")}.`;
    throw new UserError("workflow_not_found", { message: `There is no workflow named ${args.action}.`, next });
  }
  const workflow = await loadWorkflow(file);
  const leaves = leavesOf(workflow.steps);
  const asked = args.mode === undefined ? undefined : readMode(args.mode);
  if (asked) requireWithinCap(issue, asked);
  const mode = strictest(parent?.mode ?? asked ?? config.default_mode, asked, issue?.tracker.maxMode);
  if (asked && mode !== asked) {
    throw new UserError("bad_arguments", {
      message: `A run gets no more than its session, whose mode is ${mode}.`,
      next: `Send \`/mode ${asked}\` first.`,
    });
  }
  if (
    mode === "plan" &&
    leaves.some((step) => step.kind === "check" || (step.kind === "agent" && step.mode !== "plan"))
  ) {
    throw new UserError("bad_arguments", {
      message: `${file.name} changes files or runs commands, and mode plan does neither.`,
      next: "Choose another /mode.",
    });
  }
  const maxCost = args["max-cost"] === undefined ? config.workflows.max_cost : readCost(args["max-cost"]);
  const takesCheck = leaves.some((step) => step.kind === "check" && step.command === undefined);
  if (args.check !== undefined && !takesCheck) {
    throw new UserError("bad_arguments", {
      message: `${file.name} has no step \`check: auto\` to run that command.`,
      next: "Leave out `--check`.",
    });
  }
  const { roleAgents, usual } = await chooseAgents(context, project, workflow);
  const task = issue ? `Resolve ${issue.id}. ${issue.words}`.trim() : args.text?.trim();
  if (!task) {
    return askForText(context, { command: "workflow", args }, `What is the task for ${file.name}?`, {
      isFleeting: true,
    });
  }

  const about = issue && { id: issue.id, briefing: await briefingOn(issue) };
  const { session, worktree, warnings } = await createSession(context, machine, {
    path,
    mode,
    ...usual,
    issue: issue?.id,
    inWorktree: true,
    isIdle: true,
  });
  if (!worktree) throw new Error("the run has no worktree");
  // Looked for in the worktree, which lacks what is not committed.
  const command = !takesCheck
    ? undefined
    : args.check === undefined
      ? (await machine.call("project.find_check", { path: session.path })).command
      : forShell(args.check);
  const order: RunOrder = {
    id: session.id,
    name: worktree.name,
    title: file.name,
    workflow,
    task,
    machine: machine.name,
    mode,
    roleAgents,
    maxCost,
    worktree: { path: worktree.path, origin: worktree.origin, base: worktree.base },
    parent: parent?.id,
    issue: about,
    check: command === undefined ? undefined : { command, isTyped: args.check !== undefined },
    by: { id: sender.id, name: sender.name },
  };
  await audited(context, "workflow", { run: order.name, file: file.path, mode, check: command }, () =>
    store.transaction(async (records) => {
      const runs = records.get(Runs);
      const { inbox } = records;
      await runs.add(order, chat);
      // Finished along with it, so that a restart does not offer to begin it again.
      await inbox.finish({ id: context.inputId, chat });
    }),
  );
  const noCheck =
    'No tests were found, so this run cannot pass. Next time give `--check "COMMAND"`, or commit a `.farhand/check`.';
  const late = /\s(?:--|—)(check|max-cost|mode)\s+\S+$|\s(?:--|—)(check)\s+["“'].*["”']$/.exec(task);
  const lateNote = late
    ? [`Options go before the task, so \`--${late[1] ?? late[2]}\` has been taken for part of it.`]
    : [];
  const notes = [
    ...(context.adapter.limits.isPublic ? [] : warnings),
    ...lateNote,
    ...(takesCheck && command === undefined ? [noCheck] : []),
  ];
  return notes.length > 0 ? { body: notes.map((words) => advice(`⚠️ ${words}`)) } : undefined;
}

function readCost(typed: string): number {
  const cost = values.money.safeParse(typed).data;
  if (cost !== undefined) return cost;
  throw new UserError("bad_arguments", {
    message: "--max-cost takes dollars.",
    next: "For example: `--max-cost 2.50`",
  });
}

/** A role that the config does not give an agent is played by the session's. */
async function chooseAgents(
  { config }: Context,
  { machine, parent }: Project & { parent?: Session },
  { steps }: Workflow,
): Promise<{ roleAgents: RunOrder["roleAgents"]; usual: RunOrder["roleAgents"][string] }> {
  const agents = await agentsOn(machine);
  const usual = { cli: parent?.cli ?? config.default_cli ?? defaultAgent(agents), model: parent?.model ?? null };
  const roles = leavesOf(steps).flatMap((step) => ("role" in step ? [step.role] : []));
  const roleAgents = roles.map((role) => {
    const { agent, model } = (Object.hasOwn(config.roles, role) && config.roles[role]) || {};
    if (agent && !agents.some(({ name, installed }) => installed && name.toLowerCase() === agent)) {
      const message = `The role ${role} is played by ${agent}, which is not installed on ${machine.name}.`;
      throw new UserError("agent_not_installed", {
        message,
        next: `Install it, or change \`roles.${role}\` in the config.`,
      });
    }
    const cli = agent ?? usual.cli;
    return [role, { cli, model: model ?? (cli === usual.cli ? usual.model : null) }] as const;
  });
  return { roleAgents: Object.fromEntries(roleAgents), usual };
}
