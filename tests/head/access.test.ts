import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ADA, BEN, chatOf, labelsOf, STRANGER, startLocalBot } from "../support/telegram-chat.ts";
import { TOKEN } from "../support/telegram-emulator.ts";
import { eventually, farhand, startHead } from "../support/world.ts";

const GROUP = -1001;

describe("who gets in", () => {
  it("does nothing for a stranger's text, command or button, and tells them only their id", async () => {
    const { telegram, model, user } = await startLocalBot();
    const ada = chatOf(telegram, ADA, GROUP);
    const eve = chatOf(telegram, STRANGER, GROUP);
    const eveAlone = chatOf(telegram, STRANGER);
    await ada.ask("/start@emu_bot local ~/project", "Started");
    const approval = await ada.ask("MOCK_RUN touch made", "Run this command?");

    eve.press(approval, "Allow");
    for (const text of ["MOCK_SAY from eve", "/mode auto", "/stop", "/start local ~"]) {
      for (const chat of [eve, eveAlone]) chat.write(text);
    }
    await eventually(() =>
      expect(telegram.calls.find(({ method }) => method === "answerCallbackQuery")?.body.text).toMatch(/may not/),
    );
    const status = await ada.ask("/status", "is waiting for an answer");
    expect(status.text).toContain("Mode: code");
    expect(ada.fromBot()).toHaveLength(3);
    expect(labelsOf(approval)).toContain("Allow");
    await eveAlone.sees("private");
    expect(new Set(eveAlone.fromBot().map(({ text }) => text))).toEqual(
      new Set(["This bot is private. Your id is 666."]),
    );

    // A button works only in its own chat, even for someone who has access.
    const ben = chatOf(telegram, BEN);
    telegram.press(
      BEN,
      await ben.ask("/status", "no session"),
      approval.reply_markup?.inline_keyboard[0][0].callback_data ?? "",
    );
    await ben.sees("That button no longer works.");
    expect(fs.existsSync(join(user.project, "made"))).toBe(false);
    expect(model.timesBegun("from eve")).toBe(0);
  });

  it("admits nobody until the head's code is sent, and then those whom that admin invites", async () => {
    const { telegram, ada, head, user } = await startLocalBot({ telegram: {} });
    const ben = chatOf(telegram, BEN);
    const eve = chatOf(telegram, STRANGER);
    await ada.ask("/help", "Your id is 42");
    const [adminCode = ""] = /\/pair [\w-]+/.exec(head.output.stderr) ?? [];
    await ada.ask(adminCode.toLowerCase(), "You are in, as an admin");
    await eve.ask(adminCode, "wrong, used or expired");

    const [invitation = ""] = /\/pair [\w-]+/.exec((await ada.ask("/pair", "Have them send")).text) ?? [];
    for (let guess = 0; guess < 4; guess++) eve.write(`/pair AAAAA-AAAA${guess}`);
    await eve.ask(invitation, "Too many wrong codes");
    await ben.ask(invitation, /^You are in\./);
    await ben.ask("/pair", "Only an admin");
    await ben.ask("/unpair 42", "Only an admin");
    await chatOf(telegram, ADA, GROUP).ask("/pair", "Others can read a code here");

    await head.kill();
    expect((await startHead(user)).output.stderr).not.toContain("/pair");
    await ben.ask("/ls machine", "local");
    await ada.ask("/unpair 43", "Ben is no longer paired");
    await ben.ask("/ls machine", "Your id is 43");
    const { stdout } = await farhand(user, ["audit"]);
    expect(stdout.match(/"(Ada|Ben|Eve)" +\w+ +\w+/g)?.map((entry) => entry.replace(/ +/g, " "))).toEqual([
      '"Ada" pair done',
      '"Ada" invite done',
      '"Ben" pair done',
      '"Ben" invite admin_only',
      '"Ben" unpair admin_only',
      '"Ada" unpair done',
    ]);
    expect(stdout).not.toContain(invitation.slice(-5));

    // An admin who has been unpaired cannot come back with a code that they made earlier.
    const [spare] = /\/pair \S+/.exec((await ada.ask("/pair", "It works once")).text) ?? [""];
    await ada.ask("/unpair 42", "Ada is no longer paired");
    await ada.ask(spare, "wrong, used or expired");
  });

  it("enforces a machine's allowed_users for commands, prompts and buttons", async () => {
    const peers = { mine: { transport: "local", allowed_users: ["telegram:42"] }, ours: { transport: "local" } };
    const { telegram, model } = await startLocalBot({ peers });
    const ada = chatOf(telegram, ADA);
    const ben = chatOf(telegram, BEN);
    await ben.ask("/start mine ~", "You may not use mine");
    expect((await ben.ask("/ls machine", "ours")).text).not.toContain("mine");
    const [, name] = /Started (\S+)/.exec((await ada.ask("/start mine ~/project", "Started")).text) ?? [];
    await ben.ask(`/resume ${name}`, "There is no session named");

    const adaInGroup = chatOf(telegram, ADA, GROUP);
    const benInGroup = chatOf(telegram, BEN, GROUP);
    await adaInGroup.ask(`/resume ${name}`, "Resumed");
    const approval = await adaInGroup.ask("MOCK_RUN touch made", "Run this command?");
    benInGroup.press(approval, "Allow");
    for (const text of ["MOCK_SAY from ben", "/stop", "/exit"]) benInGroup.write(text);
    await eventually(() => expect(benInGroup.matching("You may not use mine")).toHaveLength(4));
    expect(labelsOf(approval)).toContain("Allow");
    expect(model.timesBegun("from ben")).toBe(0);
  });

  it("hides the bot's token from agents, the chat and the log", async () => {
    const { ada, telegram, head, user } = await startLocalBot({ config: { default_mode: "auto" } });
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("MOCK_RUN echo token=$TELEGRAM_TOKEN.", "Tool said: token=.");
    telegram.failNext("sendMessage", { page: 403 });
    user.write("project/leak", TOKEN);
    await ada.ask("MOCK_RUN cat leak", "Tool said: [secret]");
    expect(head.output.stderr).toContain("did not get through");
    expect(head.output.stderr + JSON.stringify(telegram.calls)).not.toContain("EMULATED");
  });
});
