import { join } from "node:path";
import axe from "axe-core";
import { expect, it } from "vitest";
import { newLink, openTab, press, shows } from "../support/browser.ts";
import { ROOT } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { startHead } from "../support/world.ts";
import { fillShowcase, prepareShowcase } from "./showcase.ts";

/** `npm run screenshots` sets this folder. The test then also updates the README's picture. */
const FOLDER = process.env.SCREENSHOTS;
const SECTIONS = ["overview", "jobs", "workflows", "usage", "settings"];

describeWith(["chromium"], "the dashboard", () => {
  it("has no overflow or serious accessibility violation on any page, at both sizes and in both themes", {
    timeout: 600_000,
  }, async () => {
    const showcase = await prepareShowcase();
    const head = await startHead(showcase.user);
    const link = await newLink(showcase.user);
    const page = await openTab(showcase.user, { reducedMotion: "reduce" });
    const problems: string[] = [];
    const inspect = async (name: string) => {
      await page.evaluate(axe.source);
      for (const [width, height] of [
        [390, 844],
        [1440, 900],
      ]) {
        for (const colorScheme of ["dark", "light"] as const) {
          await page.setViewportSize({ width, height });
          await page.emulateMedia({ colorScheme });
          const title = `${name}-${width}-${colorScheme}`;
          const { violations } = await page.evaluate<axe.AxeResults>(
            "axe.run({ resultTypes: ['violations'], preload: false })",
          );
          for (const { id, impact, nodes } of violations) {
            if (impact === "serious" || impact === "critical") {
              problems.push(`${title}: ${id} ${nodes[0].html.slice(0, 150)}`);
            }
          }
          if (
            await page.evaluate(
              "[...document.querySelectorAll('html, main, .timeline, .changes')].some((box) => box.scrollWidth > box.clientWidth)",
            )
          ) {
            problems.push(`${title} is too wide`);
          }
          if (FOLDER) await page.screenshot({ path: join(FOLDER, `${title}.png`) });
        }
      }
    };
    const visit = async (name: string, hash: string) => {
      await page.goto(new URL(`/${hash}`, link).href);
      await page.reload();
      await page
        .locator("main :is(.empty, .rows > *, .card, .file-diff)")
        .filter({ hasNotText: "Loading the changes" })
        .first()
        .waitFor();
      await inspect(name);
    };

    await page.goto(`${link}x`);
    await shows(page, "wrong, used or expired");
    await inspect("sign-in");
    await page.goto(link);
    await press(page, "New session");
    await inspect("dialog");
    for (const section of SECTIONS) await visit(`empty-${section}`, `#/${section}`);
    await visit("not-found", "#/session/none");

    const hashes = await fillShowcase(page, showcase);
    for (const [name, hash] of Object.entries(hashes)) await visit(name, hash);
    for (const section of SECTIONS.toReversed()) await visit(section, `#/${section}`);
    if (FOLDER) {
      await page.screenshot({ path: join(ROOT, "docs/dashboard.png"), clip: { x: 0, y: 0, width: 1440, height: 765 } });
    }
    await page.goto(new URL(`/${hashes.done}`, link).href);
    await page.locator(".is-tool summary").last().click();
    await page.getByLabel("Message").fill("/s");
    await page.getByRole("listbox").waitFor();
    await head.kill();
    await shows(page, "Reconnecting to Farhand");
    await inspect("offline");
    expect(problems).toEqual([]);
  });
});
