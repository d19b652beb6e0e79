import fs from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { ensureBuilt } from "../../scripts/bundle.mjs";
import { daemonsIn } from "../support/account.ts";
import { CACHE, DAEMON_EXECUTABLE } from "../support/places.ts";
import { REACHED, terminalAndMachine } from "../support/reaching.ts";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { startMachine } from "../support/sshd.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { eventually, farhand, launch, scriptedModel, startHead } from "../support/world.ts";

/** The built head, with a daemon that differs only in the name of its build. */
async function earlierHead() {
  const folder = fs.mkdtempSync(join(CACHE, "earlier-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.cpSync(await ensureBuilt(), folder, { recursive: true });
  const build = fs.readFileSync(join(folder, "daemon.build"), "utf8");
  for (const file of ["daemon.build", "daemon.cjs"].map((name) => join(folder, name))) {
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(build, "earlier"));
  }
  return join(folder, "head.js");
}

const installedOn = ({ homeOnDisk }: { homeOnDisk: string }) => {
  const bin = join(homeOnDisk, ".farhand/bin");
  const [folder] = fs.readdirSync(bin);
  return fs.readdirSync(join(bin, folder)).map((name) => join(bin, folder, name));
};

describeWith(["sshd"], "a newer head that meets a busy older daemon", () => {
  it.each(["", "DisableForwarding yes\nMaxSessions 1"])(
    "attaches, sends under 1 MB, upgrades when the turn has ended, and prunes: %j",
    async (sshdConfig) => {
      const model = await scriptedModel();
      const machine = await startMachine({ env: model.env, sshdConfig });
      const { ada, user } = await prepareBot({ peers: { "gpu-1": machine.peer } });
      user.write(".ssh/known_hosts", machine.knownHostsLine);
      const earlier = launch(process.execPath, [await earlierHead(), "head"], { env: user.env });
      await ada.ask("/start gpu-1 ~/project", "Started");
      await ada.ask("MOCK_WORDS 30 first second", "word9");
      await earlier.kill();
      const [old] = installedOn(machine);
      fs.utimesSync(old, 0, 0);
      const daemon = () => daemonsIn(join(machine.homeOnDisk, ".farhand"))[0].pid;
      const oldPid = daemon();
      const sentBefore = machine.line.state.bytesSent;

      user.env.XDG_CACHE_HOME = join(user.home, "empty-cache");
      await startHead(user);
      model.openGate("first");
      await ada.sees("word19");
      expect([daemon(), installedOn(machine).length]).toEqual([oldPid, 2]);
      model.openGate("second");
      await ada.sees(`${numberedWords(30)}\n\n✓`);
      await eventually(() => expect([daemon() === oldPid, installedOn(machine).includes(old)]).toEqual([false, false]));

      await ada.ask("MOCK_HISTORY", "prompts=2");
      expect(machine.line.state.bytesSent - sentBefore).toBeLessThan(1e6);
      expect([ada.matching(/⚠️|Reconnecting/), model.timesBegun("second")]).toEqual([[], 1]);
    },
  );
});

describeWith(["sshd"], "maintaining an installation", () => {
  it("uses a daemon that was put there by hand when auto_deploy is off, and sends nothing", async () => {
    const { machine, run } = await terminalAndMachine();
    fs.copyFileSync(DAEMON_EXECUTABLE, join(machine.folder, "tools", "farhand-daemon"));
    const daemon = { auto_deploy: false, install_dir: join(machine.home, "../tools") };
    expect(await run({ "gpu-1": machine.peer }, { daemon })).toMatchObject(REACHED);
    expect(machine.line.state.bytesSent).toBeLessThan(100_000);
  });

  it("uninstalls a daemon of an older runtime, from a folder that is a link", async () => {
    const { machine, user, run } = await terminalAndMachine();
    await machine.run("mkdir big-disk; ln -s big-disk .farhand");
    expect(await run({ "gpu-1": machine.peer })).toMatchObject(REACHED);
    await machine.run("cd .farhand/bin/*; mv farhand-daemon-* farhand-daemon-1.0.0-old");
    expect((await farhand(user, ["uninstall", "gpu-1", "--yes"])).stdout).toContain("Removed the daemon");
    expect(fs.readdirSync(join(machine.homeOnDisk, "big-disk"))).toEqual([]);
  });

  it("uninstalls after confirmation, and keeps the project and files used by another host", async () => {
    const { machine, user, run } = await terminalAndMachine();
    const uninstall = (...flags: string[]) => farhand(user, ["uninstall", "gpu-1", ...flags]);
    expect(await run({ "gpu-1": machine.peer }, { skills: { sync_on_start: false } })).toMatchObject(REACHED);
    expect((await uninstall()).stderr).toMatch(/destroys 1 session.*--yes/s);
    const head = await startHead(user);
    expect((await uninstall("--yes")).stderr).toContain("A head is running");
    await head.kill();

    await machine.run("cd .farhand/hosts; mkdir ../other; cp */daemon.*.json ../other; mv ../other .");
    const [{ pid }] = daemonsIn(join(machine.homeOnDisk, ".farhand"));
    expect(await uninstall("--yes")).toMatchObject({ code: 0, stdout: expect.stringContaining("Removed the daemon") });
    expect([installedOn(machine).length, (await machine.run(`grep -q serve /proc/${pid}/cmdline`)).code === 0]).toEqual(
      [1, false],
    );
    expect((await farhand(user, ["sessions", "--json"])).stdout).toBe("[]\n");

    await machine.run("rm -r .farhand/hosts/other");
    await uninstall("--yes");
    expect([".farhand", "project"].map((name) => fs.existsSync(join(machine.homeOnDisk, name)))).toEqual([false, true]);
    expect((await uninstall("--yes")).stdout).toContain("has no daemon");
  });
});
