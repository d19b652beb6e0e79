import { quote } from "@farhand/protocol";
import { jumpsOf, type Peers } from "../../config/peers.ts";
import { peerOrHop } from "./target.ts";

/** The `ssh` command for a peer. It says what Farhand's config says, and leaves the rest to `~/.ssh/config`. */
export function sshLine(name: string, peers: Peers, command: string): string {
  const { host, user, port, ssh_key, proxy_jump, proxy_command } = peerOrHop(name, peers);
  const jumps = routeThrough(proxy_jump, peers);
  const options: string[] = [];
  if (port !== undefined) options.push("-p", String(port));
  if (ssh_key) options.push("-i", ssh_key);
  if (jumps.length > 0) options.push("-J", jumps.join(","));
  else if (proxy_command) options.push("-o", `ProxyCommand=${proxy_command}`);
  // Double quotes are easier to read around a command with single quotes, so they are used where they are safe.
  const remote = /["$`\\!]/.test(command) ? quote(command) : `"${command}"`;
  const destination = user ? `${user}@${host}` : host;
  return ["ssh", "-t", ...options.map(quote), quote(destination), remote].join(" ");
}

function routeThrough(proxyJump: string | undefined, peers: Peers): string[] {
  return jumpsOf(proxyJump).flatMap((hop, index) => {
    const { host, user, port, proxy_jump } = peerOrHop(hop, peers);
    const address = `${user ? `${user}@` : ""}${host.includes(":") ? `[${host}]` : host}${port ? `:${port}` : ""}`;
    return [...(index === 0 ? routeThrough(proxy_jump, peers) : []), address];
  });
}
