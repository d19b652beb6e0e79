import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { follow, press, shows, signIn, startSession, write } from "../support/browser.ts";
import { repositoryOf } from "../support/repository.ts";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { startLocalBot } from "../support/telegram-chat.ts";

describeWith(["chromium"], "the dashboard", () => {
  it("starts a session, streams a reply through a reload, approves a command, and takes comments on the diff", async () => {
    const { user, model } = await startLocalBot();
    repositoryOf(user, { "train.py": "lr = 1\nepochs = 3\n" });
    const page = await signIn(user);
    await startSession(page);
    const replies = page.locator(".is-text");

    await write(page, "MOCK_THINK\nMOCK_WORDS 30 first second");
    await shows(replies, /^word0 .* word9\s*$/);
    await page.getByLabel("Message").fill("half a thought");
    await page.reload();
    await shows(replies, /^word0 .* word9\s*$/);
    model.openGate("first");
    await shows(replies, /^word0 .* word19\s*$/);
    model.openGate("second");
    await shows(page, "✓ Done");
    expect([await replies.allInnerTexts(), await page.getByLabel("Message").inputValue()]).toEqual([
      [numberedWords(30)],
      "half a thought",
    ]);
    expect(await page.locator(".is-thinking").count()).toBe(1);

    await write(page, "MOCK_RUN sed -i s/1/2/ train.py && echo edited");
    await press(page, "Allow");
    await shows(page, /Allowed by the dashboard.*Tool said: edited/s);
    await page.locator(".is-tool summary").click();
    await shows(page.locator(".is-tool"), /command: sed.*\nedited/s);

    await follow(page, "Changes");
    for (const [line, comment] of [
      ["removed line 1", "Why not this?"],
      ["line 2", "MOCK_SAY noted"],
    ]) {
      await press(page, `Comment on ${line} of train.py`);
      await page.getByLabel("Your comment").fill(comment);
      await press(page, "Add the comment");
    }
    await press(page, "Send 2 comments to the agent");
    await shows(replies.last(), "noted");
    expect(
      model.timesBegun("train.py:1 (removed)\n> -lr = 1\nWhy not this?\n\ntrain.py:2\n>  epochs = 3\nMOCK_SAY noted"),
    ).toBe(1);

    const markup =
      "<img src=x onerror=alert(1)> <script>alert(2)</script> [go](javascript:alert(3)) ![pixel](http://127.0.0.2/a.png)";
    await write(page, `MOCK_SAY ${markup} **bold**\\n\`\`\`python\\nimport os # </pre><b>x</b>\\n\`\`\``);
    await shows(
      replies.last(),
      /^<img src=x onerror=alert\(1\)> <script>alert\(2\)<\/script> go \(javascript:alert\(3\)\) pixel bold.*# <\/pre><b>x<\/b>/s,
    );
    expect(await page.locator(".timeline :is(img, script, b, [href^=javascript])").count()).toBe(0);
    expect(await replies.last().locator("strong, .hljs-keyword").allInnerTexts()).toEqual(["bold", "import"]);
    expect(fs.readFileSync(join(user.project, "train.py"), "utf8")).toBe("lr = 2\nepochs = 3\n");
  });
});
