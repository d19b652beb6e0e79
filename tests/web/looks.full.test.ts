import { join } from "node:path";
import axe from "axe-core";
import { expect, it } from "vitest";
import { newLink, openTab, press, shows } from "../support/browser.ts";
import { ROOT } from "../support/places.ts";
import { describeWith } from "../support/requirements.ts";
import { startHead } from "../support/world.ts";
import { fillShowcase, prepareShowcase } from "./showcase.ts";

/** `npm run screenshots` names a folder, and renews the README's picture too. */
const FOLDER = process.env.SCREENSHOTS;
const SECTIONS = ["overview", "jobs", "workflows", "usage", "settings"];

describeWith(["chromium"], "the dashboard", () => {
  it("fits a phone and a desk in both themes, and axe finds nothing serious, when empty, busy or failed", {
    timeout: 600_000,
  }, async () => {
    const scene = await prepareShowcase();
    const head = await startHead(scene.user);
    const link = await newLink(scene.user);
    const page = await openTab(scene.user, { reducedMotion: "reduce" });
    const flaws: string[] = [];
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
              flaws.push(`${title}: ${id} ${nodes[0].html.slice(0, 150)}`);
            }
          }
          if (
            await page.evaluate(
              "[...document.querySelectorAll('html, main, .timeline, .changes')].some((box) => box.scrollWidth > box.clientWidth)",
            )
          ) {
            flaws.push(`${title} is too wide`);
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
        .filter({ hasNotText: "Asking the machine" })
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

    const made = await fillShowcase(page, scene);
    for (const [name, hash] of Object.entries(made)) await visit(name, hash);
    for (const section of SECTIONS.toReversed()) await visit(section, `#/${section}`);
    if (FOLDER) {
      await page.screenshot({ path: join(ROOT, "docs/dashboard.png"), clip: { x: 0, y: 0, width: 1440, height: 765 } });
    }
    await page.goto(new URL(`/${made.done}`, link).href);
    await page.locator(".is-tool summary").last().click();
    await page.getByLabel("Message").fill("/s");
    await page.getByRole("listbox").waitFor();
    await head.kill();
    await shows(page, "Reconnecting to the head");
    await inspect("offline");
    expect(flaws).toEqual([]);
  });
});
