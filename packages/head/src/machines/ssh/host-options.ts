import fs from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import type { PeerConfig } from "../../config/peers.ts";
import { errorCode, messageOf, UserError } from "../../lib/errors.ts";
import { runProgram } from "../../lib/programs.ts";
import { type HostOptions, UserSshConfig } from "./user-config.ts";

/** `Match exec` can run anything, for as long as it likes. */
const TIMEOUT_MS = 20_000;
/** OpenSSH lists at least this many of its default keys when none is named. */
const DEFAULT_KEY_COUNT = 4;

/**
 * OpenSSH finds `~/.ssh` through the account's passwd entry, and Farhand through HOME. Returns the passwd entry's home
 * if the two differ.
 */
export function otherHome(): string | undefined {
  try {
    const entry = userInfo().homedir;
    return fs.existsSync(entry) && fs.realpathSync(entry) === fs.realpathSync(homedir()) ? undefined : entry;
  } catch {
    return undefined;
  }
}

export function configFileArgs(): string[] {
  const file = join(homedir(), ".ssh", "config");
  return otherHome() === undefined ? [] : ["-F", fs.existsSync(file) ? file : "/dev/null"];
}

/** Asks `ssh -G` for a host's options. Farhand parses the config file itself only if `ssh` is not installed. */
export async function hostOptions({ host, user, port }: PeerConfig): Promise<HostOptions> {
  const args = [...configFileArgs(), ...(user ? ["-l", user] : []), ...(port ? ["-p", String(port)] : [])];
  try {
    // Without `-N`, `ForkAfterAuthentication` fails because no command is given.
    return readListing(await runProgram("ssh", ["-G", "-T", "-N", ...args, "--", host], { timeout: TIMEOUT_MS }));
  } catch (cause) {
    if (cause instanceof Error && errorCode(cause.cause) === "ENOENT") return UserSshConfig.read().optionsFor(host);
    const message = `ssh cannot read its config: ${messageOf(cause).split("\n")[0]?.trim()}`;
    throw new UserError("ssh_config", {
      message,
      next: `Fix the SSH config, and check it with \`ssh -G ${host}\`.`,
      cause,
    });
  }
}

function readListing(listing: string): HostOptions {
  const pairs = [...listing.matchAll(/^(\S+) (.*)$/gm)];
  const values = (wanted: string): string[] =>
    pairs.flatMap(([, keyword, value = ""]) => (keyword === wanted ? [value] : []));
  const all = (keyword: string): string[] => {
    const found = values(keyword);
    if (keyword === "identityfile") {
      return found.length >= DEFAULT_KEY_COUNT && found.every((file) => /^~\/\.ssh\/id_\w+$/.test(file)) ? [] : found;
    }
    if (!keyword.endsWith("knownhostsfile")) return found;
    const folder = join(otherHome() ?? homedir(), ".ssh/");
    return found
      .flatMap((files) => files.split(/ (?=[/~])/))
      .map((file) => (file.startsWith(folder) ? `~/.ssh/${file.slice(folder.length)}` : file));
  };
  return { all, keywords: pairs.map(([, keyword = ""]) => keyword), first: (keyword) => all(keyword)[0] };
}
