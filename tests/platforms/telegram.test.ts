import { describe, expect, it } from "vitest";
import { numberedWords } from "../support/scripted-model.ts";
import { ADA, chatOf, prepareBot, startLocalBot } from "../support/telegram-chat.ts";
import { ApiFailure, badRequest } from "../support/telegram-rules.ts";
import { eventually, startHead } from "../support/world.ts";

async function botInSession() {
  const bot = await startLocalBot();
  await bot.ada.ask("/start local ~/project", "Started");
  return bot;
}

describe("Telegram", () => {
  it("sets the menu, shows typing and no placeholder, and prints Markdown with its text left as text", async () => {
    const { ada, telegram } = await botInSession();
    const menu = telegram.calls.find(({ method }) => method === "setMyCommands")?.body.commands;
    expect(menu?.map(({ command }) => command)).toEqual(
      expect.arrayContaining(["start", "tool_display", "rm_session"]),
    );
    const reply = await ada.ask(
      "MOCK_SAY **Vec<T>** & @everyone, see [this](tg://user?id=1) ![](http://x.test/a.png)\\n```js\\na<b\\n```",
      "✓",
    );
    expect(reply.source).toMatch(/\n\n<i>✓ Done · \d+ s · .*<\/i>$/);
    expect(reply.source?.split("\n\n").slice(0, -1)).toEqual([
      '<b>Vec&lt;T&gt;</b> &amp; <code>@everyone</code>, see this (tg://user?id=1) <a href="http://x.test/a.png">http://x.test/a.png</a>',
      '<pre><code class="language-js">a&lt;b</code></pre>',
    ]);
    expect(telegram.calls.map(({ method }) => method)).toContain("sendChatAction");
    await ada.ask({ sticker: {} }, "cannot pass stickers");
  });

  it("gives a long reply ten messages, and the whole of it as a file", async () => {
    const { ada } = await botInSession();
    await ada.ask("MOCK_WORDS 6000", "The full text is in the file · ✓ Done");
    const file = await eventually(
      () => ada.fromBot().find((message) => message.file)?.file ?? Promise.reject(new Error("no file")),
    );
    expect(String(file.content)).toBe(numberedWords(6000));
    const shown = ada.matching(/^word\d/).map(({ text }) => text.split("\n")[0].trim());
    expect(shown).toHaveLength(10);
    expect(numberedWords(6000).startsWith(`${shown.join(" ")} `)).toBe(true);
  });

  it("says so when a message is refused permanently", async () => {
    const { ada, telegram } = await startLocalBot();
    telegram.failNext("sendMessage", badRequest("SOMETHING_NEW"));
    await ada.ask("/help", "The platform refused a message: Bad Request: SOMETHING_NEW");
  });

  it("recovers from an outage, a proxy error and a second poller, and reports each", async () => {
    const { ada, telegram, user } = await prepareBot();
    telegram.failNext("getMe", new ApiFailure(502, "Bad Gateway"));
    telegram.failNext("getMe", { page: 403 });
    telegram.failNext("getUpdates", new ApiFailure(409, "Conflict"));
    const head = await startHead(user);
    await ada.ask("/help stop", "Also /interrupt");
    expect(head.output.stderr).toMatch(/502.*proxy's error page.*Another program is polling/s);
    expect(head.output.stderr).not.toContain("EMULATED");
  });
});

it("keeps a group's session when Telegram makes it a supergroup", async () => {
  const { telegram } = await startLocalBot();
  const group = chatOf(telegram, ADA, -500);
  const supergroup = chatOf(telegram, ADA, -100_500);
  await group.ask("/start local ~/project", "Started");
  supergroup.write({ migrate_from_chat_id: -500 });
  await supergroup.ask("MOCK_SAY moved", "moved");
});
