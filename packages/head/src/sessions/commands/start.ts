import { BUILT_IN_AGENTS, GIT_URL } from "@farhand/protocol";
import { audited } from "../../app/audit.ts";
import { type Context, defineCommand } from "../../app/command.ts";
import { say } from "../../chat/reply.ts";
import { promptOf } from "../../db/repositories/turns.ts";
import type { Machine } from "../../machines/machines.ts";
import { agentsOn, begin, usualAgent } from "../create.ts";
import { attachedSession, locateProject, machineChoices, modeChoices, readMode, visibleSessions } from "../lookups.ts";
import { modelChoices } from "./model.ts";
import { submitPrompt } from "./prompt.ts";

export const start = defineCommand<"machine" | "path">({
  name: "start",
  group: "Sessions",
  summary: "Begin a session in a folder on a machine",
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
      choices: async (context, args) => {
        const machine = context.machines.get(args.machine ?? "", context.sender);
        const { name, peer } = machine;
        const prefix = args.path?.includes("/") ? args.path : undefined;
        const { folders } = prefix ? await machine.call("files.complete_folder", { prefix }) : { folders: [] };
        const recent = (await visibleSessions(context)).filter((session) => session.machine === name);
        const paths = new Set([
          ...(peer.transport === "local" && context.cwd ? [context.cwd] : []),
          ...recent.map(({ path }) => path),
          ...peer.default_paths,
          "~",
          ...folders,
        ]);
        return [...paths].map((value) => ({ value }));
      },
    },
  ],
  flags: [
    {
      name: "cli",
      shorthands: BUILT_IN_AGENTS,
      choices: async ({ machines, sender }, args) =>
        (await agentsOn(machines.get(args.machine ?? "", sender))).flatMap(({ name, title, installed }) =>
          installed ? [{ value: name, label: title }] : [],
        ),
    },
    { name: "mode", choices: () => modeChoices() },
    {
      name: "model",
      choices: async ({ machines, sender, config }, args) => {
        const machine = machines.get(args.machine ?? "", sender);
        return modelChoices(machine, args.cli ?? config.default_cli ?? usualAgent(await agentsOn(machine)));
      },
    },
    { name: "worktree", isSwitch: true },
  ],
  async run(context, args) {
    const machine = context.machines.get(args.machine, context.sender);
    const mode = args.mode === undefined ? context.config.default_mode : readMode(args.mode);
    const path = await projectFolder(context, machine, args.path);
    const cli = args.cli?.toLowerCase() ?? context.config.default_cli;
    return begin(context, machine, {
      path,
      mode,
      cli,
      model: args.model,
      inThread: true,
      inWorktree: args.worktree !== undefined,
    });
  },
});

/** The folder that a person means. A git URL is cloned first. */
export async function projectFolder(context: Context, machine: Machine, typed: string): Promise<string> {
  const { isLocal } = await machine.connect(context.progress);
  const { project_path: parent } = machine.peer;
  if (!GIT_URL.test(typed)) return locateProject(typed, parent, isLocal ? context.cwd : undefined);
  await context.progress(`Cloning on ${machine.name}…`);
  const { path } = await audited(context, "clone", { machine: machine.name, url: typed }, () =>
    machine.call("project.clone", { url: typed, parent, settings: machine.settings }),
  );
  return path;
}

export const fresh = defineCommand({
  name: "new",
  group: "Sessions",
  summary: "Begin a fresh session in the same place",
  attaches: true,
  async run(context) {
    const { session, machine } = await attachedSession(context);
    return begin(context, machine, { ...session, conversation_id: null });
  },
});

export const continueHere = defineCommand({
  name: "continue-here",
  summary: "Go on with a conversation whose session the daemon does not have",
  attaches: true,
  async run(context, args) {
    const { session, machine } = await attachedSession(context);
    const turn = await context.store.turns.byId(Number(args.turn));
    if (turn?.session_id !== session.id) return say(`This chat has gone on to ${session.name}.`);
    const reply = await begin(context, machine, session);
    if (args.resend && turn.prompt !== null) await submitPrompt(context, promptOf(turn));
    return reply;
  },
});
