import { quote } from "@farhand/protocol";
import { configFileArgs, otherHome } from "./host-options.ts";
import type { SshTarget } from "./target.ts";

/** Nobody is there to be asked, and what a config sets up for a person's login would be in the way. */
const UNATTENDED = {
  BatchMode: "yes",
  ConnectTimeout: "20",
  ServerAliveInterval: "5",
  ServerAliveCountMax: "4",
  ClearAllForwardings: "yes",
  PermitLocalCommand: "no",
  RemoteCommand: "none",
  LogLevel: "ERROR",
  // An open master is used. Were this one to become a master, the person's own logins would end with it.
  ControlMaster: "no",
};
/** Likewise, but OpenSSH before 8.7 refuses these names. */
const UNATTENDED_IF_KNOWN = { SessionType: "default", StdinNull: "no", ForkAfterAuthentication: "no" };

const fileList = (files: readonly string[]): string => files.map((file) => `"${file}"`).join(" ");
const withoutTokens = (text: string): string => text.replaceAll("%", "%%");

/** The options and the destination for `ssh`. Of two values for an option, it takes the first, so `first` wins. */
export function openSshArgs(target: SshTarget, ownKnownHosts: string, first: Record<string, string> = {}): string[] {
  const { peer, jump, proxyCommand } = target;
  const isHomeOther = otherHome() !== undefined;
  const keys = isHomeOther ? [...target.keyFiles, ...target.defaultKeyFiles] : peer.ssh_key ? [peer.ssh_key] : [];
  const options: [string, string][] = [
    ...Object.entries(first),
    ...Object.entries(UNATTENDED),
    ...Object.entries(UNATTENDED_IF_KNOWN).filter(([name]) => target.keywords.includes(name.toLowerCase())),
    // Under `no`, ssh would go on past a key that has changed.
    ["StrictHostKeyChecking", target.acceptsNewHostKey ? "accept-new" : "yes"],
    ["GlobalKnownHostsFile", fileList([...target.globalKnownHostsFiles, ownKnownHosts])],
    ...keys.map((key): [string, string] => ["IdentityFile", withoutTokens(fileList([key]))]),
  ];
  if (isHomeOther) options.push(["UserKnownHostsFile", withoutTokens(fileList(target.knownHostsFiles))]);
  // ssh passes no option on to a jump host, so each hop is spelt out. But the name of a master's socket can depend on
  // the route, and an open master needs none.
  const spellsOutJump = jump && (isHomeOther || !target.hasOpenMaster);
  if (peer.proxy_jump !== undefined || peer.proxy_command !== undefined || spellsOutJump || target.isLaterHop) {
    const hop = jump && ["ssh", "-W", `[${target.host}]:${target.port}`, ...openSshArgs(jump, ownKnownHosts)];
    options.push(["ProxyCommand", withoutTokens(hop?.map(quote).join(" ") ?? proxyCommand ?? "none")]);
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
