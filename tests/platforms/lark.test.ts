import { describe, expect, it } from "vitest";
import { inSession, PNG, prepareStage, seat } from "../support/bot.ts";
import { startLark } from "../support/lark-emulator.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { eventually } from "../support/world.ts";
import { describeContract } from "./contract.ts";

// Lark allows the quickest pace, so it stands for all three in the short suite.
describeContract("lark", startLark);

describe("Lark", () => {
  it("fetches a new token when its own is refused, and tells a group whose thread has lost its root", async () => {
    const { stage, ada } = await inSession("lark", startLark);
    stage.state.token = "t-renewed";
    await ada.ask("/status", "is idle");
    const group = seat(stage, "ada", stage.group);
    await group.ask("/start local ~/project", "in its own thread");
    const thread = seat(stage, "ada", await eventually(() => stage.threads()[0].chat));
    await thread.sees("Send a message to begin");
    stage.remove(stage.group, group.matching(stage.threads()[0].name)[0]);
    thread.write("/status");
    await group.sees("its first message was recalled");
  });

  it("streams through CardKit, switches streaming on again when it has timed out, and off at the end", async () => {
    const { stage, ada, model, head, launch } = await inSession("lark", startLark);
    const streaming = () => [...stage.state.cards.values()].filter(({ isStreaming }) => isStreaming);
    await ada.ask("MOCK_WORDS 50 a b c d", "word9");
    model.openGate("a");
    await ada.sees("word19");
    for (const card of streaming()) card.isStreaming = false;
    model.openGate("b");
    await ada.sees("word29");
    await head.kill();
    expect(streaming()).toHaveLength(1);
    await launch();
    model.openGate("c");
    await ada.sees("word39");
    model.openGate("d");
    await ada.sees(`${numberedWords(50)}\n\n✓`);
    await ada.ask("/status", "is idle");
    expect([streaming(), ada.matching("word0").length]).toEqual([[], 1]);
    expect(stage.state.calls.filter((call) => call.startsWith("PATCH im"))).toEqual([]);
  });

  it("patches cards when the app lacks CardKit's scope", async () => {
    const { stage, ada, model, launch } = await prepareStage("lark", startLark);
    stage.state.hasCardKit = false;
    await launch();
    await ada.ask("/start local ~/project", "Started");
    const growing = await ada.ask("MOCK_WORDS 20 gate", "word9");
    model.openGate("gate");
    expect((await ada.sees(`${numberedWords(20)}\n\n✓`)).order).toBe(growing.order);
    expect(stage.state.calls.filter((call) => call.includes("cardkit"))).toHaveLength(1);
  });

  it("does everything in plain text with use_cards off, with typed codes for buttons", async () => {
    const { stage, ada } = await inSession("lark", startLark, { bot: { use_cards: false } });
    const [code = ""] =
      /#\w+(?= Allow\n)/.exec((await ada.ask("MOCK_RUN echo '<at user_id=\"all\">'", "Reply with a code")).text) ?? [];
    ada.write(code.toUpperCase());
    await ada.sees("Tool said");
    await ada.sees("Allowed by Ada");
    await ada.ask("#12345", "Hello from the mock");
    expect(ada.all().flatMap(({ pings }) => pings)).toEqual([]);
    expect(stage.state.calls.filter((call) => /cardkit|^PATCH/.test(call))).toEqual([]);
  });

  it("quotes the message that is replied to, unless it is the bot's or was deleted", async () => {
    const { stage, ada, model } = await inSession("lark", startLark);
    const ben = [{ key: "@_user_1", name: "Ben", id: { open_id: "ou_ben" } }];
    const earlier = stage.writeRaw("ada", ada.chat, "text", { text: "@_user_1 saw NaN" }, ben);
    const parents = { person: earlier, bot: await ada.sees("Hello from the mock"), gone: { order: 9999 } };
    for (const [word, parent] of Object.entries(parents)) {
      stage.writeRaw("ada", ada.chat, "text", { text: `MOCK_SAY ${word}` }, [], parent);
    }
    await ada.sees(/gone\s+✓/);
    expect(model.timesBegun("> @Ben saw NaN\n\nMOCK_SAY person")).toBe(1);
    expect(model.lastRequest().match(/"> /g)).toHaveLength(1);
  });

  it("undoes the links that Lark adds to typed text", async () => {
    const { stage, ada } = await inSession("lark", startLark);
    const text = "/sh echo [Train.py](http://train.py/) [git@x.test](mailto:git@x.test):repo";
    stage.writeRaw("ada", ada.chat, "text", { text });
    await ada.sees("Train.py git@x.test:repo");
    const link = { tag: "a", text: "https://x.test/a", href: "https://x.test/a" };
    stage.writeRaw("ada", ada.chat, "post", { content: [[{ tag: "text", text: "/sh echo at " }, link]] });
    await ada.sees("at https://x.test/a");
  });

  it("reads rich text, with its links, code, mentions and pictures", async () => {
    const { stage, ada, model } = await inSession("lark", startLark);
    stage.files.set("picture", { name: "", content: PNG });
    const content = [
      [
        { tag: "at", user_id: "@_user_1" },
        { tag: "text", text: " see " },
        { tag: "a", text: "this", href: "https://x.test" },
        { tag: "at", user_id: "@_user_2" },
      ],
      [{ tag: "code_block", language: "PYTHON", text: "print(1)\n" }],
      [{ tag: "img", image_key: "picture" }],
    ];
    const mentions = [
      { key: "@_user_1", name: "Bot", id: { open_id: "ou_bot" } },
      { key: "@_user_2", name: "Ben", id: { open_id: "ou_ben" } },
    ];
    stage.writeRaw("ada", ada.chat, "post", { title: "MOCK_HISTORY", content }, mentions);
    await ada.sees("prompts=1 images=1");
    expect(model.timesBegun("MOCK_HISTORY\n see [this](https://x.test)@Ben\n```python\nprint(1)\n```")).toBe(1);
  });
});
