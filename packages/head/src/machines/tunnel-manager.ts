import type { Peers } from "../config/peers.ts";
import { toUserError, UserError } from "../lib/errors.ts";
import type { Link } from "./link.ts";
import { LocalLink } from "./local-link.ts";
import { hostOptions } from "./ssh/host-options.ts";
import type { KnownHosts } from "./ssh/known-hosts.ts";
import { OpenSshLink } from "./ssh/openssh-link.ts";
import { sshLine } from "./ssh/ssh-line.ts";
import { hopsOf, isThisAccount, resolveTarget } from "./ssh/target.ts";

/** A new key is among them because the host may have a certificate from an authority that ssh knows. */
const OPENSSH_MAY_MEND = ["ssh_login_refused", "host_key_new", "ssh_failed"];

/** Chooses the way to each machine, and opens links along it. */
export class TunnelManager {
  /** Those that only OpenSSH got into. A failed login before each good one could get the address banned. */
  private readonly needOpenSsh = new Set<string>();

  constructor(
    private readonly peers: Peers,
    private readonly knownHosts: KnownHosts,
    /** What programs on the head's own machine may see of its environment. */
    readonly localEnvironment: Readonly<Record<string, string>>,
  ) {}

  async open(name: string): Promise<Link> {
    if (this.peers[name]?.transport === "local") return new LocalLink(this.localEnvironment);
    // Read each time, so that a mended file needs no restart.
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
      // A certificate outranks a plain key that is left from before.
      const mayBeCertified =
        error.code === "host_key_changed" && hopsOf(target).some((hop) => this.knownHosts.hasAuthority(hop));
      if (client === "builtin" || !(mayBeCertified || OPENSSH_MAY_MEND.includes(error.code))) throw thrown;
      const link = await OpenSshLink.open(target, this.knownHosts).catch((second: unknown) => {
        const refusal = toUserError(second);
        // OpenSSH is given no password, so the way in is to have the key trusted for the built-in client.
        const lacksPassword = refusal.code === "ssh_login_refused" && hopsOf(target).some((hop) => hop.password);
        throw lacksPassword && error.code === "host_key_new" ? error : moreTelling(error, refusal);
      });
      this.needOpenSsh.add(name);
      return link;
    }
  }

  sshLine(name: string, command: string): string {
    return sshLine(name, this.peers, command);
  }
}

/** The built-in client knows which keys were tried, and OpenSSH what else the server would take. */
function moreTelling(builtIn: UserError, openSsh: UserError): UserError {
  if (["ssh_missing", "host_key_unknown"].includes(openSsh.code)) return builtIn;
  if (builtIn.code !== "ssh_login_refused" || openSsh.code !== builtIn.code) return openSsh;
  return new UserError(builtIn.code, { message: builtIn.message, next: `${builtIn.next} ${openSsh.next}` });
}
