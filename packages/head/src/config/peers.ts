import { BUILT_IN_AGENTS, isLoopback } from "@farhand/protocol";
import { closestMatch } from "../lib/format.ts";
import { Secret } from "../lib/secrets.ts";
import type { Section } from "./section.ts";
import * as values from "./values.ts";

interface AgentConfig {
  readonly command?: string;
  readonly args?: string[];
  readonly protocol?: "acp";
}

export interface AgentsConfig {
  readonly linger_ms?: number;
  readonly named: Readonly<Record<string, AgentConfig>>;
}

export interface PeerConfig {
  readonly transport: "ssh" | "local" | "http";
  /** A host name, or an alias in `~/.ssh/config`. */
  readonly host: string;
  readonly user?: string;
  readonly port?: number;
  readonly ssh_key?: string;
  readonly password?: Secret;
  readonly proxy_jump?: string;
  readonly proxy_command?: string;
  readonly ssh_client: "auto" | "builtin" | "openssh";
  readonly address?: string;
  readonly token?: Secret;
  readonly tls_fingerprint?: string;
  readonly default_paths: readonly string[];
  readonly project_path: string;
  readonly env: Readonly<Record<string, string | Secret>>;
  readonly agents: AgentsConfig;
  readonly allowed_users: readonly string[];
  readonly scheduler?: "slurm" | "none";
  readonly relay: readonly string[];
}

/** A machine's keys, as they would be written. */
export type PeerFields = Readonly<Record<string, string | undefined>>;

export type Peers = Readonly<Record<string, PeerConfig>>;

const SECRET_VARIABLE = /(KEY|TOKEN|SECRET|PASSWORD)(_|$)/i;

export function defaultPeer(name: string): PeerConfig {
  return {
    transport: name === "local" ? "local" : "ssh",
    host: name,
    ssh_client: "auto",
    default_paths: [],
    project_path: "~/Projects",
    env: {},
    agents: { named: {} },
    allowed_users: [],
    relay: [],
  };
}

export function readPeers(all: Section): Peers {
  const sections = all.record((name) => all.section(name));
  const peers = Object.fromEntries(Object.entries(sections).map(([name, peer]) => [name, readPeer(name, peer)]));
  for (const name of Object.keys(peers)) {
    if (/\s/.test(name)) all.report("error", name, "a machine's name must be one word");
    const loop = findJumpLoop(peers, [name]);
    // Every machine in a loop finds it, and one report is enough.
    if (loop && Object.keys(peers).find((member) => loop.includes(member)) === name) {
      sections[name]?.report("error", "proxy_jump", `the jumps go round in a loop: ${loop.join(" → ")}`);
    }
  }
  return peers;
}

/** The hops that `proxy_jump` names, the first one first. */
export function jumpsOf(proxyJump: string | undefined): string[] {
  const hops = proxyJump?.split(",").map((hop) => hop.trim()) ?? [];
  return hops.filter((hop) => hop !== "" && hop !== "none");
}

export function readAgents(agents: Section): AgentsConfig {
  return {
    linger_ms: agents.value("linger", values.milliseconds),
    named: agents.record((name) => {
      if (name === "linger") return undefined;
      const agent = agents.section(name);
      // It would be taken for a new agent, and change nothing.
      const meant = agent.has("protocol") ? undefined : closestMatch(name, BUILT_IN_AGENTS);
      if (meant && meant !== name) agents.report("warning", name, `unknown agent; did you mean ${meant}?`);
      return {
        command: agent.value("command", values.path),
        args: agent.has("args") ? agent.list("args", values.text) : undefined,
        protocol: agent.value("protocol", values.oneOf("acp")),
      };
    }),
  };
}

function readPeer(name: string, peer: Section): PeerConfig {
  const defaults = defaultPeer(name);
  const host = peer.value(["host", "ssh_host"], values.hostName);
  const written = host === undefined ? undefined : readAddress(host);
  const hasAddress = peer.has(["address", "url"]);
  const implied = host ? "ssh" : hasAddress ? "http" : defaults.transport;
  const transport = peer.value(["transport", "type"], values.oneOf("ssh", "local", "http")) ?? implied;
  const address = peer.value(["address", "url"], values.url);
  if (transport === "http") checkDirect(peer, address);
  peer.value("daemon_port", values.port);
  peer.value("node_path", values.path);
  const env = peer.section("env");
  return {
    transport,
    host: written?.host ?? host ?? name,
    user: peer.value(["user", "ssh_user"], values.word) ?? written?.user,
    port: peer.value(["port", "ssh_port"], values.port) ?? (written?.port ? Number(written.port) : undefined),
    ssh_key: peer.localPath("ssh_key"),
    password: peer.secret("password", values.text),
    proxy_jump: peer.list("proxy_jump", values.text).join(",") || undefined,
    proxy_command: peer.value("proxy_command", values.text),
    ssh_client: peer.value("ssh_client", values.oneOf("auto", "builtin", "openssh")) ?? defaults.ssh_client,
    address,
    token: peer.secret("token", values.token),
    tls_fingerprint: peer.value("tls_fingerprint", values.fingerprint),
    default_paths: peer.list("default_paths", values.path),
    project_path: peer.value("project_path", values.path) ?? defaults.project_path,
    env: env.record((variable) =>
      SECRET_VARIABLE.test(variable) ? env.secret(variable, values.text) : (env.value(variable, values.text) ?? ""),
    ),
    agents: readAgents(peer.section("agents")),
    allowed_users: peer.list("allowed_users", values.platformUser),
    scheduler: peer.value("scheduler", values.oneOf("slurm", "none")),
    relay: peer.list("relay", values.relayHost),
  };
}

function checkDirect(peer: Section, address: string | undefined): void {
  for (const names of [["address", "url"], ["token"]] as const) {
    if (!peer.has(names)) peer.report("error", undefined, `needs ${names[0]}`);
  }
  if (peer.has("relay")) peer.report("error", "relay", "works only over SSH");
  const url = address === undefined ? undefined : new URL(address);
  if (url?.protocol !== "http:") return;
  if (!isLoopback(url.hostname)) {
    peer.report("error", ["address", "url"], "off loopback it needs https://, or the token could be read");
  } else if (peer.has("tls_fingerprint")) peer.report("error", "tls_fingerprint", "needs an address with https://");
}

export function revealEnvironment(env: PeerConfig["env"]): Record<string, string> {
  const entries = Object.entries(env).map(([name, value]) => [name, value instanceof Secret ? value.reveal() : value]);
  return Object.fromEntries(entries);
}

function findJumpLoop(peers: Peers, route: readonly string[]): string[] | undefined {
  for (const hop of jumpsOf(peers[route.at(-1) ?? ""]?.proxy_jump)) {
    if (hop === route[0]) return [...route, hop];
    const loop = Object.hasOwn(peers, hop) && !route.includes(hop) && findJumpLoop(peers, [...route, hop]);
    if (loop) return loop;
  }
  return undefined;
}

/** `[user@]host[:port]`, as a person types it. No `$`, which the config would read as a variable, and so send a secret to a name server. */
export function readAddress(typed: string): { host: string; user?: string; port?: string } | undefined {
  const [, user, host, port] =
    /^(?:(\w[\w.@-]*)@)?(\w[\w.-]*|[\da-f]*:[\da-f]*:[\da-f:]*)(?::(\d+))?$/i.exec(typed) ?? [];
  return host === undefined ? undefined : { host, user, port };
}
