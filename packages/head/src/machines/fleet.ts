import { hostname } from "node:os";
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { editPeers } from "../config/edit.ts";
import { parseConfigFile } from "../config/load.ts";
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

interface FleetOptions extends Pick<MachineServices, "config" | "log">, Partial<Pick<MachineServices, "isVisit">> {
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

  constructor({ config, configFile, home, log, isVisit = false }: FleetOptions) {
    this.configFile = configFile ?? join(home, "config.yaml");
    this.knownHosts = KnownHosts.in(home);
    this.localEnvironment = environmentWithoutSecrets(config);
    const tunnels = new TunnelManager(this.peers, this.knownHosts, this.localEnvironment);
    this.services = { config, tunnels, program: bundledProgram(), log, isVisit };
    const peers = Object.keys(config.peers).length > 0 ? config.peers : discoverPeers(log);
    for (const [name, peer] of Object.entries(peers)) this.serve(name, peer);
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
    // Or each head on this host would start a daemon of its own, and know none of the others' sessions.
    if (first?.host === hostname()) this.localEnvironment.FARHAND_HOME = first.path;
    store.on(["fleet.changed", "changes.missed"], () => this.refresh());
    await this.refresh();
  }

  async add(name: string, fields: PeerFields): Promise<void> {
    if (!this.shared) {
      return this.serve(name, editPeers(this.configFile, name, fields, this.names())[name] ?? defaultPeer(name));
    }
    this.readAdded(name, fields);
    await this.shared.add(name, fields);
    await this.refresh();
  }

  async remove(name: string, lastly: () => Promise<void>): Promise<void> {
    if (!this.shared) {
      editPeers(this.configFile, name, undefined, this.names());
      return lastly().finally(() => this.forget(name));
    }
    if (!this.added.has(name)) {
      throw new UserError("config_unchanged", {
        message: `${name} is in the config, which several heads share.`,
        next: "Remove it there, and restart them.",
      });
    }
    await lastly();
    await this.shared.remove(name);
    await this.refresh();
  }

  list(sender: Actor): Machine[] {
    const all = this.all();
    const jumpHosts = new Set(all.flatMap(({ peer }) => jumpsOf(peer.proxy_jump)));
    const onlyJumps = ({ name, peer }: Machine): boolean => jumpHosts.has(name) && peer.default_paths.length === 0;
    return all.filter((machine) => this.mayUse(machine.name, sender) && !onlyJumps(machine));
  }

  get(name: string, sender: Actor): RemoteMachine {
    // Phones put a capital at the start of a word.
    const machine =
      this.machines.get(name) ?? this.all().find((each) => each.name.toLowerCase() === name.toLowerCase());
    if (machine && this.mayUse(machine.name, sender)) return machine;
    if (machine) {
      const next = `Whoever runs Farhand can add \`${sender.id}\` to its \`allowed_users\`.`;
      throw new UserError("machine_forbidden", { message: `You may not use ${machine.name}.`, next });
    }
    if (/^[.~/]/.test(name)) {
      const next = `Put the machine's name before it: \`${this.list(sender)[0]?.name ?? "MACHINE"} ${name}\``;
      throw new UserError("machine_not_found", { message: `${name} is a folder, not a machine.`, next });
    }
    const meant = closestMatch(
      name,
      this.list(sender).map((each) => each.name),
    );
    const next = `${meant ? `Did you mean \`${meant}\`? ` : ""}${this.services.isVisit ? "`farhand peers` lists them." : "/ls machine lists them. An admin can /add-machine."}`;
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

  /** For the machine side, which acts on what has already been admitted. */
  byName(name: string): RemoteMachine | undefined {
    return this.machines.get(name);
  }

  close(): void {
    for (const machine of this.machines.values()) machine.close();
  }

  private async refresh(): Promise<void> {
    if (!this.shared) return;
    const added = await this.shared.added();
    for (const name of this.added) if (!Object.hasOwn(added, name)) this.forget(name);
    for (const [name, fields] of Object.entries(added)) {
      // The config outranks the store.
      if (this.machines.has(name)) continue;
      this.serve(name, this.readAdded(name, fields));
      this.added.add(name);
    }
    this.knownHosts.adopt(await this.shared.hostKeys());
  }

  private readAdded(name: string, fields: PeerFields): PeerConfig {
    const { config, findings } = parseConfigFile(this.configFile, JSON.stringify({ peers: { [name]: fields } }));
    const mistake = findings.find(({ severity }) => severity === "error");
    if (mistake) throw new UserError("bad_arguments", { message: `Not added: ${mistake.key}: ${mistake.message}.` });
    return config.peers[name] ?? defaultPeer(name);
  }

  private forget(name: string): void {
    this.machines.get(name)?.close();
    this.machines.delete(name);
    this.added.delete(name);
    delete this.peers[name];
  }

  private serve(name: string, peer: PeerConfig): void {
    this.peers[name] = peer;
    this.machines.set(name, new RemoteMachine(name, peer, this.services));
  }
}

function discoverPeers(log: Logger): Peers {
  let aliases: string[] = [];
  try {
    aliases = UserSshConfig.read().aliases();
  } catch (err) {
    log.warn({ err }, "serving only the machine `local`");
  }
  return Object.fromEntries(["local", ...aliases].map((name) => [name, defaultPeer(name)]));
}

/** An agent on this machine must not inherit the bot's token, or another machine's password. */
function environmentWithoutSecrets({ bot, peers, database, transcription }: Config): Record<string, string> {
  const fields: unknown[] = [
    database,
    transcription?.api_key,
    ...[...Object.values(bot), ...Object.values(peers)].flatMap((each) => Object.values(each ?? {})),
  ];
  const secrets = new Set(fields.flatMap((field) => (field instanceof Secret ? field.parts() : [])));
  return Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value]) =>
      value === undefined || secrets.has(value.trim()) || (database && name === "PGPASSWORD") ? [] : [[name, value]],
    ),
  );
}
