import { expect, it } from "vitest";
import { inSession, prepareStage, seat } from "../support/bot.ts";
import { startSlack } from "../support/slack-emulator.ts";
import { eventually } from "../support/world.ts";

it("takes commands after a mention or a `!`, and gives the agent the text as it was typed", async () => {
  const { stage, ada, model } = await inSession("slack", startSlack);
  await ada.ask("!status", "is idle");
  await seat(stage, "ada", stage.group).ask("@farhand /help", "Anything else goes to the agent");
  const prompt = "!important: a < b && c > d &amp; in train.py, see https://example.org/?a=1&b=2\nMOCK_SAY seen";
  await ada.ask(prompt, "seen");
  expect(model.timesBegun(prompt)).toBe(1);

  const attachments = [{ is_share: true, text: "/stop if a &lt; b" }, { text: "a link's preview" }];
  stage.post("ada", ada.chat, { text: "MOCK_SAY forwarded", attachments });
  await ada.sees("forwarded");
  expect([model.timesBegun("> /stop if a < b\n\nMOCK_SAY forwarded"), model.timesBegun("preview")]).toEqual([1, 0]);

  const elsewhere = { name: "notes", mode: "external", url_private_download: "http://127.0.0.2:1/notes" };
  stage.post("ada", ada.chat, { subtype: "file_share", files: [elsewhere] });
  await ada.sees("that file is stored outside Slack");
  stage.write("ada", "CELSEWHERE", "/start local ~/project");
  await eventually(() => expect(stage.ephemeralReplies).toEqual([expect.stringContaining("/invite it first")]));
  stage.askToReconnect();
  await ada.ask("MOCK_SAY still here", "still here");
});

it("reads back a thread's messages in order, over several pages, and leaves a stranger's out", async () => {
  const { stage, model, launch } = await prepareStage("slack", startSlack);
  const head = await launch();
  await seat(stage, "ada", stage.group).ask("/start local ~/project", "in its own thread");
  const thread = seat(stage, "ada", await eventually(() => stage.threads()[0].chat));
  await thread.sees("Send a message to begin");
  await head.kill();
  await eventually(() => expect(stage.isListening()).toBe(false));
  seat(stage, "eve", thread.chat).write("MOCK_SAY intruder");
  for (const number of [1, 2, 3]) thread.write(`MOCK_SAY missed ${number}`);
  await launch();
  await thread.ask("MOCK_HISTORY", "prompts=4");
  expect([model.timesBegun("intruder"), model.lastRequest().match(/SAY missed \d/g)]).toEqual([
    0,
    ["SAY missed 1", "SAY missed 2", "SAY missed 3"],
  ]);
});
