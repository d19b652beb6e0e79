import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { FARHAND } from "../support/places.ts";
import { REACHED, refusedWith, terminalAndMachine } from "../support/reaching.ts";
import { describeWith } from "../support/requirements.ts";
import { generateKey, PASSWORD, startMachine } from "../support/sshd.ts";
import { eventually, farhand, launch, scriptedModel } from "../support/world.ts";

const sign = (authority: string, key: string, ...options: string[]) =>
  execFileSync("ssh-keygen", ["-q", "-s", authority, "-I", "test", ...options, `${key}.pub`]);

describeWith(["sshd"], "routes", () => {
  it("goes through two jump hosts with a key each, by either client and from either config", async () => {
    const { machine, user, run } = await terminalAndMachine();
    const outer = await startMachine();
    const inner = await startMachine();
    user.write(".ssh/known_hosts", [machine, outer, inner].map(({ knownHostsLine }) => knownHostsLine).join(""));
    const passes = async (attempt: () => Promise<unknown>) => {
      const before = [outer, inner].map(({ line }) => line.state.connections);
      expect(await attempt()).toMatchObject(REACHED);
      expect([outer, inner].map(({ line }, nth) => line.state.connections > before[nth])).toEqual([true, true]);
    };
    for (const ssh_client of ["builtin", "openssh"]) {
      await passes(() =>
        run({
          outer: outer.peer,
          inner: inner.peer,
          "gpu-1": { ...machine.peer, proxy_jump: "outer,inner", ssh_client },
        }),
      );
    }

    const entry = (name: string, { port, ssh_key }: typeof outer.peer) =>
      `Host ${name}\n  Port ${port}\n  IdentityFile ${ssh_key}\n`;
    user.write(
      ".ssh/config",
      `Include conf.d/*.conf\nMatch originalhost gpu-*\n  ProxyJump inner\nHost *\n  HostName 127.0.0.1\n  User ${machine.user}\n`,
    );
    user.write(
      ".ssh/conf.d/gates.conf",
      `${entry("outer", outer.peer)}${entry("inner", inner.peer)}  ProxyJump outer\n`,
    );
    user.write(".ssh/conf.d/lab.conf", `${entry("gpu-1", machine.peer)}  RequestTTY force\n  RemoteCommand tmux\n`);
    await passes(() => run({}));
    await passes(() => run({ "gpu-1": { ssh_client: "openssh" } }));
    // Where the head has no ssh, it reads the file itself.
    fs.symlinkSync("/usr/bin/tar", join(user.bin, "tar"));
    user.env.PATH = user.bin;
    await passes(() => run({}));
    expect(await run({ "gpu-1": { ssh_client: "openssh" } })).toMatchObject(
      refusedWith(/ssh is not installed on the computer/),
    );
  });
});

describeWith(["sshd", "throwaway accounts"], "what only OpenSSH can do", () => {
  it("logs in by a certificate alone, to a host that is known only by its own certificate", async () => {
    const { machine, user, run } = await terminalAndMachine({
      sshdConfig: "AuthorizedKeysFile none\nTrustedUserCAKeys /mnt/ca.pub\nHostCertificate /mnt/host_key-cert.pub",
      prepare:
        "ssh-keygen -q -t ed25519 -N '' -f /mnt/ca && ssh-keygen -q -s /mnt/ca -I test -h -n 127.0.0.1 /mnt/host_key.pub",
    });
    const authority = join(machine.folder, "ca");
    user.write(".ssh/known_hosts", `@cert-authority * ${fs.readFileSync(`${authority}.pub`)}`);
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(refusedWith(/refused the login/));
    sign(authority, machine.keyFile, "-n", "ada");
    expect(await run()).toMatchObject(REACHED);
    expect(machine.log.stderr).toMatch(/Accepted publickey for ada .*-CERT/);
    expect(await run({ "gpu-1": { ...machine.peer, ssh_client: "builtin" } })).toMatchObject(
      refusedWith(/is new to Farhand/),
    );
    user.append(".ssh/known_hosts", `[127.0.0.1]:${machine.line.port} ${generateKey(join(user.home, "old"))}\n`);
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(REACHED);
  });

  it("tries no password at a jump host when HOME is the account's real home", async () => {
    const { machine, user } = await terminalAndMachine();
    const gate = await startMachine({ sshdConfig: "PubkeyAuthentication no" });
    user.append(".ssh/known_hosts", gate.knownHostsLine);
    user.write(
      ".ssh/config",
      `Host gate\n  HostName 127.0.0.1\n  Port ${gate.peer.port}\n  User ada\nHost 127.0.0.1\n  ProxyJump gate\n`,
    );
    user.write(".farhand/config.yaml", stringify({ peers: { "gpu-1": { ...machine.peer, ssh_client: "openssh" } } }));
    const passwd = user.write("passwd", `root:x:0:0::${user.home}:/bin/sh\n`);
    const asOwner = ["--mount", "sh", "-c", `mount --bind '${passwd}' /etc/passwd && exec "$@"`, "sh"];
    const command = [process.execPath, FARHAND, "run", "gpu-1", "~/project", "hello"];
    expect(await launch("unshare", [...asOwner, ...command], { env: user.env }).ended).toMatchObject(
      refusedWith(/refused the login/),
    );
    await eventually(() => expect(gate.log.stderr).toContain("Connection closed by authenticating user"));
    expect(gate.log.stderr).not.toContain("Failed password");
  });

  it("reaches a cluster with round-robin login nodes", async () => {
    const { machine, user, run } = await terminalAndMachine();
    const other = await startMachine({ env: (await scriptedModel()).env });
    user.append(".ssh/known_hosts", other.knownHostsLine);
    for (const { peer } of [machine, other]) expect(await run({ "gpu-1": peer })).toMatchObject(REACHED);
    user.write(".ssh/known_hosts", `login ${machine.hostKey}\nlogin ${other.hostKey}\n`);
    const turns = user.write(
      "take-turns",
      `#!/bin/bash
if rmdir ~/turn 2>/dev/null; then port=${other.peer.port}; else mkdir ~/turn; port=${machine.peer.port}; fi
exec node -e "process.stdin.pipe(net.connect($port, '127.0.0.1')).pipe(process.stdout)"`,
    );
    const keys = [machine, other].map(({ keyFile }) => `  IdentityFile ${keyFile}\n`).join("");
    user.write(".ssh/config", `Host login\n  User ada\n  ProxyCommand ${turns}\n${keys}`);
    expect(await run({ "gpu-1": { host: "login", ssh_client: "openssh" } })).toMatchObject(REACHED);
  });

  // A password that Farhand is not given stands in for the code.
  it("says what a one-time code or Kerberos needs, and reuses an open master connection", async () => {
    const { machine, user, run } = await terminalAndMachine({
      sshdConfig: "PubkeyAuthentication no\nGSSAPIAuthentication yes",
    });
    const master = join(user.home, "master");
    const config = user.write(
      ".ssh/config",
      `Host gpu-1\n  HostName 127.0.0.1\n  Port ${machine.peer.port}\n  User ada\n  ControlMaster auto\n  ControlPath ${master}\n  UserKnownHostsFile ${user.home}/.ssh/known_hosts\n`,
    );
    expect(await run()).toMatchObject(
      refusedWith(/refused the login.*kinit.*one-time code.*ControlPersist.*ssh gpu-1/s),
    );

    const SSH_ASKPASS = user.write("type-it", `#!/bin/sh\necho '${PASSWORD}'\n`);
    const env = { ...user.env, SSH_ASKPASS, SSH_ASKPASS_REQUIRE: "force" };
    const own = launch("ssh", ["-F", config, "-N", "-o", "GSSAPIAuthentication=no", "gpu-1"], { env });
    await eventually(() => expect(fs.readdirSync(user.home)).toContain("master"));
    const before = machine.line.state.connections;
    expect(await run()).toMatchObject(REACHED);
    expect([machine.line.state.connections, own.child.exitCode]).toEqual([before, null]);
  });
});

describeWith(["sshd"], "keys", () => {
  it("has a new host key confirmed and a changed one refused over OpenSSH too, and writes to none of the user's files", async () => {
    const { machine, user, run } = await terminalAndMachine();
    const known = user.write(".ssh/known_hosts", "");
    user.write(".ssh/config", "HashKnownHosts yes\n");
    user.write(".farhand/config.yaml", stringify({ peers: { "gpu-1": { ...machine.peer, ssh_client: "openssh" } } }));
    const chat = await farhand(user, ["chat"], "/start gpu-1 ~/project\n1\nMOCK_SAY reached\n");
    expect([chat.stderr, chat.stdout]).toEqual([
      expect.stringContaining("is new to Farhand"),
      expect.stringMatching(/^reached$/m),
    ]);
    expect(fs.readFileSync(known, "utf8")).toBe("");

    fs.rmSync(join(user.farhandHome, "known_hosts"));
    user.write(".ssh/known_hosts", `[127.0.0.1]:${machine.line.port} ${generateKey(join(user.home, "other"))}\n`);
    user.write(".ssh/config", "StrictHostKeyChecking no\n");
    expect(await run()).toMatchObject(refusedWith(/host key has changed/));
  });

  it("uses a key with a passphrase through ssh-agent", async () => {
    const { machine, user, run } = await terminalAndMachine();
    execFileSync("ssh-keygen", ["-q", "-p", "-N", "a passphrase", "-f", machine.keyFile]);
    user.env.SSH_AUTH_SOCK = join(user.home, "agent.sock");
    launch("ssh-agent", ["-D", "-a", user.env.SSH_AUTH_SOCK], { env: user.env });
    const env = {
      ...user.env,
      SSH_ASKPASS: user.write("type-it", "#!/bin/sh\necho a passphrase\n"),
      SSH_ASKPASS_REQUIRE: "force",
    };
    await eventually(() => execFileSync("ssh-add", [machine.keyFile], { env, stdio: "ignore" }));
    expect(await run({ "gpu-1": { ...machine.peer, ssh_client: "builtin" } })).toMatchObject(REACHED);
  });
});
