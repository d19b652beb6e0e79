import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { daemonsIn } from "../support/account.ts";
import { prepareStage } from "../support/bot.ts";
import { startLark } from "../support/lark-emulator.ts";
import { REACHED, refusedWith, terminalAndMachine } from "../support/reaching.ts";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { startMachine } from "../support/sshd.ts";
import { account, farhand, scriptedModel } from "../support/world.ts";

describeWith(["sshd"], "a server that forwards nothing, and allows one channel", () => {
  it("resumes a reply after a lost link and transfers files both ways, using only exec", async () => {
    const model = await scriptedModel();
    const machine = await startMachine({ env: model.env, sshdConfig: "DisableForwarding yes\nMaxSessions 1" });
    const { ada, user, launch } = await prepareStage("lark", startLark, {
      config: { peers: { "gpu-1": machine.peer } },
    });
    user.write(".ssh/known_hosts", machine.knownHostsLine);
    await launch();
    await ada.ask("/start gpu-1 ~/project --mode auto", "Started");
    await ada.ask("MOCK_WORDS 20 gate", "word9");
    machine.line.cut();
    model.openGate("gate");
    await ada.sees(`${numberedWords(20)}\n\n✓ Done`);

    const content = randomBytes(5_000_000);
    const file = { name: "data.bin", type: "application/octet-stream", content };
    const { order } = await ada.ask("MOCK_RUN cp ~/.farhand/hosts/*/uploads/*/* copy.bin", /✓ Done.*1 tool/, [file]);
    ada.write("/get copy.bin");
    expect((await ada.getsFile(order)).file?.content.equals(content)).toBe(true);
    expect(machine.line.state.connections).toBe(2);
  });
});

describeWith(["sshd", "throwaway accounts", "dropbear", "fish", "tcsh"], "other servers and shells", () => {
  it.each([
    { server: "Dropbear", shell: "/bin/bash" },
    { server: "OpenSSH", shell: "/usr/bin/fish" },
    { server: "OpenSSH", shell: "/usr/bin/tcsh" },
  ])("$server with $shell, by either client", async ({ server, shell }) => {
    const { machine, run } = await terminalAndMachine({ shell, dropbear: server === "Dropbear" });
    for (const ssh_client of ["builtin", "openssh"]) {
      expect(await run({ "gpu-1": { ...machine.peer, ssh_client } })).toMatchObject(REACHED);
    }
  });
});

describeWith(["sshd", "throwaway accounts"], "a machine that cannot run the daemon as it is", () => {
  const homeOn = (options: string) =>
    `mkdir /mnt/ada/.farhand && mount -t tmpfs -o uid=61001,${options} none /mnt/ada/.farhand`;
  const ELSEWHERE = { daemon: { install_dir: "/tmp/ada-farhand" } };

  it.each([
    { options: "size=20m", words: /No space left.*Free about 300 MB.*install_dir/s },
    { options: "noexec", words: /Permission denied.*install_dir.*noexec/s },
  ])("names the cause and a remedy that works for a home with $options", async ({ options, words }) => {
    const { machine, run } = await terminalAndMachine({ prepare: homeOn(options) });
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(refusedWith(words));
    expect(await run({ "gpu-1": machine.peer }, ELSEWHERE)).toMatchObject(REACHED);
  });

  it("keeps accounts apart in one install_dir, and refuses one that belongs to another account", async () => {
    const { machine, run } = await terminalAndMachine();
    const shared = { daemon: { install_dir: "/tmp" } };
    expect(await run({ "gpu-1": machine.peer }, shared)).toMatchObject(REACHED);
    expect(await run({ "gpu-1": { ...machine.peer, user: "bob" } }, shared)).toMatchObject(REACHED);
    await machine.run("mkdir -m 777 /tmp/bobs", "bob");
    expect(await run({ "gpu-1": machine.peer }, { daemon: { install_dir: "/tmp/bobs" } })).toMatchObject(
      refusedWith(/belongs to another account.*folder of your own/s),
    );
  });

  it("reports a system that is too old (simulated)", async () => {
    const { machine, run } = await terminalAndMachine();
    await machine.run(`f=.farhand/bin/$(uname -s)-$(uname -m); mkdir -p $f; cd $f
      printf '#!/bin/sh\\necho "libc.so.6: version GLIBC_2.17 not found" >&2; exit 1' > farhand-daemon-1.4.5-old; chmod +x *`);
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(refusedWith(/GLIBC_2.17 not found.*needs glibc 2.17/s));
  });

  it("warns that logout kills its processes, and leaves the login's scope once it may linger (logind is a stand-in)", async () => {
    const tool = (name: string, body: string) => `printf '#!/bin/sh\\n%s\\n' '${body}' > /usr/local/bin/${name}`;
    const { machine, user } = await terminalAndMachine({
      sshdConfig: "SetEnv XDG_SESSION_ID=7",
      prepare: [
        "mount -t tmpfs none /usr/local/bin",
        tool("busctl", "echo b true"),
        tool("loginctl", "cat ~/linger"),
        tool("systemd-run", 'echo "$*" > ~/scope; shift 3; exec "$@"'),
        "chmod 755 /usr/local/bin/*",
      ].join(" && "),
    });
    user.write(".farhand/config.yaml", stringify({ peers: { "gpu-1": machine.peer } }));
    const start = async () => (await farhand(user, ["chat"], "/start gpu-1 ~/project\n")).stdout;
    expect(await start()).toMatch(/Started.*ends your processes at logout.*loginctl enable-linger/s);
    const [{ pid }] = daemonsIn(join(machine.homeOnDisk, ".farhand"));
    await machine.run(`echo Linger=yes > linger; kill -9 ${pid}`);
    expect(await start()).toMatch(/Started(?!.*logout)/s);
    expect((await machine.run("cat scope")).stdout).toMatch(/--user --scope --quiet .*farhand-daemon.* serve/);
  });
});

describeWith(["sshd", "throwaway accounts"], "a shared machine", () => {
  it("has one daemon for two heads that deploy at once, another for another account, and a new one after a crash", async () => {
    const { machine, run } = await terminalAndMachine();
    const runAs = (login: string) => {
      const head = account();
      head.write(".ssh/known_hosts", machine.knownHostsLine);
      head.write(".farhand/config.yaml", stringify({ peers: { "gpu-1": { ...machine.peer, user: login } } }));
      return farhand(head, ["run", "gpu-1", "~/project", "MOCK_SAY reached"]);
    };
    const all = await Promise.all([run({ "gpu-1": machine.peer }), runAs("ada"), runAs("bob")]);
    expect(all).toMatchObject([REACHED, REACHED, REACHED]);
    const [ada, bob] = ["ada", "bob"].map((name) => daemonsIn(join(machine.folder, name, ".farhand")));
    expect([ada, bob].map(([{ folder }]) => fs.readdirSync(join(folder, "sessions")).length)).toEqual([2, 1]);
    expect((await machine.run("grep -la 'serv[e]' /proc/[0-9]*/cmdline | wc -l")).stdout).toMatch(/lab2\n$/);

    // As after a reboot, the record and the socket are still there.
    await machine.run(`kill -9 ${ada[0].pid}`);
    expect(await run()).toMatchObject(REACHED);
    expect((await machine.run("find .farhand -name '*lock*' -o -name 'install.*'")).stdout).toBe("Welcome to the lab");
  });

  it("lists the folders it searched when an agent is not found", async () => {
    const { machine, run } = await terminalAndMachine({ env: { PATH: "/usr/bin:/bin" } });
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(
      refusedWith(/not installed.*Looked in \/usr\/bin, \/bin, ~\/.local\/bin/s),
    );
  });
});
