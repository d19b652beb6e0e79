import { execFileSync } from "node:child_process";
import { type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { expect, onTestFailed, onTestFinished } from "vitest";
import type { Account } from "./account.ts";
import { eventually, farhand } from "./world.ts";

export const linkIn = (text: string) => /http\S+sign-in#[\w-]+/.exec(text)?.[0] ?? "";
export const newLink = async (user: Account) => linkIn((await farhand(user, ["web"])).stdout);

/** A tab in Debian's Chromium. The test fails if the page throws, breaks its policy or asks another host for anything. */
export async function openTab(user: Account, options: BrowserContextOptions = {}) {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, env: user.env });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext({ locale: "en-GB", ...options })).newPage();
  page.setDefaultTimeout(Number(process.env.WAIT_TIMEOUT_MS ?? 45_000));
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  page.on("request", (request) => new URL(request.url()).hostname !== "127.0.0.1" && faults.push(request.url()));
  let lastSeen = "";
  onTestFinished(async () => {
    lastSeen = await page
      .locator("body")
      .innerText()
      .catch(() => "");
    expect(faults).toEqual([]);
  });
  onTestFailed(() => console.error(`--- the page\n${lastSeen.slice(0, 4000)}`));
  return page;
}

export async function signIn(user: Account, link?: string, options?: BrowserContextOptions) {
  const page = await openTab(user, options);
  await page.goto(link ?? (await newLink(user)));
  await page.getByRole("heading", { name: "Overview" }).waitFor();
  return page;
}

export const shows = (place: Page | Locator, wanted: string | RegExp) =>
  eventually(async () => expect(await ("goto" in place ? place.locator("body") : place).innerText()).toMatch(wanted));
export const press = (place: Page | Locator, name: string) => place.getByRole("button", { name, exact: true }).click();
export const follow = (place: Page | Locator, name: string | RegExp) =>
  place.getByRole("link", { name }).first().click();

export async function write(page: Page, text: string) {
  const field = page.getByLabel("Message");
  await field.fill(text);
  await press(page, "Send");
  await eventually(async () => expect(await field.inputValue()).toBe(""));
}

export async function startSession(page: Page, { machine = "local", mode = "code", path = "~/project" } = {}) {
  await page.evaluate("location.hash = '#/overview'");
  await press(page, "New session");
  await page.getByLabel(/^Machine(?!s)/).selectOption(machine);
  await page.getByLabel("Folder").fill(path);
  await page.getByLabel(/^Mode/).selectOption(mode);
  await press(page, "Start");
  await shows(page, "Send a message to begin.");
}
