import { defineCommand } from "../../../app/command.ts";
import { bold, inRows, type Reply, say } from "../../../chat/reply.ts";
import { count } from "../../../lib/format.ts";
import { START } from "../../../sessions/command-refs.ts";
import { machineChoices } from "../../../sessions/commands/choices.ts";
import { ADD_MACHINE, REMOVE_MACHINE } from "../command-refs.ts";
import { addMachine, listNewSshHosts, removeMachine } from "../operations/manage.ts";

const MAX_OFFERED = 20;

export const add = defineCommand(ADD_MACHINE, {
  aliases: ["add-peer"],
  group: "Machines",
  summary: "Add a machine to the config",
  details:
    "HOST may be `user@host:port`. Without HOST, NAME must be the host name or an alias in `~/.ssh/config`. `--from-ssh` lists those aliases.",
  adminOnly: true,
  args: [{ name: "name" }, { name: "host" }, { name: "user" }],
  flags: [{ name: "from-ssh", isSwitch: true }],
  async run({ call }, args) {
    const { name } = args;
    const fromSsh = Boolean(args["from-ssh"]);
    if (name === undefined) return offerAliases(await call(listNewSshHosts, { fromSsh }));
    const { host, user, port } = await call(addMachine, { name, address: args.host, user: args.user, fromSsh });
    const login = user ? `${user}@${host}` : host;
    const address = port ? `${login}:${port}` : login;
    return {
      ...say("Added ", bold(name), host && ` (${address})`, "."),
      actions: [[START.button(`Start on ${name}`, { machine: name })]],
    };
  },
});

export const remove = defineCommand(REMOVE_MACHINE, {
  aliases: ["rm-machine"],
  group: "Machines",
  summary: "Remove a machine from the config",
  adminOnly: true,
  args: [{ name: "name", question: "Remove which machine?", choices: machineChoices }],
  async run({ call }, args) {
    const confirmedSessions = args.sessions === undefined ? undefined : Number(args.sessions);
    const result = await call(removeMachine, { name: args.name, confirmedSessions });
    if (result.outcome === "needs_confirmation") return askToRemove(result.name, result.sessionNames);
    return say(
      "Removed ",
      bold(result.name),
      ". Your files there are untouched.",
      result.hasLeftSessions &&
        " Farhand could not reach it, so its sessions were removed from Farhand but not stopped on the machine.",
    );
  },
});

function offerAliases(aliases: readonly string[]): Reply {
  if (aliases.length === 0) {
    return say("There are no more hosts to add from ~/.ssh/config. Send /add-machine NAME HOST USER.");
  }
  const buttons = aliases.slice(0, MAX_OFFERED).map((name) => ADD_MACHINE.button(name, { name }));
  return { ...say("Add which host from ~/.ssh/config?"), actions: inRows(buttons, 2) };
}

function askToRemove(name: string, sessions: readonly string[]): Reply {
  return {
    ...say(`${name} has ${count(sessions.length, "session")}, which would be destroyed: ${sessions.join(", ")}.`),
    actions: [[REMOVE_MACHINE.button(`Remove ${name} and its sessions`, { name, sessions: String(sessions.length) })]],
  };
}
