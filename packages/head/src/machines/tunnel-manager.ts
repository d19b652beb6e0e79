import type { Peers } from "../config/peers.ts";
import { toUserError, UserError } from "../lib/errors.ts";
import type { Link } from "./link.ts";
import { LocalLink } from "./local-link.ts";
import { hostOptions } from "./ssh/host-options.ts";
import type { KnownHosts } from "./ssh/known-hosts.ts";
import { OpenSshLink } from "./ssh/openssh-link.ts";
import { sshLine } from "./ssh/ssh-line.ts";
import { hopsOf, isThisAccount, resolveTarget } from "./ssh/target.ts";

/**
 * Failures of the built-in client that OpenSSH may not have. A new host key is one, because the host may have a
 * certificate from an authority that OpenSSH trusts.
 */
const RETRY_WITH_OPENSSH = ["ssh_login_refused", "host_key_new", "ssh_failed"];

/** Chooses how to connect to each machine, and opens links to it. */
export class TunnelManager {
  /**
   * Machines that only OpenSSH could log in to. They skip the built-in client, because a failed login before each good
   * one could get the address banned.
   */
  private readonly needOpenSsh = new Set<string>();

  constructor(
    private readonly peers: Peers,
    private readonly knownHosts: KnownHosts,
    /** What programs on the head's own machine may see of its environment. */
    readonly localEnvironment: Readonly<Record<string, string>>,
  ) {}

  async open(name: string): Promise<Link> {
    if (this.peers[name]?.transport === "local") return new LocalLink(this.localEnvironment);
    // The SSH config is read each time, so that a fix to it needs no restart.
    const target = await resolveTarget(name, this.peers, hostOptions);
    if (isThisAccount(target)) return new LocalLink(this.localEnvironment);
    const client = target.peer.ssh_client;
    if (
      client === "openssh" ||
      (client === "auto" && (this.needOpenSsh.has(name) || hopsOf(target).some((hop) => hop.hasOpenMaster)))
    ) {
      return OpenSshLink.open(target, this.knownHosts);
    }
    const { SshLink } = await import("./ssh/ssh-link.ts");
    try {
      return await SshLink.open(target, this.knownHosts);
    } catch (thrown) {
      const error = toUserError(thrown);
      // A host certificate takes precedence over an old plain key in `known_hosts`.
      const mayBeCertified =
        error.code === "host_key_changed" && hopsOf(target).some((hop) => this.knownHosts.hasAuthority(hop));
      if (client === "builtin" || !(mayBeCertified || RETRY_WITH_OPENSSH.includes(error.code))) throw thrown;
      const link = await OpenSshLink.open(target, this.knownHosts).catch((second: unknown) => {
        const refusal = toUserError(second);
        // OpenSSH is not given the password, so the user must trust the host key for the built-in client.
        const lacksPassword = refusal.code === "ssh_login_refused" && hopsOf(target).some((hop) => hop.password);
        throw lacksPassword && error.code === "host_key_new" ? error : moreUsefulError(error, refusal);
      });
      this.needOpenSsh.add(name);
      return link;
    }
  }

  sshLine(name: string, command: string): string {
    return sshLine(name, this.peers, command);
  }
}

/** The built-in client knows which keys were tried, and OpenSSH knows which other methods the server accepts. */
function moreUsefulError(builtIn: UserError, openSsh: UserError): UserError {
  if (["ssh_missing", "host_key_unknown"].includes(openSsh.code)) return builtIn;
  if (builtIn.code !== "ssh_login_refused" || openSsh.code !== builtIn.code) return openSsh;
  return new UserError(builtIn.code, { message: builtIn.message, next: `${builtIn.next} ${openSsh.next}` });
}
