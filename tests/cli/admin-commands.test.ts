import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { Account } from "../support/account.ts";
import { inSession } from "../support/bot.ts";
import { startLark } from "../support/lark-emulator.ts";
import { FARHAND } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { openTerminal } from "../support/tmux.ts";
import { account, eventually, farhand, launch } from "../support/world.ts";

const listed = async (user: Account, what: string) => JSON.parse((await farhand(user, [what, "--json"])).stdout);

it("lists status, machines and sessions with or without a running head", async () => {
  const empty = account();
  expect([await listed(empty, "status"), fs.readdirSync(empty.farhandHome)]).toEqual([
    { running: false, sessions: 0, working: 0 },
    [],
  ]);

  const { ada, user, head } = await inSession("lark", startLark);
  await ada.ask("MOCK_RUN true", "Run this command?");
  expect(await listed(user, "status")).toMatchObject({
    running: true,
    pid: head.child.pid,
    sessions: 1,
    working: 1,
    platforms: [{ name: "lark", lastContactAt: expect.any(Number) }],
  });
  expect(await listed(user, "peers")).toEqual([
    { name: "local", transport: "local", address: null, state: "connected", sessions: 1 },
  ]);
  await head.kill();
  expect((await farhand(user, ["sessions"])).stdout).toMatch(
    /^\S+ +local:\S+project +claude +waiting for an answer +\d+ s ago\n$/,
  );
});

describe("farhand service (systemctl is a stand-in)", () => {
  it("fails, like doctor, when the variable with the only bot's token is not set", async () => {
    const user = account();
    user.write(".farhand/config.yaml", "bot:\n  telegram: {token: '${UNSET}'}\n");
    for (const command of [["service", "install"], ["doctor"]]) {
      const { code, stdout, stderr } = await farhand(user, command);
      expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/UNSET is not set.*Export the variable/s)]);
    }
  });

  it("installs a unit that starts the head, and uninstalls it", async () => {
    const user = account({ LAB_PASSWORD: 'a "$b" `c` \\d', UNRELATED: "secret" });
    user.write(".farhand/config.yaml", "peers:\n  lab: {host: 127.0.0.1, password: '${LAB_PASSWORD}'}\n");
    user.write("bin/systemctl", "#!/bin/sh\nexit 1\n");
    expect((await farhand(user, ["service", "install"])).stderr).toMatch(/no systemd user manager.*tmux/s);
    for (const tool of ["systemctl", "loginctl"]) user.write(`bin/${tool}`, '#!/bin/sh\necho "$*" >> ~/calls\n');
    const installing = farhand(user, ["service", "install"]);
    await eventually(() => expect(fs.readFileSync(join(user.home, "calls"), "utf8")).toContain("restart"));

    const [unit, variables] = [".config/systemd/user/farhand.service", ".farhand/service.env"].map((path) =>
      join(user.home, path),
    );
    const command = /^ExecStart=(.*)$/m.exec(fs.readFileSync(unit, "utf8"))?.[1];
    const withVariables = (script: string) => ["-c", `set -a; . ${variables}; ${script}`];
    const env = { HOME: user.home };
    expect(
      execFileSync("/bin/sh", withVariables('printf %s "$LAB_PASSWORD$UNRELATED"'), { env, encoding: "utf8" }),
    ).toBe(user.env.LAB_PASSWORD);
    expect(fs.statSync(variables).mode & 0o777).toBe(0o600);
    const head = launch("/bin/sh", withVariables(`exec ${command}`), { env });
    await eventually(() => expect(head.output.stderr).toContain("is running, with"));
    expect((await installing).stdout).toContain("whenever this computer is on");

    await farhand(user, ["service", "uninstall"]);
    expect([unit, variables].map(fs.existsSync)).toEqual([false, false]);
    expect(fs.readFileSync(join(user.home, "calls"), "utf8")).toMatch(
      /enable farhand.*restart farhand.*enable-linger.*disable --now farhand/s,
    );
  });
});

describeWith(["tmux", "zsh", "fish"], "farhand completion", () => {
  it.each([
    { shell: ["bash", "--norc"], load: 'eval "$(farhand completion bash)"' },
    { shell: ["zsh", "-f"], load: 'eval "$(farhand completion zsh)"' },
    { shell: ["fish", "--no-config"], load: "farhand completion fish | source" },
  ])("completes commands, machines, options and files in $shell.0", async ({ shell, load }) => {
    const user = account();
    fs.symlinkSync(FARHAND, join(user.bin, "farhand"));
    user.write(".farhand/config.yaml", "peers:\n  gpu-seven:\n");
    user.write("project/mine.yaml", "");
    const terminal = openTerminal(user, user.project, shell);
    terminal.type(`${load}; echo ready-$HOME`);
    await terminal.shows(`ready-${user.home}`);
    for (const [typed, completed] of [
      ["farhand unin", "farhand uninstall"],
      ["g", "farhand uninstall gpu-seven"],
      ["--c", "gpu-seven --config"],
      ["mi", "--config mine.yaml"],
    ]) {
      terminal.press(typed);
      terminal.press("Tab");
      await terminal.shows(completed);
    }
  });
});

it("gives advice for an unknown command", async () => {
  const user = account();
  const advice = { doctr: "farhand doctor", start: "farhand head", stop: "Ctrl-C", frobnicate: "farhand --help" };
  for (const [word, next] of Object.entries(advice)) {
    expect(await farhand(user, [word])).toMatchObject({ code: 2, stderr: expect.stringContaining(next) });
  }
});
