import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inSession, labels, prepareStage, seat } from "../support/bot.ts";
import { startDiscord } from "../support/discord-emulator.ts";
import { eventually, startHead } from "../support/world.ts";

describe("Discord", () => {
  it("prints the invite link, and runs slash commands, completing machines, paths, modes, models and sessions", async () => {
    const { stage, ada, user, launch } = await prepareStage("discord", startDiscord);
    expect((await launch()).output.stderr).toContain(
      `authorize?client_id=${stage.botId}&scope=bot+applications.commands&permissions=`,
    );
    await eventually(() => expect(stage.state.commands.map(({ name }) => name)).toContain("tool-display"));
    const complete = (name: string, options: object) => stage.complete("ada", ada.chat, name, options);
    expect(await complete("start", { machine: "lo" })).toEqual(["local"]);
    expect(await complete("start", { mode: "pl" })).toEqual(["plan"]);

    await stage.slash("ada", ada.chat, "start", { machine: "local ~/missing" });
    await ada.sees(/no folder \S+missing/);
    const echo = await stage.slash("ada", ada.chat, "start", { machine: "local", path: "~/project", mode: "ask" });
    expect(echo.data.content).toBe("`/start machine:local path:~/project mode:ask`");
    const [, name] = /Started (\S+)/.exec((await ada.sees("mode ask")).text) ?? [];
    fs.mkdirSync(join(user.home, "proposal"));
    expect(await complete("start", { machine: "local", path: "~/pro" })).toEqual(["~/project", "~/proposal"]);
    expect(await complete("resume", { session: "" })).toEqual([name]);
    // The agent is asked once, which may take longer than Discord waits.
    await eventually(async () => expect(await complete("model", { name: "" })).toContain("default"));
    await ada.ask("MOCK_SAY hi", "✓");
    expect(stage.state.typing).toBeGreaterThan(0);

    await seat(stage, "ada", stage.group).ask("<@&777> are you there?", "no session in this chat");
    expect(await stage.complete("eve", stage.group, "start", { machine: "" })).toEqual([]);
    expect((await stage.slash("eve", stage.group, "sh", { command: "touch made" })).data).toMatchObject({
      content: expect.stringContaining("may not"),
      flags: 64,
    });
  });

  it("takes text commands with its prefix, offers many choices as a menu, and works without threads", async () => {
    const paths = ["~/project", ..."abcdefg".split("").map((name) => `~/a-long-folder-name-${name}`)];
    const setting = {
      bot: { command_prefix: "!" },
      config: { peers: { local: { transport: "local", default_paths: paths } } },
    };
    const { stage, launch, model } = await prepareStage("discord", startDiscord, setting);
    stage.state.allowsThreads = false;
    await launch();
    const group = seat(stage, "ada", stage.group);
    await group.ask(`<@${stage.botId}> hello`, "There is no session");
    const menu = await group.ask("!Start local", "In which folder?");
    expect([labels(menu), menu.buttons[0].value.component_type]).toEqual([[...paths, "~"], 3]);
    await group.press(menu, "~/project");
    await group.sees("Send a message to begin");
    await group.ask("!important MOCK_SAY kept", /^kept/);
    expect(model.timesBegun("!important")).toBe(1);
  });

  it("names a missing intent, and logs in again after a close that discord.js calls fatal", async () => {
    const { stage, user, ada } = await prepareStage("discord", startDiscord);
    stage.state.allowsMessageContent = false;
    const head = await startHead(user);
    await eventually(() => expect(head.output.stderr).toContain("refused the Message Content intent"));
    stage.state.allowsMessageContent = true;
    await eventually(() => expect(stage.isListening()).toBe(true));
    await ada.ask("/start local ~/project", "Started");
    stage.closeGateway(4013);
    await eventually(() => expect(stage.isListening()).toBe(false));
    await ada.ask("MOCK_SAY sent meanwhile", /^sent meanwhile/);
  });

  it("catches up after a failed history request, and skips messages from before the session", async () => {
    const { stage, launch, model } = await prepareStage("discord", startDiscord);
    stage.state.allowsThreads = false;
    const head = await launch();
    const group = seat(stage, "ada", stage.group);
    await group.ask("/start local ~/project", "Started");
    const left = await group.ask("/exit", "Left");
    group.write("MOCK_SAY small talk");
    await seat(stage, "ada").ask("/help", "Anything else");
    await group.press(left, labels(left)[0]);
    await group.sees("Resumed");
    await head.kill();
    await eventually(() => expect(stage.isListening()).toBe(false));
    group.write("MOCK_SAY missed");
    stage.state.failingHistoryReads = 4;
    await launch();
    await group.ask("MOCK_HISTORY", "prompts=2");
    expect([model.timesBegun("missed"), model.timesBegun("small talk")]).toEqual([1, 0]);
  });

  it("reports a channel that forbids files, and keeps working", async () => {
    const { stage, ada, user } = await inSession("discord", startDiscord);
    stage.state.allowsFiles = false;
    user.write("project/notes.txt", "notes");
    await ada.ask("/get notes.txt", "The platform refused a message: Missing Permissions");
    await ada.ask("/status", "is idle");
  });

  it("does not run what a stranger wrote, once they have been let in", async () => {
    const { stage, ada, head, launch, model, user } = await inSession("discord", startDiscord);
    seat(stage, "eve", ada.chat).write("MOCK_SAY from eve");
    await ada.sees("Your id is");
    await head.kill();
    const config = join(user.farhandHome, "config.yaml");
    fs.writeFileSync(config, fs.readFileSync(config, "utf8").replace(stage.ids.ben, stage.ids.eve));
    await launch();
    await ada.ask("MOCK_HISTORY", "prompts=1");
    expect(model.timesBegun("from eve")).toBe(0);
  });
});
