import { createHash, createHmac } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { errorCode, UserError } from "../../lib/errors.ts";
import { fingerprint } from "../../lib/hash.ts";
import { TRUST_HOST } from "../command-refs.ts";
import type { SshTarget } from "./target.ts";

/** Captures the host and the key in a line such as `gpu-1 ssh-ed25519 AAAA…`. */
const HOST_KEY_LINE = /^([^#@\s]\S*) \S+ (\S+)/gm;
/** A hashed host name, `|1|SALT|HASH`. */
const HASHED_HOST = /^\|1\|([^|]+)\|(.+)$/;

export interface KnownKey {
  readonly type: string;
  /** In base64, as the file holds it. */
  readonly key: string;
  readonly revoked: boolean;
  readonly file: string;
}

/** Verifies host keys. Keys that are confirmed in chat go to Farhand's own file, never to the user's. */
export class KnownHosts {
  constructor(readonly ownFile: string) {}

  static in(home: string): KnownHosts {
    return new KnownHosts(join(home, "known_hosts"));
  }

  /** Each host in Farhand's own file, with its key. */
  own(): [host: string, key: string][] {
    const entries = readOrEmpty(this.ownFile).matchAll(HOST_KEY_LINE);
    return Array.from(entries, ([, host = "", key = ""]) => [host, key]);
  }

  /**
   * Imports keys that were trusted on other heads. Each is imported only once, so that `ssh-keygen -R` removes it
   * permanently.
   */
  adopt(keys: readonly { host: string; key: string }[]): void {
    const lines = new Set(readOrEmpty(this.ownFile).split("\n"));
    for (const { host, key } of keys) {
      const mark = `# adopted ${fingerprint([host, key])}`;
      if (!lines.has(mark) && this.trust(host, key)) fs.appendFileSync(this.ownFile, `${mark}\n`);
    }
  }

  /**
   * The user's files take precedence over Farhand's, so that a key that was later updated for `ssh` also applies here.
   */
  keysOf({ knownAs, knownHostsFiles, globalKnownHostsFiles }: SshTarget): KnownKey[] {
    const userKeys = [...knownHostsFiles, ...globalKnownHostsFiles].flatMap((file) =>
      findKeys(readOrEmpty(file), knownAs, file),
    );
    if (userKeys.some(({ revoked }) => !revoked)) return userKeys;
    return [...userKeys, ...findKeys(readOrEmpty(this.ownFile), knownAs, this.ownFile)];
  }

  hasAuthority({ knownAs, knownHostsFiles, globalKnownHostsFiles }: SshTarget): boolean {
    return [...knownHostsFiles, ...globalKnownHostsFiles].some((file) =>
      [...readOrEmpty(file).matchAll(/^\s*@cert-authority\s+(\S+)/gm)].some(([, hosts = ""]) =>
        matchesHost(hosts, knownAs),
      ),
    );
  }

  /** Returns why the key is not to be trusted, if it is not. */
  check(target: SshTarget, offered: Buffer): UserError | undefined {
    const key = offered.toString("base64");
    const known = this.keysOf(target);
    const revocation = known.find((entry) => entry.revoked && entry.key === key);
    if (revocation) {
      const message = `Did not connect to ${target.name}: its host key is marked as revoked in ${revocation.file}.`;
      return new UserError("host_key_changed", { message, next: "Ask whoever runs the machine for its new key." });
    }
    const trusted = known.filter(({ revoked }) => !revoked);
    if (trusted.some((entry) => entry.key === key)) return undefined;
    if (trusted[0]) {
      return new UserError("host_key_changed", {
        message: `Did not connect to ${target.name}: its host key has changed to ${fingerprintOf(offered)}. Someone may be intercepting the connection.`,
        next: `If the machine was reinstalled, run \`ssh-keygen -R '${target.knownAs}' -f '${trusted[0].file}'\` on the computer that runs Farhand, and try again.`,
      });
    }
    if (target.acceptsNewHostKey) {
      this.trust(target.knownAs, key);
      return;
    }
    const algorithm = /ed25519|ecdsa|rsa/.exec(typeOf(offered))?.[0];
    return new UserError("host_key_new", {
      message: `${target.name} is new to Farhand. Its host key (${typeOf(offered)}) is ${fingerprintOf(offered)}.`,
      next: `To check it, run \`ssh-keygen -lf /etc/ssh/ssh_host_${algorithm}_key.pub\` there. If it shows the same fingerprint, an admin can trust it.`,
      remedy: TRUST_HOST.button("Trust and continue", { host: target.knownAs, key }),
    });
  }

  /** False when the host has been given another key meanwhile. */
  trust(knownAs: string, key: string): boolean {
    const known = findKeys(readOrEmpty(this.ownFile), knownAs, this.ownFile);
    if (known.length > 0) return known.some((entry) => entry.key === key);
    fs.appendFileSync(this.ownFile, `${knownAs} ${typeOf(Buffer.from(key, "base64"))} ${key}\n`, { mode: 0o600 });
    return true;
  }
}

export function findKeys(text: string, host: string, file: string): KnownKey[] {
  return text.split("\n").flatMap((line) => {
    const words = line.trim().split(/\s+/);
    const marker = words[0]?.startsWith("@") ? words.shift() : undefined;
    const [hosts = "#", type, key] = words;
    if (hosts.startsWith("#") || !type || !key || marker === "@cert-authority" || !matchesHost(hosts, host)) return [];
    return [{ type, key, revoked: marker === "@revoked", file }];
  });
}

function matchesHost(hosts: string, host: string): boolean {
  const [, salt, hash] = HASHED_HOST.exec(hosts) ?? [];
  if (salt) return createHmac("sha1", Buffer.from(salt, "base64")).update(host).digest("base64") === hash;
  const matching = hosts.split(",").filter((pattern) => {
    const source = pattern
      .replace(/^!/, "")
      .replace(/[^\w*?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
    return new RegExp(`^${source}$`, "i").test(host);
  });
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith("!"));
}

function readOrEmpty(file: string): string {
  try {
    return fs.readFileSync(file, "utf8");
  } catch (cause) {
    if (errorCode(cause) === "ENOENT") return "";
    // Treating an unreadable file as empty would make a changed key look like a new one.
    const message = `Cannot read ${file} (${errorCode(cause)}), so the host's key cannot be checked.`;
    throw new UserError("known_hosts_unreadable", {
      message,
      next: "Allow the account that runs Farhand to read it.",
      cause,
    });
  }
}

function typeOf(key: Buffer): string {
  return key
    .subarray(4, 4 + key.readUInt32BE(0))
    .toString("latin1")
    .replace(/[^\w@.-]/g, "");
}

function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}
