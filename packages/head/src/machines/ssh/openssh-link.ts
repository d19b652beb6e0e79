import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UserError } from "../../lib/errors.ts";
import { type Link, type Shell, shellOf, skipPast } from "../link.ts";
import { LOGIN_MS } from "../script.ts";
import { findKeys, type KnownHosts } from "./known-hosts.ts";
import { openSshArgs } from "./openssh-args.ts";
import type { SshTarget } from "./target.ts";

const LOGGED_IN = "@@farhand logged in\n";
const MAX_STDERR_LENGTH = 4000;

/** A link over the system's `ssh`, for what the built-in client cannot do. Each shell is a login of its own. */
export class OpenSshLink implements Link {
  readonly isLocal = false;
  readonly closed: Promise<void>;
  private readonly closing = new AbortController();
  /** The shell from the login that tested the link. The first `openShell` reuses it. */
  private unused: Shell | undefined;

  private constructor(
    private readonly target: SshTarget,
    private readonly knownHosts: KnownHosts,
  ) {
    this.closed = once(this.closing.signal, "abort").then(() => {});
  }

  static async open(target: SshTarget, knownHosts: KnownHosts): Promise<OpenSshLink> {
    const link = new OpenSshLink(target, knownHosts);
    link.unused = await link.logIn();
    return link;
  }

  async openShell(): Promise<Shell> {
    const { unused } = this;
    this.unused = undefined;
    return unused ?? this.logIn();
  }

  async openSocket(): Promise<undefined> {
    return undefined;
  }

  close(): void {
    this.closing.abort();
  }

  private async logIn(): Promise<Shell> {
    const shell = await this.run(openSshArgs(this.target, this.knownHosts.ownFile));
    let stderr = "";
    shell.stderr.on("data", (chunk: Buffer) => {
      stderr = (stderr + chunk).slice(-MAX_STDERR_LENGTH);
    });
    shell.stdin.write(`echo ${LOGGED_IN}`);
    if (await skipPast(shell, LOGGED_IN, LOGIN_MS)) return shell;
    shell.close();
    const isAboutKey = /Host key verification failed|HOST KEY DETECTED/.test(stderr);
    const hostKeyError = isAboutKey ? await this.checkHostKey(this.target) : undefined;
    throw hostKeyError ?? explain(stderr, this.target);
  }

  /**
   * ssh does not print the host key that it refused. To get the key, ssh runs again with a temporary `known_hosts` to
   * write it to, and with no authentication method, so that it cannot log in.
   */
  private async checkHostKey(target: SshTarget): Promise<UserError | undefined> {
    const folder = fs.mkdtempSync(join(tmpdir(), "farhand-key-"));
    const file = join(folder, "known_hosts");
    const scratch = { UserKnownHostsFile: `"${file}"`, GlobalKnownHostsFile: "/dev/null", ControlPath: "none" };
    const options = { ...scratch, StrictHostKeyChecking: "accept-new", PreferredAuthentications: "none" };
    try {
      const shell = await this.run(openSshArgs(target, this.knownHosts.ownFile, options));
      shell.stdin.end();
      await skipPast(shell, LOGGED_IN, LOGIN_MS).finally(shell.close);
      const [offered] = fs.existsSync(file) ? findKeys(fs.readFileSync(file, "utf8"), target.knownAs, file) : [];
      if (offered) return this.knownHosts.check(target, Buffer.from(offered.key, "base64"));
      return target.jump && (await this.checkHostKey(target.jump));
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }

  private async run(args: readonly string[]): Promise<Shell> {
    const { signal } = this.closing;
    signal.throwIfAborted();
    // The process is detached from the head's terminal, so that the `ssh` of a jump host cannot ask for a password
    // there.
    const env = { ...process.env, SSH_ASKPASS_REQUIRE: "never", SHELL: "/bin/sh" };
    const child = spawn("ssh", [...args, "sh"], { env, detached: true });
    const shell = shellOf(child);
    child.stdin.on("error", () => {});
    signal.addEventListener("abort", shell.close);
    void shell.ended.then(() => signal.removeEventListener("abort", shell.close));
    await once(child, "spawn").catch((cause: unknown) => {
      const message = `${this.target.name} needs OpenSSH, but ssh is not installed on the computer that runs Farhand.`;
      throw new UserError("ssh_missing", {
        message,
        next: "Install it, or remove `ssh_client: openssh` from the config.",
        cause,
      });
    });
    return shell;
  }
}

function explain(stderr: string, { name, peer, user }: SshTarget): UserError {
  const lastLines = stderr.trim().split(/\r?\n/).slice(-2).join(" ");
  const [, account = user, methods] = /(\S+): Permission denied \((.*)\)/.exec(stderr) ?? [];
  const ssh = `\`ssh ${peer.host}\``;
  if (/Host key verification failed/.test(stderr)) {
    const next = `Run ${ssh} once on the computer that runs Farhand, and fix the problem that it reports.`;
    return new UserError("host_key_unknown", { message: `ssh refused a host key on the way to ${name}.`, next });
  }
  if (methods === undefined && !/Too many authentication/.test(stderr)) {
    const message = `Could not reach ${name}: ${lastLines || "the login did not start a shell."}`;
    return new UserError("unreachable", {
      message,
      next: `Check that ${ssh} works on the computer that runs Farhand.`,
    });
  }
  const hints = [
    methods?.includes("gssapi") && "For Kerberos, run `kinit` on the computer that runs Farhand.",
    /keyboard-interactive|password/.test(methods ?? "") &&
      `For a one-time code, keep a master connection open: set \`ControlMaster\`, \`ControlPath\` and \`ControlPersist\` in \`~/.ssh/config\`, and log in once with ${ssh}.`,
  ].filter(Boolean);
  return new UserError("ssh_login_refused", {
    message: `${name} refused the login for ${account}.`,
    next: hints.join(" ") || `Make sure that ${ssh} works on the computer that runs Farhand.`,
  });
}
