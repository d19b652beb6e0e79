import * as z from "zod";
import type { OperationContext } from "../../app/operation.ts";
import { locate } from "../../chat/platform.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { UserError } from "../../lib/errors.ts";
import { requireSession } from "../../sessions/lookups.ts";
import { projectFolder } from "../../sessions/project-folder.ts";
import type { LibraryFile, Project } from "../library/library.ts";
import { parseWorkflow } from "./parse.ts";
import { Runs, type WorkflowRun } from "./repository.ts";
import type { Workflow } from "./workflow.ts";

const MAX_FINDINGS = 10;

export const RunInput = z.object({ runId: z.string() });

/** `path` is a folder as a person types it. Without both fields, it means the folder of the chat's session. */
export const ProjectInput = z.object({ machine: z.string().optional(), path: z.string().optional() });

export interface RunProject extends Project {
  /** The session whose folder it is. */
  readonly parent?: Session;
}

/** An issue's thread sees only its own runs, because strangers can read it. */
export function maySeeRun({ machines, platforms, actor, chat }: OperationContext, run: WorkflowRun): boolean {
  const isPublic = locate(platforms, chat)?.adapter.limits.isPublic;
  return machines.mayUse(run.machine, actor) && (!isPublic || run.chat === chat);
}

export async function requireRun(context: OperationContext, runId: string): Promise<WorkflowRun> {
  const run = await context.store.get(Runs).byId(runId);
  if (run && maySeeRun(context, run)) return run;
  throw new UserError("run_not_found", { message: "There is no such run.", next: "/workflow lists the runs." });
}

export async function requireProject(
  context: OperationContext,
  input: z.infer<typeof ProjectInput>,
): Promise<RunProject> {
  if (input.machine === undefined && input.path === undefined) {
    const { session, machine } = await requireSession(context);
    return { machine, path: session.path, parent: session };
  }
  if (input.machine === undefined || input.path === undefined) {
    throw new UserError("bad_arguments", {
      message: "--machine and --path must be used together.",
      next: "Give both, or leave both out to use this session's folder.",
    });
  }
  const machine = context.machines.get(input.machine, context.actor);
  return { machine, path: await projectFolder(context, machine, input.path) };
}

export async function loadWorkflow(file: LibraryFile): Promise<Workflow> {
  const { workflow, findings } = parseWorkflow(await file.read());
  if (findings.length === 0) return workflow;
  const listed = findings.slice(0, MAX_FINDINGS).map(({ line, key, message }) => {
    const field = key ? `${key.split(".").at(-1)}: ` : "";
    return `Line ${line}: ${field}${message}`;
  });
  throw new UserError("workflow_invalid", { message: `${file.path} cannot be run.`, next: listed.join("\n") });
}
