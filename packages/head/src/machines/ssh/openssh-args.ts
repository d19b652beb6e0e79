import { quote } from "@farhand/protocol";
import { configFileArgs, otherHome } from "./host-options.ts";
import type { SshTarget } from "./target.ts";

/** No person can answer a prompt, and settings that are meant for an interactive login would interfere. */
const UNATTENDED = {
  BatchMode: "yes",
  ConnectTimeout: "20",
  ServerAliveInterval: "5",
  ServerAliveCountMax: "4",
  ClearAllForwardings: "yes",
  PermitLocalCommand: "no",
  RemoteCommand: "none",
  LogLevel: "ERROR",
  // An existing master connection is used. This one must not become a master, or the user's own logins would end with
  // it.
  ControlMaster: "no",
};
/** More of the same, but OpenSSH before 8.7 rejects these names. */
const UNATTENDED_IF_KNOWN = { SessionType: "default", StdinNull: "no", ForkAfterAuthentication: "no" };

const fileList = (files: readonly string[]): string => files.map((file) => `"${file}"`).join(" ");
const escapeTokens = (text: string): string => text.replaceAll("%", "%%");

/** The options and the destination for `ssh`. It uses the first value of a repeated option, so `overrides` go first. */
export function openSshArgs(
  target: SshTarget,
  ownKnownHosts: string,
  overrides: Record<string, string> = {},
): string[] {
  const { peer, jump, proxyCommand } = target;
  const hasOtherHome = otherHome() !== undefined;
  const configuredKeys = peer.ssh_key ? [peer.ssh_key] : [];
  const keys = hasOtherHome ? [...target.keyFiles, ...target.defaultKeyFiles] : configuredKeys;
  const options: [string, string][] = [
    ...Object.entries(overrides),
    ...Object.entries(UNATTENDED),
    ...Object.entries(UNATTENDED_IF_KNOWN).filter(([name]) => target.keywords.includes(name.toLowerCase())),
    // With `no`, ssh would accept a host key that has changed.
    ["StrictHostKeyChecking", target.acceptsNewHostKey ? "accept-new" : "yes"],
    ["GlobalKnownHostsFile", fileList([...target.globalKnownHostsFiles, ownKnownHosts])],
    ...keys.map((key): [string, string] => ["IdentityFile", escapeTokens(fileList([key]))]),
  ];
  if (hasOtherHome) options.push(["UserKnownHostsFile", escapeTokens(fileList(target.knownHostsFiles))]);
  // ssh does not pass its options to a jump host, so each hop becomes an explicit `ProxyCommand`. An open master is the
  // exception: it needs no route, and the name of its socket can depend on the route.
  const needsExplicitJump = jump && (hasOtherHome || !target.hasOpenMaster);
  if (peer.proxy_jump !== undefined || peer.proxy_command !== undefined || needsExplicitJump || target.isLaterHop) {
    const hop = jump && ["ssh", "-W", `[${target.host}]:${target.port}`, ...openSshArgs(jump, ownKnownHosts)];
    options.push(["ProxyCommand", escapeTokens(hop?.map(quote).join(" ") ?? proxyCommand ?? "none")]);
  }
  return [
    ...configFileArgs(),
    "-T",
    "-a",
    "-x",
    "-l",
    target.user,
    "-p",
    String(target.port),
    ...options.flatMap(([name, value]) => ["-o", `${name}=${value}`]),
    "--",
    peer.host,
  ];
}
