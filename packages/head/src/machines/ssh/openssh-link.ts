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
const KEPT_COMPLAINT = 4000;

/** A link over the system's `ssh`, for what the built-in client cannot do. Each shell is a login of its own. */
export class OpenSshLink implements Link {
  readonly isLocal = false;
  readonly closed: Promise<void>;
  private readonly closing = new AbortController();
  /** The login that showed the link to work. */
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
    let complaint = "";
    shell.stderr.on("data", (chunk: Buffer) => {
      complaint = (complaint + chunk).slice(-KEPT_COMPLAINT);
    });
    shell.stdin.write(`echo ${LOGGED_IN}`);
    if (await skipPast(shell, LOGGED_IN, LOGIN_MS)) return shell;
    shell.close();
    const isAboutKey = /Host key verification failed|HOST KEY DETECTED/.test(complaint);
    throw (isAboutKey && (await this.judgeHostKey(this.target))) || explain(complaint, this.target);
  }

  /** ssh does not tell the key that it refused, so it is let write the key to a scratch file, and offered no login. */
  private async judgeHostKey(target: SshTarget): Promise<UserError | undefined> {
    const folder = fs.mkdtempSync(join(tmpdir(), "farhand-key-"));
    const file = join(folder, "known_hosts");
    const scratch = { UserKnownHostsFile: `"${file}"`, GlobalKnownHostsFile: "/dev/null", ControlPath: "none" };
    const terms = { ...scratch, StrictHostKeyChecking: "accept-new", PreferredAuthentications: "none" };
    try {
      const shell = await this.run(openSshArgs(target, this.knownHosts.ownFile, terms));
      shell.stdin.end();
      await skipPast(shell, LOGGED_IN, LOGIN_MS).finally(shell.close);
      const [offered] = fs.existsSync(file) ? findKeys(fs.readFileSync(file, "utf8"), target.knownAs, file) : [];
      if (offered) return this.knownHosts.check(target, Buffer.from(offered.key, "base64"));
      return target.jump && (await this.judgeHostKey(target.jump));
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }

  private async run(args: readonly string[]): Promise<Shell> {
    const { signal } = this.closing;
    signal.throwIfAborted();
    // Away from the head's terminal, so that the `ssh` of a jump host cannot ask for a password there.
    const env = { ...process.env, SSH_ASKPASS_REQUIRE: "never", SHELL: "/bin/sh" };
    const child = spawn("ssh", [...args, "sh"], { env, detached: true });
    const shell = shellOf(child);
    child.stdin.on("error", () => {});
    signal.addEventListener("abort", shell.close);
    void shell.ended.then(() => signal.removeEventListener("abort", shell.close));
    await once(child, "spawn").catch((cause: unknown) => {
      const message = `${this.target.name} needs OpenSSH, and there is no ssh where the head runs.`;
      throw new UserError("ssh_missing", { message, next: "Install it, or take `ssh_client: openssh` out.", cause });
    });
    return shell;
  }
}

function explain(complaint: string, { name, peer, user }: SshTarget): UserError {
  const said = complaint.trim().split(/\r?\n/).slice(-2).join(" ");
  const [, who = user, methods] = /(\S+): Permission denied \((.*)\)/.exec(complaint) ?? [];
  const ssh = `\`ssh ${peer.host}\``;
  if (/Host key verification failed/.test(complaint)) {
    const next = `Run ${ssh} once where the head runs, and see to what it says.`;
    return new UserError("host_key_unknown", { message: `ssh refused a host key on the way to ${name}.`, next });
  }
  if (methods === undefined && !/Too many authentication/.test(complaint)) {
    const message = `Could not reach ${name}: ${said || "the login did not get as far as running sh."}`;
    return new UserError("unreachable", { message, next: `Check that ${ssh} works where the head runs.` });
  }
  const ways = [
    methods?.includes("gssapi") && "For Kerberos, run `kinit` where the head runs.",
    /keyboard-interactive|password/.test(methods ?? "") &&
      `For a one-time code, keep a master connection open: set \`ControlMaster\`, \`ControlPath\` and \`ControlPersist\` in \`~/.ssh/config\`, and log in once with ${ssh}.`,
  ].filter(Boolean);
  return new UserError("ssh_login_refused", {
    message: `${name} refused the login for ${who}.`,
    next: ways.join(" ") || `It works once ${ssh} does where the head runs.`,
  });
}
