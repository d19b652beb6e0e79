import { spawn } from "node:child_process";
import { connect } from "node:net";
import { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import ssh2, { type Client, type ClientChannel, type ServerHostKeyAlgorithm } from "ssh2";
import { errorCode, messageOf, UserError } from "../../lib/errors.ts";
import type { Link, Shell } from "../link.ts";
import { PER_ADDRESS } from "../sockets.ts";
import { type Credentials, gatherCredentials, inServerOrder } from "./credentials.ts";
import type { KnownHosts, KnownKey } from "./known-hosts.ts";
import type { SshTarget } from "./target.ts";

const LOGIN_TIMEOUT_MS = 20_000;
const SESSION_TRIES = 25;
const SESSION_RETRY_MS = 200;
const SILENCE_MS = 25_000;
// ssh2 counts only answers to its pings, which wait behind an upload on a slow link. Here any byte is a sign of life.
const KEEP_ALIVE = { keepaliveInterval: 5000, keepaliveCountMax: Number.MAX_SAFE_INTEGER };
const HOST_KEY_ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
  "ssh-rsa",
];

/** What the connection runs over: TCP, a jump host or a proxy command. */
interface Transport {
  readonly stream: Duplex;
  close(): void;
}

/** A link over the built-in SSH client. */
export class SshLink implements Link {
  readonly isLocal = false;

  private constructor(
    private readonly client: Client,
    readonly closed: Promise<void>,
    readonly close: () => void,
  ) {}

  static async open(target: SshTarget, knownHosts: KnownHosts): Promise<SshLink> {
    const credentials = gatherCredentials(target);
    const serverHostKey = preferKnown(knownHosts.keysOf(target));
    const transport = await SshLink.openTransport(target, knownHosts);
    const client = new ssh2.Client();
    let close = (): void => {};
    const closed = new Promise<void>((resolve) => {
      close = () => {
        // `end` would wait for a peer that may never answer.
        client.destroy();
        transport.close();
        resolve();
      };
    });
    let hostKeyError: unknown;
    try {
      await new Promise<void>((resolve, reject) => {
        client.once("ready", resolve).once("close", () => reject(new Error("the connection was closed")));
        client.on("error", (error) => {
          // A missing agent is only one way of logging in that failed, and ssh2 goes on to the next.
          if (error.level !== "agent") reject(error);
        });
        client.connect({
          sock: transport.stream,
          username: target.user,
          ...KEEP_ALIVE,
          readyTimeout: LOGIN_TIMEOUT_MS,
          // Otherwise ssh2 throws when asked to forward a socket on a server that is not OpenSSH, instead of letting
          // the server decline.
          strictVendor: false,
          algorithms: { serverHostKey },
          authHandler: inServerOrder(credentials.methods),
          hostVerifier: (key: Buffer): boolean => {
            try {
              hostKeyError = knownHosts.check(target, key);
            } catch (error) {
              hostKeyError = error;
            }
            return hostKeyError === undefined;
          },
        });
      });
    } catch (error) {
      close();
      throw hostKeyError ?? explain(error, target, credentials);
    }
    client.on("error", close).on("close", close);
    const silence = setTimeout(close, SILENCE_MS);
    transport.stream.on("data", () => silence.refresh());
    void closed.then(() => clearTimeout(silence));
    return new SshLink(client, closed, close);
  }

  async openShell(): Promise<Shell> {
    const channel = await this.openSession();
    const ended = Promise.race([new Promise<void>((resolve) => channel.once("close", () => resolve())), this.closed]);
    return { stdin: channel, stdout: channel, stderr: channel.stderr, ended, close: () => channel.close() };
  }

  async openSocket(path: string): Promise<Duplex | undefined> {
    try {
      return socketOver(await this.channel((done) => this.client.openssh_forwardOutStreamLocal(path, done)));
    } catch (error) {
      if (isRefusedChannel(error)) return undefined;
      throw error;
    }
  }

  /** Under `MaxSessions 1`, the server refuses a session until it has cleared the last. */
  private async openSession(triesLeft = SESSION_TRIES): Promise<ClientChannel> {
    try {
      return await this.channel((done) => this.client.exec("sh", done));
    } catch (error) {
      if (!isRefusedChannel(error) || triesLeft === 1) throw error;
      return sleep(SESSION_RETRY_MS).then(() => this.openSession(triesLeft - 1));
    }
  }

  private channel(
    open: (done: (error: Error | undefined, channel: ClientChannel) => void) => void,
  ): Promise<ClientChannel> {
    return new Promise((resolve, reject) => open((error, channel) => (error ? reject(error) : resolve(channel))));
  }

  private static async openTransport(target: SshTarget, knownHosts: KnownHosts): Promise<Transport> {
    if (target.proxyCommand) return runProxyCommand(target.proxyCommand);
    if (!target.jump) {
      // Without `noDelay`, each small call waits 40 ms for an acknowledgement.
      const stream = connect({ host: target.host, port: target.port, noDelay: true, ...PER_ADDRESS });
      return {
        stream: stream.on("error", () => {}),
        close: () => {
          stream.destroy();
        },
      };
    }
    const jump = await SshLink.open(target.jump, knownHosts);
    try {
      const stream = await jump.channel((done) =>
        jump.client.forwardOut("127.0.0.1", 0, target.host, target.port, done),
      );
      return { stream, close: jump.close };
    } catch (cause) {
      jump.close();
      throw new UserError("unreachable", {
        message: `${target.jump.name} could not forward the connection to ${target.host}:${target.port}: ${messageOf(cause)}.`,
        next: `Check that ${target.name} is up, and that ${target.jump.name} allows forwarding.`,
        cause,
      });
    }
  }
}

/** Only a refusal by the server has a reason. */
function isRefusedChannel(error: unknown): boolean {
  return error instanceof Error && "reason" in error;
}

/** ssh2's channel drops the error that it is destroyed with, and closes only once it has been read to its end. */
function socketOver(channel: ClientChannel): Duplex {
  const socket = new Duplex({
    read: () => {
      channel.resume();
    },
    write: (chunk: Buffer, _encoding, done) => {
      channel.write(chunk, () => done());
    },
    final: (done) => {
      channel.end(() => done());
    },
    destroy: (error, done) => {
      channel.off("data", pass).resume().close();
      done(error);
    },
  });
  const pass = (chunk: Buffer): void => {
    if (!socket.push(chunk)) channel.pause();
  };
  channel.on("data", pass).once("end", () => socket.push(null));
  return socket.once("end", () => socket.destroy());
}

function runProxyCommand(command: string): Transport {
  const child = spawn("/bin/sh", ["-c", `exec ${command}`], { stdio: ["pipe", "pipe", "ignore"] });
  const stream = Duplex.from({ readable: child.stdout, writable: child.stdin }).on("error", () => {});
  child.on("error", (error) => stream.destroy(error)).on("close", () => stream.destroy());
  return {
    stream,
    close: () => {
      child.kill();
    },
  };
}

/** A host has several keys. Known key types are listed first, so that it presents a key that can be checked. */
function preferKnown(known: readonly KnownKey[]): ServerHostKeyAlgorithm[] {
  const isKnown = (algorithm: string): boolean =>
    known.some(({ type, revoked }) => !revoked && type === algorithm.replace(/^rsa-.*/, "ssh-rsa"));
  return HOST_KEY_ALGORITHMS.toSorted((a, b) => Number(isKnown(b)) - Number(isKnown(a)));
}

function explain(
  cause: unknown,
  { name, host, port, user, proxyCommand }: SshTarget,
  { tried, unusable }: Credentials,
): UserError {
  if (/authentication methods failed|too many authentication/i.test(messageOf(cause))) {
    const attempts = tried.length > 0 ? `Tried ${tried.join(", ")}.` : "Farhand found no key to try.";
    return new UserError("ssh_login_refused", {
      message: [`${name} refused the login for ${user}.`, attempts, ...unusable.map((why) => `${why}.`)].join(" "),
      next:
        unusable.length > 0
          ? "Fix that, or set another `ssh_key` for the machine."
          : "Add your public key to that account's `authorized_keys`, or set `ssh_key` or `password` for the machine.",
      cause,
    });
  }
  const reasons: Readonly<Record<string, string>> = {
    ENOTFOUND: `there is no host named ${host}`,
    EAI_AGAIN: `the name ${host} could not be looked up`,
    ECONNRESET: "the connection was closed",
    EHOSTUNREACH: "there is no route to it",
    ENETUNREACH: "the network is down",
    ECONNREFUSED: `nothing listens on ${host}:${port}`,
  };
  const reason = reasons[errorCode(cause) ?? ""] ?? messageOf(cause);
  // A failure that is not a network error may come from a feature that ssh2 lacks, so OpenSSH is tried next.
  const isNetwork =
    !proxyCommand && (errorCode(cause) !== undefined || /timed out|was closed|lost before/i.test(reason));
  return new UserError(isNetwork ? "unreachable" : "ssh_failed", {
    message: `Could not reach ${name}: ${reason}.`,
    next: `Check that it is up, and that \`ssh -p ${port} ${user}@${host}\` works on the computer that runs Farhand.`,
    cause,
  });
}
