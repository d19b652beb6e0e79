import { once } from "node:events";
import { connect } from "node:net";
import { homedir, hostname, userInfo } from "node:os";
import { defaultPeer, jumpsOf, type PeerConfig, type Peers } from "../../config/peers.ts";
import { UserError } from "../../lib/errors.ts";
import { expandHome } from "../../lib/paths.ts";
import type { Secret } from "../../lib/secrets.ts";
import type { HostOptions } from "./user-config.ts";

/** Everything needed to log in to one host. */
export interface SshTarget {
  /** The name by which the user knows the host. */
  readonly name: string;
  /** The host's entry in Farhand's config, or one made from the address of a jump host. */
  readonly peer: PeerConfig;
  readonly host: string;
  readonly port: number;
  readonly user: string;
  /** Named for this host, and so tried before the agent's keys. */
  readonly keyFiles: readonly string[];
  readonly defaultKeyFiles: readonly string[];
  readonly agentSocket: string | undefined;
  /** Of the agent's keys, only those of the key files may be offered. */
  readonly identitiesOnly: boolean;
  readonly password: Secret | undefined;
  /** The host's name in `known_hosts`. */
  readonly knownAs: string;
  readonly knownHostsFiles: readonly string[];
  readonly globalKnownHostsFiles: readonly string[];
  readonly hasOpenMaster: boolean;
  readonly acceptsNewHostKey: boolean;
  /** The option names that `ssh -G` listed or the config set. The installed `ssh` is known to accept these. */
  readonly keywords: readonly string[];
  readonly proxyCommand: string | undefined;
  readonly jump: SshTarget | undefined;
  /** Whether `jump` is the previous hop in a chain, rather than this host's own `ProxyJump`. */
  readonly isLaterHop: boolean;
}

const MAX_HOPS = 10;
/** `[ssh://][user@]host[:port]`, such as `ada@gate:2222` or `[::1]:22`. */
const HOP_ADDRESS = /^(?:ssh:\/\/)?(?:(.+)@)?(?:\[(.+)\]|([^:]+))(?::(\d+))?$/;
const DEFAULT_KEYS = ["~/.ssh/id_ed25519", "~/.ssh/id_ecdsa", "~/.ssh/id_rsa"];
const DEFAULT_KNOWN_HOSTS = ["~/.ssh/known_hosts", "~/.ssh/known_hosts2"];

/** The peer's settings in Farhand's config take precedence, and `~/.ssh/config` fills in the rest. */
export function resolveTarget(
  name: string,
  peers: Peers,
  optionsFor: (peer: PeerConfig) => HostOptions | Promise<HostOptions>,
): Promise<SshTarget> {
  const resolveHop = async (hop: string, via: SshTarget | undefined, depth: number): Promise<SshTarget> => {
    if (depth > MAX_HOPS) {
      const message = `The jump hosts on the way to ${name} form a loop.`;
      throw new UserError("ssh_jump_loop", {
        message,
        next: "Check `proxy_jump`, and `ProxyJump` in `~/.ssh/config`.",
      });
    }
    const peer = peerOrHop(hop, peers);
    const options = await optionsFor(peer);
    const host = options.first("hostname")?.replaceAll("%h", peer.host) ?? peer.host;
    const port = peer.port ?? Number(options.first("port") ?? 22);
    const user = peer.user ?? options.first("user") ?? localUser();
    const tokens = { "%": "%", h: host, p: String(port), r: user, n: peer.host, d: homedir(), u: localUser() };
    const expand = (text: string): string =>
      text.replace(/%([%hprndu])/g, (_all, token: keyof typeof tokens) => tokens[token]);
    const paths = (listed: string[]): string[] => listed.map((path) => expandHome(expand(path)));
    const isSet = (keyword: string, pattern: RegExp): boolean => pattern.test(options.first(keyword) ?? "");

    const route = peer.proxy_jump !== undefined || peer.proxy_command !== undefined ? peer : routeIn(options);
    const hops = via ? [] : jumpsOf(route.proxy_jump);
    let jump = via;
    for (const next of hops) jump = await resolveHop(next, jump, depth + 1);
    const proxyCommand = jump ? undefined : route.proxy_command;
    const keyFiles = [...(peer.ssh_key ? [peer.ssh_key] : []), ...paths(options.all("identityfile"))];
    const knownHosts = options.all("userknownhostsfile");
    const globalKnownHosts = options.all("globalknownhostsfile");
    return {
      name: hop,
      peer,
      host,
      port,
      user,
      keyFiles,
      defaultKeyFiles: keyFiles.length > 0 ? [] : paths(DEFAULT_KEYS),
      agentSocket: agentSocket(options.first("identityagent")),
      identitiesOnly: isSet("identitiesonly", /^(yes|true)$/i),
      password: peer.password,
      knownAs: options.first("hostkeyalias") ?? (port === 22 ? host : `[${host}]:${port}`).toLowerCase(),
      knownHostsFiles: paths(knownHosts.length > 0 ? knownHosts : DEFAULT_KNOWN_HOSTS),
      globalKnownHostsFiles:
        globalKnownHosts.length > 0
          ? paths(globalKnownHosts.filter((file) => file !== "none"))
          : ["/etc/ssh/ssh_known_hosts"],
      hasOpenMaster: await isListening(options.first("controlpath")),
      acceptsNewHostKey: isSet("stricthostkeychecking", /^(accept-new|no|off|false)$/i),
      keywords: options.keywords,
      proxyCommand: proxyCommand === undefined || proxyCommand === "none" ? undefined : expand(proxyCommand),
      jump,
      isLaterHop: via !== undefined,
    };
  };
  return resolveHop(name, undefined, 0);
}

export function peerOrHop(name: string, peers: Peers): PeerConfig {
  return (Object.hasOwn(peers, name) ? peers[name] : undefined) ?? parseHop(name);
}

/** The target, and then the jump hosts on the way back from it. */
export function hopsOf(target: SshTarget): SshTarget[] {
  return [target, ...(target.jump ? hopsOf(target.jump) : [])];
}

/** A forwarded port or another account is another machine, even on this host's name. */
export function isThisAccount({ host, port, user, jump, proxyCommand }: SshTarget): boolean {
  const isThisHost = ["localhost", "127.0.0.1", "::1", hostname().toLowerCase()].includes(host.toLowerCase());
  return isThisHost && port === 22 && user === localUser() && !jump && !proxyCommand;
}

/** A master that was killed, or a reboot, leaves the socket behind. */
async function isListening(path: string | undefined): Promise<boolean> {
  if (!path) return false;
  const socket = connect({ path });
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** OpenSSH uses whichever of `ProxyJump` and `ProxyCommand` comes first. */
function routeIn({ keywords, first }: HostOptions): Pick<PeerConfig, "proxy_jump" | "proxy_command"> {
  const winner = keywords.find((keyword) => keyword === "proxyjump" || keyword === "proxycommand");
  return winner === "proxyjump" ? { proxy_jump: first(winner) } : { proxy_command: first("proxycommand") };
}

function parseHop(hop: string): PeerConfig {
  const [, user, bracketed, bare, port] = HOP_ADDRESS.exec(hop) ?? [];
  return { ...defaultPeer(bracketed ?? bare ?? hop), user, port: port === undefined ? undefined : Number(port) };
}

function agentSocket(written = "SSH_AUTH_SOCK"): string | undefined {
  if (written === "none") return undefined;
  if (written === "SSH_AUTH_SOCK" || written.startsWith("$")) {
    return process.env[written.replace(/[${}]/g, "")] || undefined;
  }
  return expandHome(written);
}

function localUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no account.
    return process.env.USER ?? "";
  }
}
