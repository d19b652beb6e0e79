import { type Command, type CommandContext, defineCommand } from "../../../app/command.ts";
import { parseArgs } from "../../../app/parse-command.ts";
import type { Reply } from "../../../chat/reply.ts";
import { UserError } from "../../../lib/errors.ts";
import type { ArgsOf } from "../../../lib/invocation.ts";
import { askForText } from "../../../sessions/commands/awaiting.ts";
import { machineChoices } from "../../../sessions/commands/choices.ts";
import { modeChoices } from "../../../sessions/modes.ts";
import { replyToRemoval } from "../../git/commands/worktree.ts";
import { renderMerge } from "../../git/render-worktree.ts";
import { type ChosenRun, chooseRun, readStartOptions } from "../arguments.ts";
import { RUN_VERBS, type RunVerb, WORKFLOW, type WorkflowArg } from "../command-refs.ts";
import { answerOpenGate } from "../operations/gates.ts";
import { cancelRun, discardRun, mergeRun, resumeRun } from "../operations/lifecycle.ts";
import { getRunStatus, listRuns, listWorkflowNames, listWorkflows } from "../operations/queries.ts";
import { startRun } from "../operations/start-run.ts";
import {
  renderCancelled,
  renderDecision,
  renderLateAnswer,
  renderMergeQuestion,
  renderOverview,
  renderResumed,
  renderRunPicker,
  renderRunStatus,
  renderStartWarnings,
} from "../render-replies.ts";
import { askForRevisionNote } from "./decide.ts";

type WorkflowArgs = ArgsOf<WorkflowArg>;

const LIST_ACTIONS = ["list", "ls", "run"];
/** These would show or change more than the thread's own issue. */
const PRIVATE_ACTIONS = ["list", "ls", "show", "merge", "discard"];

export const workflow: Command = defineCommand(WORKFLOW, {
  aliases: ["workflows"],
  group: "Git",
  summary: "Run a whole task in checked steps",
  isPublic: true,
  details:
    "`/workflow` lists workflows and runs. `/workflow build TASK` starts a run in a worktree of this session's repository. TASK can be an issue: `owner/repo#12`. Before the task, `--check \"make test\"` says what must pass, and `--max-cost 5` pauses the run at $5.\nACTION can also be show, approve, reject, revise, resume, cancel, merge or discard, followed by a run's name.",
  args: [
    {
      name: "action",
      async choices({ call }, { machine, path }) {
        const names = await call(listWorkflowNames, { machine, path });
        return [...names, "list", ...RUN_VERBS].map((value) => ({ value }));
      },
    },
    { name: "text", verbatim: true },
  ],
  flags: [
    { name: "check" },
    { name: "max-cost" },
    { name: "mode", choices: () => modeChoices() },
    { name: "machine", choices: machineChoices },
    { name: "path" },
  ],
  run: dispatch,
});

async function dispatch(context: CommandContext, args: WorkflowArgs): Promise<Reply | undefined> {
  const { call, chat } = context;
  const action = (args.action ?? "list").toLowerCase().replace(/[.:,]$/, "");
  if (context.limits.isPublic) checkAllowedInThread(action, args);
  if (args.isName !== undefined) return start(context, args);
  if (action === "run" && args.text) {
    return dispatch(context, { ...args, text: undefined, ...parseArgs(workflow, args.text), isName: "yes" });
  }
  if (LIST_ACTIONS.includes(action)) {
    const runs = await call(listRuns, {});
    return renderOverview(runs, await call(listWorkflows, { machine: args.machine, path: args.path }), args);
  }
  const verb = RUN_VERBS.find((each) => each === action);
  if (!verb) return start(context, { ...args, action });
  const chosen = chooseRun(await call(listRuns, {}), { verb, text: args.text, chat });
  return "candidates" in chosen ? renderRunPicker(verb, chosen.candidates) : actOnRun(context, verb, chosen);
}

function checkAllowedInThread(action: string, { machine, path, text }: WorkflowArgs): void {
  const isPrivate = PRIVATE_ACTIONS.includes(action) || (action === "run" && !text);
  if (!isPrivate && machine === undefined && path === undefined) return;
  throw new UserError("not_here", {
    message: "That cannot be done in an issue's thread.",
    next: "Here, `/workflow build` starts a run on the issue, and `/workflow cancel` ends it.",
  });
}

async function start(context: CommandContext, args: WorkflowArgs): Promise<Reply | undefined> {
  const result = await context.call(startRun, readStartOptions(args.action ?? "", args));
  if (result.kind === "needs_task") {
    const question = `What is the task for ${result.workflow}?`;
    return askForText(context, WORKFLOW.invocation(args), question, { isFleeting: true });
  }
  return renderStartWarnings(context.limits.isPublic ? { ...result, warnings: [] } : result);
}

async function actOnRun(context: CommandContext, verb: RunVerb, { run, note }: ChosenRun): Promise<Reply | undefined> {
  const { call } = context;
  const runId = run.id;
  switch (verb) {
    case "show":
      return show(context, runId);
    case "approve":
    case "reject":
    case "revise": {
      const { result, stepId } = await call(answerOpenGate, { runId, decision: verb, note });
      if (result === "needs_note") return askForRevisionNote(context, stepId);
      return result === "done" ? renderDecision(run, verb) : renderLateAnswer(note);
    }
    case "resume": {
      const { hasChanged } = await call(resumeRun, { runId });
      return hasChanged ? renderResumed(run) : show(context, runId);
    }
    case "cancel":
      return renderCancelled(run, await call(cancelRun, { runId }));
    case "merge": {
      const result = await call(mergeRun, { runId });
      return result.kind === "merged" ? renderMerge(result.merge) : renderMergeQuestion(result.run);
    }
    case "discard":
      return replyToRemoval(context, await call(discardRun, { runId }));
  }
}

async function show(context: CommandContext, runId: string): Promise<Reply | undefined> {
  const replies = renderRunStatus(await context.call(getRunStatus, { runId }));
  const summary = replies.get("summary");
  if (summary) return summary;
  for (const [key, reply] of replies) await context.tell(context.chat, reply, key);
  return undefined;
}
