import { isLoopback } from "@farhand/protocol";
import * as z from "zod";
import { Secret } from "../lib/secrets.ts";
import { Agents, type AgentsConfig } from "./agents.ts";
import { annotate, withAlias, withCheck } from "./annotations.ts";
import type { Mapping } from "./mapping.ts";
import * as values from "./values.ts";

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

/** For example `HF_TOKEN` or `AWS_SECRET_ACCESS_KEY`, but not `MAX_TOKENS`. */
const SECRET_VARIABLE = /(KEY|TOKEN|SECRET|PASSWORD)(_|$)/i;
/** For example `gpu-1`, `ada@lab:2222` or `::1`. */
const SSH_ADDRESS = /^(?:(\w[\w.@-]*)@)?(\w[\w.-]*|[\da-f]*:[\da-f]*:[\da-f:]*)(?::(\d+))?$/i;

const DEFAULT_PROJECT_PATH = "~/Projects";

const SecretText = values.secret(values.text);

const Environment = annotate(
  z.record(z.string(), values.text.default("")).transform((variables): PeerConfig["env"] => {
    const entries = Object.entries(variables).map(([name, text]) => [
      name,
      SECRET_VARIABLE.test(name) ? new Secret(text) : text,
    ]);
    return Object.fromEntries(entries);
  }),
  { schemaFor: (name) => (SECRET_VARIABLE.test(name) ? SecretText : undefined) },
);

const PeerKeys = z.object({
  transport: withAlias(values.oneOf("ssh", "local", "http").optional(), "type"),
  host: withAlias(values.hostName.optional(), "ssh_host"),
  user: withAlias(values.word.optional(), "ssh_user"),
  port: withAlias(values.port.optional(), "ssh_port"),
  ssh_key: values.localPath.optional(),
  password: SecretText.optional(),
  proxy_jump: z.array(values.text),
  proxy_command: values.text.optional(),
  ssh_client: values.oneOf("auto", "builtin", "openssh").default("auto"),
  address: withAlias(values.url.optional(), "url"),
  token: values.secret(values.token).optional(),
  tls_fingerprint: values.fingerprint.optional(),
  default_paths: z.array(values.path),
  project_path: values.path.default(DEFAULT_PROJECT_PATH),
  env: Environment,
  agents: Agents,
  allowed_users: z.array(values.platformUser),
  scheduler: values.oneOf("slurm", "none").optional(),
  relay: z.array(values.relayHost),
  // These two have no effect. They are accepted so that a file that has them still loads.
  daemon_port: values.port.optional(),
  node_path: values.path.optional(),
});
type PeerKeys = z.output<typeof PeerKeys>;

export const Peers = withCheck(
  z
    .record(z.string().regex(/^\S*$/, "a machine's name must be one word"), withCheck(PeerKeys, checkHttpPeer))
    .transform(
      (peers): Peers => Object.fromEntries(Object.entries(peers).map(([name, keys]) => [name, toPeer(name, keys)])),
    ),
  checkJumpLoops,
);

/** A machine of which only the name is known. */
export function defaultPeer(name: string): PeerConfig {
  return {
    transport: name === "local" ? "local" : "ssh",
    host: name,
    ssh_client: "auto",
    default_paths: [],
    project_path: DEFAULT_PROJECT_PATH,
    env: {},
    agents: { named: {} },
    allowed_users: [],
    relay: [],
  };
}

/** The hops that `proxy_jump` names, in the order in which they are passed. */
export function jumpsOf(proxyJump: string | undefined): string[] {
  const hops = proxyJump?.split(",").map((hop) => hop.trim()) ?? [];
  return hops.filter((hop) => hop !== "" && hop !== "none");
}

function toPeer(name: string, keys: PeerKeys): PeerConfig {
  const { transport, host, user, port, proxy_jump, daemon_port: _daemonPort, node_path: _nodePath, ...rest } = keys;
  const written = host === undefined ? undefined : readAddress(host);
  return {
    transport: transport ?? impliedTransport(keys, keys.address !== undefined) ?? defaultPeer(name).transport,
    host: written?.host ?? host ?? name,
    user: user ?? written?.user,
    port: port ?? (written?.port ? Number(written.port) : undefined),
    proxy_jump: proxy_jump.join(",") || undefined,
    ...rest,
  };
}

function impliedTransport({ host }: PeerKeys, hasAddress: boolean): "ssh" | "http" | undefined {
  if (host) return "ssh";
  return hasAddress ? "http" : undefined;
}

function checkHttpPeer(keys: PeerKeys, peer: Mapping): void {
  if ((keys.transport ?? impliedTransport(keys, peer.has("address"))) !== "http") return;
  for (const key of ["address", "token"]) {
    if (!peer.has(key)) peer.report("error", undefined, `needs ${key}`);
  }
  if (peer.has("relay")) peer.report("error", "relay", "works only over SSH");
  const url = keys.address === undefined ? undefined : new URL(keys.address);
  if (url?.protocol !== "http:") return;
  if (!isLoopback(url.hostname)) {
    peer.report("error", "address", "needs https:// unless it is localhost, or others could read the token");
  } else if (peer.has("tls_fingerprint")) {
    peer.report("error", "tls_fingerprint", "needs an address with https://");
  }
}

function checkJumpLoops(peers: Peers, mapping: Mapping): void {
  const names = Object.keys(peers);
  for (const name of names) {
    const loop = findJumpLoop(peers, [name]);
    // Every machine in a loop finds it, and one report is enough.
    if (loop && names.find((member) => loop.includes(member)) === name) {
      mapping.child(name).report("error", "proxy_jump", `the jump hosts form a loop: ${loop.join(" → ")}`);
    }
  }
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

/**
 * Parses `[user@]host[:port]`. It refuses a `$`, because the config would expand that as a variable, and so could send
 * a secret to a name server.
 */
export function readAddress(typed: string): { host: string; user?: string; port?: string } | undefined {
  const [, user, host, port] = SSH_ADDRESS.exec(typed) ?? [];
  return host === undefined ? undefined : { host, user, port };
}
