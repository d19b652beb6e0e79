import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { REACHED, refusedWith, terminalAndMachine } from "../support/reaching.ts";
import { describeWith } from "../support/requirements.ts";
import { generateKey, PASSWORD, startMachine } from "../support/sshd.ts";
import { BEN, chatOf, prepareBot } from "../support/telegram-chat.ts";
import { account, eventually, farhand, launch, scriptedModel, startHead } from "../support/world.ts";

describeWith(["sshd"], "host keys", () => {
  it("has an admin confirm a new one, and refuses one that has changed before logging in", async () => {
    const machine = await startMachine({ env: (await scriptedModel()).env });
    const { ada, telegram, user } = await prepareBot({ peers: { "gpu-1": machine.peer } });
    await startHead(user);
    const ben = chatOf(telegram, BEN);
    ben.press(await ben.ask("/start gpu-1 ~/project", "is new to Farhand"), "Trust and continue");
    await ben.sees("Only an admin");
    expect(fs.existsSync(join(user.farhandHome, "known_hosts"))).toBe(false);

    const question = await ada.ask("/start gpu-1 ~/project", "is new to Farhand");
    const [, fingerprint] = execFileSync("ssh-keygen", ["-lf", join(machine.folder, "host_key.pub")], {
      encoding: "utf8",
    }).split(" ");
    expect(question.text).toContain(fingerprint);
    ada.press(question, "Trust and continue");
    await ada.sees("Started");

    const impostor = await startMachine();
    fs.copyFileSync(join(machine.folder, "authorized_keys"), join(impostor.folder, "authorized_keys"));
    machine.line.state.port = impostor.directPort;
    machine.line.cut();
    await ada.ask("MOCK_SAY for the real machine", "its host key has changed");
    const refusal = await ada.ask("/start gpu-1 ~/project", /^⚠️ Did not connect to gpu-1: its host key has changed/);
    expect(refusal.reply_markup?.inline_keyboard).toEqual([]);
    expect(fs.existsSync(join(impostor.homeOnDisk, ".farhand"))).toBe(false);
  });

  it("refuses a key that differs from the user's known_hosts, hashed or not, whatever StrictHostKeyChecking says", async () => {
    const { machine, user, run } = await terminalAndMachine();
    const file = user.write(
      ".ssh/known_hosts",
      `[127.0.0.1]:${machine.line.port} ${generateKey(join(user.home, "other"))}\n`,
    );
    user.write(".ssh/config", "StrictHostKeyChecking no\n");
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(refusedWith(/host key has changed.*ssh-keygen -R/s));
    execFileSync("ssh-keygen", ["-H", "-f", file], { stdio: "ignore" });
    expect(await run()).toMatchObject(refusedWith(/host key has changed/));
  });
});

describeWith(["sshd"], "ways of logging in", () => {
  it("follows ~/.ssh/config with no config of its own, ssh-agent, a jump host and a proxy command", async () => {
    const { machine, user, run } = await terminalAndMachine();
    const { host, port, user: login, ssh_key } = machine.peer;
    // Only the host's second kind of key is known, which is not the one that it would show first.
    user.write(
      ".ssh/known_hosts",
      [port, machine.directPort].map((each) => `[${host}]:${each} ${machine.secondHostKey}\n`).join(""),
    );
    user.write(
      ".ssh/config",
      `Host gpu-1\n  HostName ${host}\n  Port ${port}\nHost *\n  user ${login}\n  IdentityFile ${ssh_key}\n`,
    );
    expect(await run()).toMatchObject(REACHED);

    user.write(".ssh/config", "");
    const keyless = { host, port, user: login };
    expect(await run({ "gpu-1": keyless })).toMatchObject(
      refusedWith(/refused the login.*no key to try.*authorized_keys/s),
    );
    user.env.SSH_AUTH_SOCK = join(user.home, "agent.sock");
    launch("ssh-agent", ["-D", "-a", user.env.SSH_AUTH_SOCK], { env: user.env });
    await eventually(() => execFileSync("ssh-add", [ssh_key], { env: user.env, stdio: "ignore" }));
    expect(await run()).toMatchObject(REACHED);

    const before = machine.line.state.connections;
    const inner = { ...keyless, port: machine.directPort };
    expect(await run({ bastion: keyless, "gpu-1": { ...inner, proxy_jump: "bastion" } })).toMatchObject(REACHED);
    expect(machine.line.state.connections).toBe(before + 1);
    expect((await farhand(user, ["chat"], "/ls machine\n")).stdout).not.toContain("bastion");

    const relay = user.write(
      "relay.cjs",
      `const s = require("net").connect(${port}); process.stdin.pipe(s).pipe(process.stdout);`,
    );
    expect(await run({ "gpu-1": { ...inner, proxy_command: `node ${relay}` } })).toMatchObject(REACHED);
    expect(machine.line.state.connections).toBeGreaterThan(before + 1);
  });

  it("does not wait for a background process from a shell start-up file", async () => {
    const { machine, run } = await terminalAndMachine();
    const holdOutputOpen = '[ -z "$PS1" ] && (while [ -e ~/.bashrc ]; do sleep 1; done &)\n';
    fs.appendFileSync(join(machine.homeOnDisk, ".bashrc"), holdOutputOpen);
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(REACHED);
  });

  it("explains why a login failed", async () => {
    const { machine, user, run } = await terminalAndMachine();
    generateKey(join(user.home, "locked"), "a passphrase");
    const attempt = (change: object, config = {}) => run({ "gpu-1": { ...machine.peer, ...change } }, config);
    expect(await attempt({ port: 1 })).toMatchObject(refusedWith(/nothing listens on 127.0.0.1:1/));
    expect(await attempt({ ssh_key: "~/locked" })).toMatchObject(refusedWith(/locked has a passphrase/));
    expect(await attempt({ ssh_key: "~/missing" })).toMatchObject(refusedWith(/missing does not exist/));
    expect(await attempt({}, { daemon: { auto_deploy: false } })).toMatchObject(
      refusedWith(/has no daemon.*build-daemon/s),
    );
    expect(await attempt({}, { daemon: { install_dir: "/usr/farhand" } })).toMatchObject(
      refusedWith(/Permission denied.*install_dir/s),
    );
  });

  it("uses no SSH for a peer that is plainly this host and account", async () => {
    const user = account((await scriptedModel()).env);
    user.write(".farhand/config.yaml", "peers:\n  here:\n    host: localhost\n");
    expect(await farhand(user, ["run", "here", ".", "MOCK_SAY reached"])).toMatchObject(REACHED);
  });
});

describeWith(["sshd", "throwaway accounts", "tcsh"], "a shared server", () => {
  it("takes a password, on an account whose shell is tcsh", async () => {
    const { machine, run } = await terminalAndMachine({ shell: "/usr/bin/tcsh" });
    const peer = { ...machine.peer, ssh_key: undefined };
    const wrong = await run({ "gpu-1": { ...peer, password: "not the password" } });
    expect(wrong).toMatchObject(refusedWith(/refused the login for ada. Tried the password/));
    expect(await run({ "gpu-1": { ...peer, password: PASSWORD } })).toMatchObject(REACHED);
  });
});

describeWith(["sshd", "throwaway accounts", "curl"], "another account on the machine", () => {
  it("can reach neither the daemon nor its files", async () => {
    const { machine, run } = await terminalAndMachine();
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(REACHED);
    const { socket } = JSON.parse(
      (await machine.run("cat .farhand/hosts/*/daemon.*.json")).stdout.replace(/^[^{]*/, ""),
    );
    const call = `curl -sS --unix-socket ${socket} http://daemon/rpc -d '{"method":"session.list"}'`;
    expect((await machine.run(call)).stdout).toContain('"sessions":[{');
    expect(await machine.run(call, "bob")).toMatchObject({ code: 7, stdout: "" });
    expect((await machine.run("ls ~ada/project && ls ~ada/.farhand", "bob")).stderr).toMatch(
      /^ls: .*\.farhand.*Permission denied\n$/,
    );
    const listening = (await machine.run("cat /proc/net/tcp /proc/net/tcp6", "bob")).stdout.match(/.* 0A .*/g);
    expect(listening?.filter((line) => line.includes(" 61001 "))).toEqual([]);
  });
});
