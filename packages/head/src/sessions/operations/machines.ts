import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import { agentsOn, defaultAgent } from "../agents.ts";
import { visibleSessions } from "../lookups.ts";
import { locateProject } from "../project-folder.ts";

// What a person chooses from before a session starts: machines, folders, agents, models and conversations.

const MachineInput = z.object({ machine: z.string() });

/** The machines that the actor may use, in the config's order. */
export const listMachines = defineOperation({
  name: "machine.list",
  input: z.object({}),
  run: async ({ machines, actor }) =>
    machines.list(actor).map(({ name, state, peer }) => ({ name, state, defaultPaths: peer.default_paths })),
});

/** Likely project folders. A `prefix` adds the machine's folders that begin with it. */
export const suggestFolders = defineOperation({
  name: "machine.suggest_folders",
  input: MachineInput.extend({ prefix: z.string().optional() }),
  async run(context, { machine: name, prefix }) {
    const machine = context.machines.get(name, context.actor);
    const { folders } = prefix ? await machine.call("files.complete_folder", { prefix }) : { folders: [] };
    const sessions = (await visibleSessions(context)).filter((session) => session.machine === machine.name);
    const workingFolder = machine.peer.transport === "local" && context.cwd ? [context.cwd] : [];
    const recent = sessions.map(({ path }) => path);
    return [...new Set([...workingFolder, ...recent, ...machine.peer.default_paths, "~", ...folders])];
  },
});

/** The absolute path that a person means. */
export const resolveFolder = defineOperation({
  name: "machine.resolve_folder",
  input: MachineInput.extend({ path: z.string() }),
  async run({ machines, actor, cwd }, input) {
    const machine = machines.get(input.machine, actor);
    const { isLocal } = await machine.connect();
    const path = locateProject(input.path, machine.peer.project_path, isLocal ? cwd : undefined);
    return (await machine.call("files.resolve", { path })).path;
  },
});

export const listAgents = defineOperation({
  name: "agent.list",
  input: MachineInput,
  run: async ({ machines, actor }, { machine }) => agentsOn(machines.get(machine, actor)),
});

/** The agent's own list. Without `cli`, that of the agent that a new session would get. */
export const listModels = defineOperation({
  name: "agent.list_models",
  input: MachineInput.extend({ cli: z.string().optional() }),
  async run({ machines, actor, config }, input) {
    const machine = machines.get(input.machine, actor);
    const cli = input.cli ?? config.default_cli ?? defaultAgent(await agentsOn(machine));
    return (await machine.call("agent.list_models", { cli_type: cli, settings: machine.settings })).models;
  },
});

/** The agents' recent conversations that are not sessions. */
export const listConversations = defineOperation({
  name: "agent.list_conversations",
  input: MachineInput,
  async run({ machines, actor, progress }, input) {
    const machine = machines.get(input.machine, actor);
    await machine.connect(progress);
    await progress(`Looking for conversations on ${machine.name}…`);
    const found = await machine.call("agent.list_conversations", { settings: machine.settings });
    return { ...found, machine: machine.name };
  },
});
