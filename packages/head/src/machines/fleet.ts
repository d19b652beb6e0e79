import { hostname } from "node:os";
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { editPeers } from "../config/edit.ts";
import { parseCoreConfig } from "../config/load.ts";
import { defaultPeer, jumpsOf, type PeerConfig, type PeerFields, type Peers } from "../config/peers.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import type { Store } from "../db/store.ts";
import { UserError } from "../lib/errors.ts";
import { closestMatch } from "../lib/format.ts";
import type { Logger } from "../lib/log.ts";
import { Secret } from "../lib/secrets.ts";
import { bundledProgram } from "./deploy/program.ts";
import type { Machine, Machines } from "./machines.ts";
import { type MachineServices, RemoteMachine } from "./remote-machine.ts";
import { KnownHosts } from "./ssh/known-hosts.ts";
import { UserSshConfig } from "./ssh/user-config.ts";
import { TunnelManager } from "./tunnel-manager.ts";

interface FleetOptions
  extends Pick<MachineServices, "config" | "log">,
    Partial<Pick<MachineServices, "isOneOffCommand">> {
  readonly configFile: string | undefined;
  readonly home: string;
}

/** The machines that this head serves. Each is connected only on use. */
export class Fleet implements Machines {
  private readonly machines = new Map<string, RemoteMachine>();
  private readonly peers: Record<string, PeerConfig> = {};
  private readonly knownHosts: KnownHosts;
  private readonly services: MachineServices;
  private readonly configFile: string;
  private readonly localEnvironment: Record<string, string>;
  /** Set when other heads use the store too. What is added in chat then goes there, and not to the config file. */
  private shared: Store["machines"] | undefined;
  private readonly added = new Set<string>();

  constructor({ config, configFile, home, log, isOneOffCommand = false }: FleetOptions) {
    this.configFile = configFile ?? join(home, "config.yaml");
    this.knownHosts = KnownHosts.in(home);
    this.localEnvironment = environmentWithoutSecrets(config);
    const tunnels = new TunnelManager(this.peers, this.knownHosts, this.localEnvironment);
    this.services = { config, tunnels, program: bundledProgram(), log, isOneOffCommand };
    const peers = Object.keys(config.peers).length > 0 ? config.peers : discoverPeers(log);
    for (const [name, peer] of Object.entries(peers)) this.register(name, peer);
  }

  all(): RemoteMachine[] {
    return [...this.machines.values()];
  }

  names(): string[] {
    return [...this.machines.keys()];
  }

  /** Keeps up with the machines and host keys that any of the store's heads adds. */
  async follow(store: Store): Promise<void> {
    if (!store.isShared) return;
    this.shared = store.machines;
    const first = await store.firstHome();
    // Heads on one host share the first head's home. Otherwise each would start its own daemon, which would not know
    // the other daemons' sessions.
    if (first?.host === hostname()) this.localEnvironment.FARHAND_HOME = first.path;
    store.on(["fleet.changed", "changes.missed"], () => this.refresh());
    await this.refresh();
  }

  async add(name: string, fields: PeerFields): Promise<void> {
    if (!this.shared) {
      return this.register(name, editPeers(this.configFile, name, fields, this.names())[name] ?? defaultPeer(name));
    }
    this.parseAddedPeer(name, fields);
    await this.shared.add(name, fields);
    await this.refresh();
  }

  async remove(name: string, cleanUp: () => Promise<void>): Promise<void> {
    if (!this.shared) {
      editPeers(this.configFile, name, undefined, this.names());
      return cleanUp().finally(() => this.unregister(name));
    }
    if (!this.added.has(name)) {
      throw new UserError("config_unchanged", {
        message: `${name} was not removed, because it is in the config that several copies of Farhand share.`,
        next: "Remove it from the config, then restart every copy.",
      });
    }
    await cleanUp();
    await this.shared.remove(name);
    await this.refresh();
  }

  list(sender: Actor): Machine[] {
    const all = this.all();
    const jumpHosts = new Set(all.flatMap(({ peer }) => jumpsOf(peer.proxy_jump)));
    const isOnlyJumpHost = ({ name, peer }: Machine): boolean => jumpHosts.has(name) && peer.default_paths.length === 0;
    return all.filter((machine) => this.mayUse(machine.name, sender) && !isOnlyJumpHost(machine));
  }

  get(name: string, sender: Actor): RemoteMachine {
    // Phone keyboards capitalise the first letter of a word, so case is ignored.
    const machine =
      this.machines.get(name) ?? this.all().find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (machine && this.mayUse(machine.name, sender)) return machine;
    if (machine) {
      const next = `Ask the person who runs Farhand to add \`${sender.id}\` to its \`allowed_users\`.`;
      throw new UserError("machine_forbidden", { message: `You may not use ${machine.name}.`, next });
    }
    if (/^[.~/]/.test(name)) {
      const next = `Put the machine's name before it: \`${this.list(sender)[0]?.name ?? "MACHINE"} ${name}\``;
      throw new UserError("machine_not_found", { message: `${name} is a folder, not a machine.`, next });
    }
    const suggestion = closestMatch(
      name,
      this.list(sender).map((each) => each.name),
    );
    const hint = this.services.isOneOffCommand
      ? "Run `farhand peers` to list the machines."
      : "Use /ls machine to list the machines. An admin can add one with /add-machine.";
    const next = suggestion ? `Did you mean \`${suggestion}\`? ${hint}` : hint;
    throw new UserError("machine_not_found", { message: `There is no machine named ${name}.`, next });
  }

  mayUse(name: string, sender: Actor): boolean {
    const allowed = this.machines.get(name)?.peer.allowed_users ?? [];
    return allowed.length === 0 || allowed.includes(sender.id) || sender.isOwner === true;
  }

  async trustHostKey(host: string, key: string): Promise<boolean> {
    if (!this.knownHosts.trust(host, key)) return false;
    await this.shared?.setHostKey(host, key);
    return true;
  }

  /** Looks a machine up without an access check. Use it only for work whose sender has already been checked. */
  byName(name: string): RemoteMachine | undefined {
    return this.machines.get(name);
  }

  close(): void {
    for (const machine of this.machines.values()) machine.close();
  }

  private async refresh(): Promise<void> {
    if (!this.shared) return;
    const added = await this.shared.added();
    for (const name of this.added) if (!Object.hasOwn(added, name)) this.unregister(name);
    for (const [name, fields] of Object.entries(added)) {
      // A machine in the config takes precedence over a stored one with the same name.
      if (this.machines.has(name)) continue;
      this.register(name, this.parseAddedPeer(name, fields));
      this.added.add(name);
    }
    this.knownHosts.adopt(await this.shared.hostKeys());
  }

  private parseAddedPeer(name: string, fields: PeerFields): PeerConfig {
    const { config, findings } = parseCoreConfig(this.configFile, JSON.stringify({ peers: { [name]: fields } }));
    const firstError = findings.find(({ severity }) => severity === "error");
    if (firstError)
      throw new UserError("bad_arguments", { message: `Not added: ${firstError.key}: ${firstError.message}.` });
    return config.peers[name] ?? defaultPeer(name);
  }

  private unregister(name: string): void {
    this.machines.get(name)?.close();
    this.machines.delete(name);
    this.added.delete(name);
    delete this.peers[name];
  }

  private register(name: string, peer: PeerConfig): void {
    this.peers[name] = peer;
    this.machines.set(name, new RemoteMachine(name, peer, this.services));
  }
}

function discoverPeers(log: Logger): Peers {
  let aliases: string[] = [];
  try {
    aliases = UserSshConfig.read().aliases();
  } catch (err) {
    log.warn({ err }, "cannot read the SSH config, so only the machine `local` is available");
  }
  return Object.fromEntries(["local", ...aliases].map((name) => [name, defaultPeer(name)]));
}

/** An agent on this machine must not inherit the bot's token, or another machine's password. */
function environmentWithoutSecrets({ bot, peers, database, transcription }: Config): Record<string, string> {
  const sections = [...Object.values(bot), ...Object.values(peers)];
  const fields: unknown[] = [
    database,
    transcription?.api_key,
    ...sections.flatMap((each) => Object.values(each ?? {})),
  ];
  const secrets = new Set(fields.flatMap((field) => (field instanceof Secret ? field.parts() : [])));
  const environment: Record<string, string> = {};
  for (const [name, value] of Object.entries(process.env)) {
    if (value === undefined || secrets.has(value.trim())) continue;
    if (database && name === "PGPASSWORD") continue;
    environment[name] = value;
  }
  return environment;
}
