import * as z from "zod";
import { defineOperation } from "../../../app/operation.ts";
import { jumpsOf, readAddress } from "../../../config/peers.ts";
import { UserError } from "../../../lib/errors.ts";
import type { Machine } from "../../../machines/machines.ts";
import { UserSshConfig } from "../../../machines/ssh/user-config.ts";
import { destroySession } from "../../../sessions/destroy.ts";

const MACHINE_NAME = /^\w[\w.-]{0,62}$/;
const USER_NAME = /^\w[\w.@-]*$/;

/** The hosts in `~/.ssh/config` that are not machines yet. It is the first step of adding one, and is audited as that. */
export const listNewSshHosts = defineOperation({
  name: "machine.list_new_ssh_hosts",
  input: z.object({ fromSsh: z.boolean().optional() }),
  adminOnly: "add a machine to the config",
  audit: {
    action: "add-machine",
    details: ({ fromSsh }) => ({ "from-ssh": fromSsh ? "yes" : undefined }),
    outcome: (aliases: string[]) => (aliases.length > 0 ? "asked" : "done"),
  },
  async run({ machines }) {
    const aliases = UserSshConfig.read().aliases();
    return aliases.filter((alias) => !machines.names().includes(alias));
  },
});

export const addMachine = defineOperation({
  name: "machine.add",
  input: z.object({
    name: z.string(),
    /** It may be `user@host:port`. Without it, the name is the host, or an alias in `~/.ssh/config`. */
    address: z.string().optional(),
    user: z.string().optional(),
    /** Requires the name to be an alias in `~/.ssh/config`. */
    fromSsh: z.boolean().optional(),
  }),
  adminOnly: "add a machine to the config",
  audit: {
    action: "add-machine",
    details: ({ name, address, user, fromSsh }) => ({
      name,
      host: address,
      user,
      "from-ssh": fromSsh ? "yes" : undefined,
    }),
  },
  async run({ machines }, input) {
    const { name, address, fromSsh } = input;
    const refuse = (message: string, next: string): UserError => new UserError("bad_arguments", { message, next });
    if (!MACHINE_NAME.test(name)) {
      throw refuse(`${name} cannot be a machine's name.`, "Use letters, digits, dots and dashes.");
    }
    if (machines.names().some((taken) => taken.toLowerCase() === name.toLowerCase())) {
      throw refuse(`There is already a machine named ${name}.`, "Choose another name, or /remove-machine it first.");
    }
    if (fromSsh && !UserSshConfig.read().aliases().includes(name)) {
      throw refuse(`~/.ssh/config has no Host ${name}.`, "Send `/add-machine --from-ssh` to see its hosts.");
    }
    const { host, user = input.user, port } = readAddress(address ?? name) ?? {};
    // The host is "ssh" when someone pastes a whole `ssh user@host` command.
    if (!host || host === "ssh" || (user !== undefined && !USER_NAME.test(user))) {
      throw refuse("That is not a valid host or user name.", "Use `/add-machine NAME user@host:port`.");
    }
    const fields = { host: address && host, user, port };
    await machines.add(name, fields);
    return fields;
  },
});

type RemoveResult =
  | { readonly outcome: "needs_confirmation"; readonly name: string; readonly sessionNames: readonly string[] }
  /** `hasLeftSessions` means that the machine was unreachable, so its sessions were removed only from the store. */
  | { readonly outcome: "removed"; readonly name: string; readonly hasLeftSessions: boolean };

/** Removing a machine destroys its sessions. To confirm that, call again with their number as `confirmedSessions`. */
export const removeMachine = defineOperation({
  name: "machine.remove",
  input: z.object({ name: z.string(), confirmedSessions: z.number().optional() }),
  adminOnly: "remove a machine from the config",
  audit: {
    action: "remove-machine",
    details: ({ name, confirmedSessions }) => ({ name, sessions: confirmedSessions?.toString() }),
    outcome: ({ outcome }: RemoveResult) => (outcome === "needs_confirmation" ? "asked" : "done"),
  },
  async run(context, input): Promise<RemoveResult> {
    const { machines, store, actor } = context;
    const machine = machines.get(input.name, actor);
    const { name } = machine;
    const refuse = (message: string, next: string): UserError => new UserError("machine_needed", { message, next });
    const dependent = machines.list(actor).find(({ peer }) => jumpsOf(peer.proxy_jump).includes(name));
    if (dependent)
      throw refuse(
        `${name} cannot be removed, because ${dependent.name} is reached through it.`,
        `Remove ${dependent.name} first.`,
      );
    if (machines.names().length === 1) {
      throw refuse(
        `${name} cannot be removed, because it is the only machine.`,
        "Add another machine first. With no machines in the config, Farhand would offer every host in `~/.ssh/config`.",
      );
    }
    const sessions = (await store.sessions.all()).filter((session) => session.machine === name);
    if (sessions.length > (input.confirmedSessions ?? 0)) {
      return { outcome: "needs_confirmation", name, sessionNames: sessions.map((session) => session.name) };
    }
    // A machine that no longer exists must still be removable.
    const hasLeftSessions = sessions.length > 0 && !(await canConnect(machine));
    await machines.remove(name, async () => {
      for (const session of sessions) await destroySession(context, hasLeftSessions ? undefined : machine, session);
    });
    return { outcome: "removed", name, hasLeftSessions };
  },
});

function canConnect(machine: Machine): Promise<boolean> {
  return machine.connect().then(
    () => true,
    () => false,
  );
}
