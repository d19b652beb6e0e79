import { BUILT_IN_AGENTS } from "@farhand/protocol";
import { defineCommand } from "../../app/command.ts";
import { say } from "../../chat/reply.ts";
import { CONTINUE_HERE, NEW, START } from "../command-refs.ts";
import { modeChoices, readMode } from "../modes.ts";
import { cloneSession, startSession } from "../operations/lifecycle.ts";
import { listAgents, suggestFolders } from "../operations/machines.ts";
import { copyPrompt, getTurn } from "../operations/prompts.ts";
import { getSession } from "../operations/queries.ts";
import { machineChoices, modelChoices } from "./choices.ts";
import { enterSession } from "./enter-session.ts";

export const start = defineCommand(START, {
  group: "Sessions",
  summary: "Start a session in a folder on a machine",
  details:
    "PATH is absolute, `~/…`, a bare name under `~/Projects` (the machine's `project_path`), or a git URL to clone there. In a terminal, `.` is the working folder.\n`--cli` names the agent; without it, the first that is installed is used. `--mode` is as in /mode. `--model` takes the agent's name for a model. `--worktree` gives the session a git branch and a folder of its own.",
  attaches: true,
  args: [
    {
      name: "machine",
      question: "On which machine?",
      choices: machineChoices,
    },
    {
      name: "path",
      question: "In which folder?",
      rest: true,
      choices: async ({ call }, { machine = "", path }) => {
        const folders = await call(suggestFolders, { machine, prefix: path?.includes("/") ? path : undefined });
        return folders.map((value) => ({ value }));
      },
    },
  ],
  flags: [
    {
      name: "cli",
      shorthands: BUILT_IN_AGENTS,
      choices: async ({ call }, { machine = "" }) => {
        const agents = await call(listAgents, { machine });
        return agents.filter(({ installed }) => installed).map(({ name, title }) => ({ value: name, label: title }));
      },
    },
    { name: "mode", choices: () => modeChoices() },
    {
      name: "model",
      choices: (context, { machine = "", cli }) => modelChoices(context, { machine, cli }),
    },
    { name: "worktree", isSwitch: true },
  ],
  async run(context, args) {
    const created = await context.call(startSession, {
      machine: args.machine,
      path: args.path,
      cli: args.cli,
      mode: args.mode === undefined ? undefined : readMode(args.mode),
      model: args.model,
      inWorktree: args.worktree !== undefined,
    });
    return enterSession(context, created, { inThread: true });
  },
});

export const newSession = defineCommand(NEW, {
  group: "Sessions",
  summary: "Start a new session in the same folder",
  attaches: true,
  async run(context) {
    return enterSession(context, await context.call(cloneSession, { keepsConversation: false }));
  },
});

export const continueHere = defineCommand(CONTINUE_HERE, {
  summary: "Continue a conversation whose session is missing on the machine",
  attaches: true,
  async run(context, args) {
    const turnId = Number(args.turn);
    const session = await context.call(getSession, {});
    if (!(await context.call(getTurn, { turnId }))) return say(`This chat is now in another session, ${session.name}.`);
    const created = await context.call(cloneSession, { keepsConversation: true });
    const reply = await enterSession(context, created);
    if (args.resend) await context.call(copyPrompt, { turnId, sessionId: created.session.id });
    return reply;
  },
});
