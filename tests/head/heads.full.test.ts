import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { PNG } from "../support/bot.ts";
import { shows, signIn, startSession, write } from "../support/browser.ts";
import { sharedDatabase, startHeads } from "../support/heads.ts";
import { PASSWORD } from "../support/postgres.ts";
import { describeWith } from "../support/requirements.ts";
import { startMachine } from "../support/sshd.ts";
import { prepareBot, startLocalBot } from "../support/telegram-chat.ts";
import { eventually, farhand, scriptedModel, startHead } from "../support/world.ts";
import { verdict } from "../workflows/setup.ts";

/** Two heads, and one machine under so many names that each head follows some. */
async function twoHeads() {
  const shared = await sharedDatabase();
  const model = await scriptedModel({
    improvise: (prompt) => (prompt.includes("step “review”") ? verdict("pass") : "MOCK_RUN echo built >> built.txt"),
  });
  const machine = await startMachine({ env: model.env });
  const names = Array.from({ length: 24 }, (_, index) => `box${index}`);
  const bot = await prepareBot({
    peers: Object.fromEntries(names.map((name) => [name, machine.peer])),
    config: { database: shared.database, default_mode: "auto" },
  });
  bot.user.write(".ssh/known_hosts", machine.knownHostsLine);
  const { heads, holders, holderOf } = await startHeads(shared, bot.user, 2);
  const otherThan = async (lease: string) => {
    const holder = await holderOf(lease);
    return heads[heads[0] === holder ? 1 : 0];
  };
  /** A machine that another head follows than the one with this lease. */
  const machineApartFrom = (lease: string) =>
    eventually(async () => {
      const other = await otherThan(lease);
      const all = await holders();
      expect(new Set(names.map((name) => all.get(`machine ${name}`)?.home.home))).toEqual(
        new Set(heads.map(({ home }) => home.home)),
      );
      return names.find((name) => all.get(`machine ${name}`) === other) ?? "";
    });
  return { ...bot, model, machine, heads, holderOf, otherThan, machineApartFrom };
}

describeWith(["sshd", "postgresql", "chromium"], "several heads", () => {
  it("carry files both ways, and run a schedule and a workflow once", async () => {
    const { ada, telegram, model, machine, heads, machineApartFrom } = await twoHeads();
    await machine.run(
      "cd project && git init -b main && git -c user.name=A -c user.email=a@example.com commit --allow-empty -m A",
    );
    await ada.ask(`/start ${await machineApartFrom("platform telegram")} ~/project`, "Started");
    const content = Buffer.from(Array.from({ length: 2_500_000 }, (_, index) => index % 251));
    const document = { file_id: telegram.keepFile(content), file_name: "data.bin" };
    await ada.ask({ document, caption: "MOCK_SAY got it" }, /got it.*Done/s);
    const path = (await machine.run("find ~ -name '*data.bin'")).stdout.match(/\/\S+data\.bin/)?.[0];
    ada.write(`/get ${path}`);
    await eventually(() => expect(ada.fromBot().at(-1)?.file?.content.equals(content)).toBe(true));

    await ada.ask("/schedule in 1s MOCK_SAY timely", /^timely\s+✓ Done/);
    await ada.ask('/workflow quick --check "test $(wc -l < built.txt) = 1" Build it', /passed.*Total cost/s);
    expect([model.timesBegun("timely"), ada.matching("Total cost").length]).toEqual([1, 1]);

    // Each has terminals of its own.
    const said = await Promise.all(
      heads.map(({ home }, nth) => farhand(home, ["chat"], `/start box${nth} ~/project\nMOCK_SAY terminal${nth}\n`)),
    );
    expect(said.map(({ stdout }) => stdout.match(/terminal\d/g))).toEqual([["terminal0"], ["terminal1"]]);
    expect((await farhand(heads[1].home, ["status"])).stdout.match(/^Shared .* follows box/gm)).toHaveLength(2);
  });

  it("show the dashboard on the head that does not answer it, with its files", async () => {
    const { machine, otherThan, machineApartFrom } = await twoHeads();
    const page = await signIn((await otherThan("platform web")).home);
    await startSession(page, { machine: await machineApartFrom("platform web"), mode: "auto" });
    await page.locator("input[type=file]").setInputFiles({ name: "dot.png", mimeType: "image/png", buffer: PNG });
    await shows(page, "dot.png");
    await write(page, "MOCK_RUN cp $(find ~ -name '*dot.png') back.png");
    await shows(page, "Done");
    expect(fs.readFileSync(join(machine.homeOnDisk, "project/back.png"))).toEqual(PNG);
    await write(page, "/get back.png");
    await eventually(async () =>
      expect(await page.getByAltText("back.png").evaluate((image) => image.naturalWidth)).toBe(1),
    );
  });

  it("all know a machine and its host key that were added in chat, and leave the config alone", async () => {
    const { ada, machine, heads, holderOf } = await twoHeads();
    const configs = () => heads.map(({ home }) => fs.readFileSync(join(home.farhandHome, "config.yaml"), "utf8"));
    const before = configs();
    for (const { home } of heads) home.write(".ssh/id_ed25519", fs.readFileSync(machine.keyFile, "utf8"));
    await ada.ask(`/add-machine extra ${machine.user}@127.0.0.1:${machine.directPort}`, "Added");
    ada.press(await ada.ask("/start extra ~/project", "is new to Farhand"), "Trust and continue");
    await ada.sees("Started");
    await ada.ask("MOCK_SAY first", /first\s+✓ Done/);
    await ada.ask("/remove-machine box0", "is in the config that several copies of Farhand share");
    const first = await holderOf("platform telegram");
    await first.process.kill();
    await ada.ask("MOCK_SAY second", /second\s+✓ Done/);
    expect((await farhand(first.home, ["peers"])).stdout).toContain("extra");
    ada.press(await ada.ask("/remove-machine extra", "would be destroyed"), "Remove extra and its sessions");
    await ada.sees("Removed");
    await ada.ask("/start extra ~/project", "no machine named");
    expect(configs()).toEqual(before);
  });

  it("go on from a SQLite store that `farhand db copy` has moved, in the middle of a turn", async () => {
    const { database } = await sharedDatabase();
    const { ada, user, head } = await startLocalBot();
    const copy = async () => Object.values(await farhand(user, ["db", "copy"])).join(" ");
    await ada.ask("/start local ~/project", "Started");
    const request = await ada.ask("MOCK_RUN touch moved\nMOCK_SAY after", "Run this command?");
    await farhand(user, ["chat"], "/start local ~/project\n");
    expect(await copy()).toContain("names no database");
    user.env.DATABASE_PASSWORD = PASSWORD;
    user.append(".farhand/config.yaml", `database: ${database.replace(PASSWORD, "${DATABASE_PASSWORD}")}\n`);
    expect(await copy()).toContain("A head is running");
    await head.kill();
    expect(await copy()).toMatch(/^0 Copied 2 sessions and 1 turn/);
    expect(await copy()).toContain("already holds a store");
    fs.rmSync(join(user.farhandHome, "farhand.db"));
    // From another home on this host, which must find the same daemon.
    const other = await startHead(
      { ...user, env: { ...user.env, FARHAND_HOME: join(user.home, "other") } },
      "-c",
      join(user.farhandHome, "config.yaml"),
    );
    ada.press(request, "Allow");
    await ada.sees(/after\s+✓ Done/);
    expect(ada.matching("Run this command?")).toHaveLength(1);
    await startHead(user);
    await other.kill();
    expect((await farhand(user, ["chat"], "MOCK_SAY still here\n")).stdout).toContain("still here");
    await ada.ask(`/sh echo "<$DATABASE_PASSWORD>" ${PASSWORD}`, "<> [secret]");
    expect((await farhand(user, ["audit"])).stdout).toContain("start");
  });
});
