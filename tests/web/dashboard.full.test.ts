import fs from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, it } from "vitest";
import { follow, press, shows, signIn, startSession, write } from "../support/browser.ts";
import { ROOT } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { startLocalBot } from "../support/telegram-chat.ts";
import { TOKEN } from "../support/telegram-emulator.ts";
import { eventually, farhand, startHead } from "../support/world.ts";
import { building, prepareRuns, RIGHT } from "../workflows/setup.ts";
import { fixedPort } from "./port.ts";

async function tabTo(page: Page, name: string) {
  const target = page
    .getByRole("button", { name, exact: true })
    .or(page.getByRole("link", { name, exact: true }))
    .or(page.getByLabel(name, { exact: true }))
    .first();
  await target.waitFor();
  for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
    expect(presses, `Tab never reaches ${name}`).toBeLessThan(60);
    await page.keyboard.press("Tab");
  }
}

describeWith(["chromium"], "the dashboard", () => {
  it("shares a session with its chat, so that either side can answer a request", async () => {
    const { ada, user } = await startLocalBot();
    const page = await signIn(user);
    const [, name] = /Started (\S+)/.exec((await ada.ask("/start local ~/project", "Started")).text) ?? [];
    const first = await ada.ask("MOCK_RUN touch one", "Run this command?");
    await press(page.getByRole("region", { name: "Needs you" }), "Allow");
    await ada.sees("Allowed by the dashboard", first.message_id - 1);

    await follow(page, name);
    await shows(page, /in telegram.*MOCK_RUN touch one\s+Ada/s);
    await write(page, "MOCK_RUN touch two");
    await ada.sees("From the dashboard: “MOCK_RUN touch two”");
    await shows(page, "Allow for this session");
    ada.press(await ada.sees(/Run this command.*touch two/s), "Deny");
    await shows(page, "Denied by Ada");
    await write(page, `MOCK_SAY the token is ${TOKEN}`);
    await shows(page.locator(".is-text").last(), "the token is [secret]");
    await ada.ask("/exit", `Left ${name}`);
    await write(page, "MOCK_SAY only here");
    await shows(page.locator(".timeline"), /only here\s+✓ Done/);
    expect((await ada.ask(`/resume ${name}`, "Resumed")).text).toContain("Send a message to continue");
    expect(ada.matching("has finished")).toEqual([]);
    expect(fs.readdirSync(user.project)).toEqual(["one"]);
  });

  it("takes a workflow run from its form through a gate to the merge", async () => {
    const { user, repository } = await prepareRuns(building);
    await startHead(user);
    const page = await signIn(user);
    await follow(page, "Workflows");
    await press(page, "New run");
    for (const [label, value] of [
      ["Task", "Make add.sh add"],
      ["Workflow", "build"],
      ["Folder", "~/project"],
    ]) {
      await page.getByRole("dialog").getByLabel(label).fill(value);
    }
    await page.getByLabel(/^Mode/).selectOption("auto");
    await press(page, "Start");
    await follow(page.getByRole("main"), "Make add.sh add");
    await press(page, "Revise");
    await page.getByLabel("What should change?").fill("keep it POSIX");
    await page.reload();
    await press(page, "Revise");
    await press(page, "Send");
    await shows(page, "Plan B");
    await follow(page, "Overview");
    await press(page.getByRole("region", { name: "Needs you" }), "Approve");
    await page.goBack();
    await shows(page, "Total cost");
    await page.locator("summary", { hasText: /^check.*failed/ }).click();
    await shows(page, "2 + 3 gave 6");
    await press(page, "Merge");
    await shows(page, /Merged \S+ into main/);
    expect(repository.read("add.sh")).toBe(RIGHT);
  });

  it("resumes after the head restarts, without losing output or an unsent message", async () => {
    const { user, model, head } = await startLocalBot({ config: { webui: { port: fixedPort() } } });
    const page = await signIn(user);
    await startSession(page);
    await write(page, "MOCK_WORDS 20 middle");
    await shows(page, "word9");
    await head.kill("SIGKILL");
    await shows(page, "Reconnecting to Farhand");
    model.openGate("middle");
    await page.getByLabel("Message").fill("MOCK_SAY afterwards");
    await press(page, "Send");
    await shows(page, "Farhand is not responding");
    const resumed = page.waitForResponse(/stream.*cursor=[1-9]/);
    await startHead(user);
    await resumed;
    await press(page, "Send");
    await eventually(async () =>
      expect(await page.locator(".is-text").allInnerTexts()).toEqual([numberedWords(20), "afterwards"]),
    );
    await farhand(user, ["web", "--sign-out"]);
    await shows(page, "Sign in to Farhand");
  });

  it("uploads, shows and downloads files, and follows a job's log", async () => {
    const { user, model } = await startLocalBot();
    const page = await signIn(user);
    await startSession(page);
    const picture = fs.readFileSync(join(ROOT, "packages/web/src/public/icon.png"));
    const dataTransfer = await page.evaluateHandle(
      (bytes) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], "plot é.png", { type: "image/png" }));
        return transfer;
      },
      [...picture],
    );
    await page.dispatchEvent(".timeline", "drop", { dataTransfer });
    await shows(page, "plot é.png");
    await write(page, "MOCK_HISTORY");
    await shows(page, "images=1");
    fs.writeFileSync(join(user.project, "out.png"), picture);
    await write(page, "/get out.png");
    for (const name of ["plot é.png", "out.png"]) {
      await eventually(async () =>
        expect(await page.getByAltText(name).evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(512),
      );
    }
    user.write("project/page.html", "<script>alert(1)</script>");
    await write(page, "/get page.html");
    const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "page.html")]);
    expect(fs.readFileSync(await download.path(), "utf8")).toBe("<script>alert(1)</script>");

    await write(page, "MOCK_WORDS 4 never");
    await eventually(() => expect(model.timesBegun("never")).toBe(1));
    await press(page, "Stop");
    await shows(page, "Stopped.");
    await write(page, "/run --name train while [ ! -e go ]; do sleep 0.1; done; echo epoch $((1+1)); sleep 600");
    await follow(page, "Jobs");
    await follow(page.getByRole("main"), /^train/);
    await shows(page, "The job has not printed anything");
    user.write("project/go", "");
    await shows(page.locator(".log"), "epoch 2");
    await press(page, "Stop");
    await press(page, "Stop train");
    await shows(page.locator(".badge"), "stopped");
  });

  it("pages through a long history, and searches all of it", async () => {
    const { user, model } = await startLocalBot();
    const page = await signIn(user);
    await startSession(page);
    await write(page, "MOCK_SAY The Éarliest words");
    user.write("project/a", "a");
    await write(page, `${"MOCK_READ a\n".repeat(170)}MOCK_TOGETHER\nMOCK_WORDS 4 open`);
    await shows(page.locator(".is-text").last(), /^word0/);
    // While the turn is open, the stream also sends its prompt, which is several pages back.
    await page.reload();
    await shows(page.locator(".is-text").last(), /^word0/);
    model.openGate("open");
    await shows(page.locator(".entry").last(), "Done");
    await press(page, "Show earlier");
    await eventually(async () => expect(await page.locator(".entry").count()).toBe(160));
    await press(page, "Search");
    await page.keyboard.type("éarliest");
    await eventually(async () => expect(await page.locator(".entry").count()).toBe(2));
    await press(page.locator(".is-text"), "Show in the conversation");
    await shows(page.locator(".highlighted"), "The Éarliest words");
    expect(await page.locator(".is-tool").count()).toBe(170);
  });

  it("can be used with only a keyboard", async () => {
    const { user, repository } = await prepareRuns(() => "MOCK_SAY heard");
    await startHead(user);
    const page = await signIn(user);
    const { keyboard } = page;
    const use = async (name: string) => {
      await tabTo(page, name);
      await keyboard.press("Enter");
    };
    await use("New session");
    await page.getByRole("option", { name: "local" }).waitFor({ state: "attached" });
    await tabTo(page, "Folder");
    await keyboard.type("~/project\n");
    await tabTo(page, "Message");
    await keyboard.type("/mod");
    await page.getByRole("option", { name: "/mode MODE" }).waitFor();
    await keyboard.press("Tab");
    await page.getByRole("option", { name: "ask:" }).waitFor();
    for (const key of ["ArrowUp", "Enter"]) await keyboard.press(key);
    expect(await page.getByLabel("Message").inputValue()).toBe("/mode ask ");
    await keyboard.press("Enter");
    await shows(page.locator(".session > header"), "mode ask");
    await keyboard.type("MOCK_RUN echo more >> add.sh\n");
    await use("Allow");
    await shows(page, "✓ Done");
    await use("Changes");
    await tabTo(page, "Comment on line 1 of add.sh");
    for (const key of ["ArrowDown", "Enter"]) await keyboard.press(key);
    await keyboard.type("Why?");
    await keyboard.press("Control+Enter");
    await use("Send 1 comment to the agent");
    await shows(page, /add\.sh:2.*heard/s);
    expect(repository.read("add.sh")).toBe("echo 0\nmore\n");

    await use("Settings");
    await use("Add a machine");
    await keyboard.type("spare");
    await keyboard.press("Tab");
    await keyboard.type("ada@127.0.0.1:1\n");
    await use("Test spare");
    await shows(page, /unreachable.*⚠️ spare: /s);
    await use("Remove spare");
    await keyboard.press("Enter");
    await shows(page, /remove-machine\s+done/);
    await use("Sign out");
    await shows(page, "Sign in to Farhand");
  });
});
