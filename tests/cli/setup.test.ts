import fs from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import type { Account } from "../support/account.ts";
import { FARHAND } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { startMachine } from "../support/sshd.ts";
import { ADA, chatOf } from "../support/telegram-chat.ts";
import { startTelegramEmulator, TOKEN } from "../support/telegram-emulator.ts";
import { openTerminal } from "../support/tmux.ts";
import { account, scriptedModel } from "../support/world.ts";

function launchSetup(user: Account, ...args: string[]) {
  const terminal = openTerminal(user, user.project, [process.execPath, FARHAND, "setup", ...args]);
  return {
    ...terminal,
    /** Waits for a question, and answers it with these keys. */
    async at(question: string, ...keys: string[]) {
      await terminal.shows(`◆  ${question}`);
      for (const key of keys) terminal.press(key);
    },
  };
}

describeWith(["tmux", "sshd"], "farhand setup", () => {
  it("takes a new user from an empty home to a reply in Telegram", async () => {
    const machine = await startMachine({ env: (await scriptedModel()).env });
    const telegram = await startTelegramEmulator();
    onTestFinished(() => telegram.close());
    const user = account();
    fs.rmdirSync(user.farhandHome);
    const { port, user: login, ssh_key } = machine.peer;
    user.write(
      ".ssh/config",
      `Host gpu-1\n  HostName 127.0.0.1\n  Port ${port}\n  User ${login}\n  IdentityFile ${ssh_key}\nHost unpicked\n  HostName 127.0.0.1\n`,
    );
    const terminal = launchSetup(user, "--api-root", telegram.apiRoot);

    await terminal.at("Where do you want to chat?", "Enter");
    for (const [token, complaint] of [
      [`Use this token: ${TOKEN}`, "only the token that @BotFather gave"],
      ["123456:wrong-token", "Telegram refused the token"],
    ]) {
      await terminal.at("Paste the token");
      terminal.type(token);
      await terminal.shows(complaint);
      await terminal.at("Try again?", "Enter");
    }
    await terminal.at("Paste the token");
    terminal.type(` ${TOKEN} `);
    await terminal.at("Where should agents run?", "Down", "Space", "Enter");
    await terminal.at("gpu-1 is new to Farhand", "y");
    await terminal.shows("✓ Claude Code is logged in");
    const screen = await terminal.shows("Waiting for your message");

    const ada = chatOf(telegram, ADA);
    await ada.ask(/\/pair \S+/.exec(screen)?.[0] ?? "", "admin");
    const last = await terminal.shows("Send your bot /start gpu-1 ~");
    await ada.ask("/start gpu-1 ~", "Started");
    await ada.ask("MOCK_SAY it works", /^it works\n\n✓/);
    const config = join(user.farhandHome, "config.yaml");
    expect([fs.statSync(config).mode & 0o777, last.includes(TOKEN), ada.matching("admin").length]).toEqual([
      0o600,
      false,
      1,
    ]);
    expect(fs.readFileSync(config, "utf8")).toMatch(/^# yaml-language-server: \$schema=.*peers:\n {2}gpu-1: \{\}\n$/s);
  });

  it("imports Codecast's config on the first run, and shows a menu on the second", async () => {
    const user = account((await scriptedModel()).env);
    const earlier = "# Mine.\nmachines:\n  here:\n    type: local\n";
    fs.chmodSync(user.write(".codecast/config.yaml", earlier), 0o644);
    const first = launchSetup(user);
    await first.at("Import ~/.codecast/config.yaml?", "Enter");
    await first.at("Where do you want to chat?", "Up", "Enter");
    await first.shows("Ctrl-D leaves");
    first.type("/start here .");
    first.type("MOCK_SAY it works");
    await first.shows("✓ Done");
    first.press("C-d");
    await first.shows("exit code 0");
    const config = join(user.farhandHome, "config.yaml");
    expect([fs.readFileSync(config, "utf8"), fs.statSync(config).mode & 0o777]).toEqual([earlier, 0o600]);

    user.env.EDITOR = user.write("editor", '#!/bin/sh\necho "default_mode: fast" >> "$1"\n');
    const again = launchSetup(user);
    await again.at("What do you want to do?", "Down", "Down", "Enter");
    await again.at("Where should agents run?", "Down", "Space", "Enter");
    await again.at("The machine's address");
    again.type("ada@127.0.0.1:1");
    await again.at("The machine's name in chat", "Enter");
    await again.at("Add another?", "Enter");
    await again.shows("nothing listens on 127.0.0.1:1");
    await again.at("What do you want to do?", "Up", "Up", "Enter");
    await again.shows("default_mode: expected");
    await again.at("What do you want to do?", "Down", "Enter");
    await again.shows("exit code 0");
    expect(fs.readFileSync(config, "utf8")).toContain(
      `${earlier}  server:\n    host: 127.0.0.1\n    user: ada\n    port: 1\n`,
    );
  });
});
