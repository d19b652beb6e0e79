import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { bold, inRows, type Reply, say } from "../../chat/reply.ts";
import { jumpsOf, readAddress } from "../../config/peers.ts";
import { UserError } from "../../lib/errors.ts";
import { count } from "../../lib/format.ts";
import { UserSshConfig } from "../../machines/ssh/user-config.ts";
import { machineChoices } from "../../sessions/commands/choices.ts";
import { destroySession } from "../../sessions/destroy.ts";

const NAME = /^\w[\w.-]{0,62}$/;
const MAX_OFFERED = 20;

export const addMachine = defineLegacyCommand({
  name: "add-machine",
  aliases: ["add-peer"],
  group: "Machines",
  summary: "Add a machine to the config",
  details:
    "HOST may be `user@host:port`. Without it, NAME is the host, or an alias in `~/.ssh/config`. `--from-ssh` offers those aliases.",
  adminOnly: true,
  args: [{ name: "name" }, { name: "host" }, { name: "user" }],
  flags: [{ name: "from-ssh", isSwitch: true }],
  async run(context, { name, host: address, user: givenUser, "from-ssh": fromSsh }) {
    if (name === undefined) return offerAliases(context);
    const refuse = (message: string, next: string): UserError => new UserError("bad_arguments", { message, next });
    if (!NAME.test(name)) throw refuse(`${name} cannot be a machine's name.`, "Use letters, digits, dots and dashes.");
    if (context.machines.names().some((taken) => taken.toLowerCase() === name.toLowerCase())) {
      throw refuse(`There is a machine named ${name} already.`, "Choose another name, or /remove-machine it first.");
    }
    if (fromSsh && !UserSshConfig.read().aliases().includes(name)) {
      throw refuse(`~/.ssh/config has no Host ${name}.`, "`/add-machine --from-ssh` lists those that it has.");
    }
    const { host, user = givenUser, port } = readAddress(address ?? name) ?? {};
    if (!host || host === "ssh" || !/^\w[\w.@-]*$/.test(user ?? "any")) {
      throw refuse("That is no host or user name.", "Use `/add-machine NAME user@host:port`.");
    }
    await context.machines.add(name, { host: address && host, user, port });
    return {
      ...say("Added ", bold(name), address && ` (${user ? `${user}@` : ""}${host}${port ? `:${port}` : ""})`, "."),
      actions: [[{ label: `Start on ${name}`, command: "start", args: { machine: name } }]],
    };
  },
});

export const removeMachine = defineLegacyCommand<"name">({
  name: "remove-machine",
  aliases: ["rm-machine"],
  group: "Machines",
  summary: "Remove a machine from the config",
  adminOnly: true,
  args: [{ name: "name", question: "Remove which machine?", choices: machineChoices }],
  async run(context, args) {
    const { machines, store, sender } = context;
    const machine = machines.get(args.name, sender);
    const { name } = machine;
    const refuse = (message: string, next: string): UserError => new UserError("machine_needed", { message, next });
    const behind = machines.list(sender).find(({ peer }) => jumpsOf(peer.proxy_jump).includes(name));
    if (behind) throw refuse(`${behind.name} is reached through ${name}.`, `Remove ${behind.name} first.`);
    if (machines.names().length === 1) {
      throw refuse(
        `${name} is the only machine.`,
        "Add another first; with none, every host in `~/.ssh/config` is served.",
      );
    }
    const sessions = (await store.sessions.all()).filter((session) => session.machine === name);
    if (sessions.length > Number(args.sessions ?? 0)) {
      const confirm = {
        label: `Remove ${name} and its sessions`,
        command: "remove-machine",
        args: { name, sessions: String(sessions.length) },
      };
      return {
        ...say(
          `${name} has ${count(sessions.length, "session")}, which would be destroyed: ${sessions.map((each) => each.name).join(", ")}.`,
        ),
        actions: [[confirm]],
      };
    }
    // A machine that is gone for good must still be removable.
    const isReached =
      sessions.length > 0 &&
      (await machine.connect().then(
        () => true,
        () => false,
      ));
    await machines.remove(name, async () => {
      for (const session of sessions) await destroySession(context, isReached ? machine : undefined, session);
    });
    return say(
      "Removed ",
      bold(name),
      ". Your files there are untouched.",
      sessions.length > 0 && !isReached && " It was out of reach, so its sessions are only forgotten.",
    );
  },
});

function offerAliases({ machines }: Context): Reply {
  const aliases = UserSshConfig.read()
    .aliases()
    .filter((alias) => !machines.names().includes(alias));
  if (aliases.length === 0) {
    return say("~/.ssh/config has no host that is not a machine yet. Use /add-machine NAME HOST USER.");
  }
  const actions = aliases
    .slice(0, MAX_OFFERED)
    .map((name) => ({ label: name, command: addMachine.name, args: { name } }));
  return { ...say("Add which host from ~/.ssh/config?"), actions: inRows(actions, 2) };
}
