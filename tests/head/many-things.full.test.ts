import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Store } from "../../packages/head/src/db/store.ts";
import { addSession } from "../store/stores.ts";
import { follow, shows, signIn } from "../support/browser.ts";
import { describeWith } from "../support/requirements.ts";
import { labelsOf, prepareBot, startLocalBot } from "../support/telegram-chat.ts";
import { eventually, startHead } from "../support/world.ts";

/** A running head with idle sessions named `old-0` and so on. */
async function headWithSessions(count: number) {
  const bot = await prepareBot();
  const store = await Store.open(join(bot.user.farhandHome, "farhand.db"));
  await store.transaction(async (records) => {
    for (let number = 0; number < count; number++) await addSession(records, `old-${number}`, "telegram:1", "local");
  });
  await store.close();
  await startHead(bot.user);
  return bot;
}

it("lists 2,000 sessions a page at a time", async () => {
  const { ada } = await headWithSessions(2000);
  const first = await ada.ask("/ls session", "1 to 10 of 2000");
  ada.press(first, "Next ›");
  const second = await ada.sees("11 to 20 of 2000");
  expect(new Set(`${first.text} ${second.text}`.match(/old-\d+/g)).size).toBe(20);
  expect([ada.fromBot().length, labelsOf(second).slice(-2)]).toEqual([2, ["‹ Previous", "Next ›"]]);
});

describeWith(["chromium"], "the dashboard with 2,000 sessions", () => {
  it("shows the newest, pages the rest, and is sent only what changes", async () => {
    const { ada, user } = await headWithSessions(2000);
    const page = await signIn(user);
    const network = await page.context().newCDPSession(page);
    const overviews: string[] = [];
    await network.send("Network.enable");
    network.on("Network.eventSourceMessageReceived", ({ data }) => data.includes('"overview"') && overviews.push(data));
    await page.reload();
    await shows(page, "All 2000 sessions");
    await ada.ask("/resume old-7", "Resumed");
    await ada.ask("/rename renamed", "is now");
    await shows(page, "renamed");
    await eventually(() => expect(overviews.at(-1)).toContain("renamed"));
    expect(overviews[0].length).toBeLessThan(10_000);
    expect(overviews.at(-1)?.length).toBeLessThan(500);

    await follow(page, "All 2000 sessions");
    await follow(page, "Older");
    await shows(page, "Page 2 of 40");
    expect(await page.locator("main .rows > *").count()).toBe(50);
  });
});

describe("100 jobs that start and end together", () => {
  it("take a few messages, and do not hold up a reply", async () => {
    const { ada, user } = await startLocalBot();
    await ada.ask("/start local ~/project --mode auto", "Started");
    // They wait for one lock, which is freed when `go` exists.
    user.write("project/job.sh", 'flock -s lock true; [ "$1" != 57 ]');
    user.write(
      "project/sweep.sh",
      `setsid -f flock lock sh -c 'touch locked; until [ -e go ]; do sleep 0.1; done' >/dev/null 2>&1
      until [ -e locked ]; do sleep 0.1; done
      for n in $(seq 100); do "$FARHAND" run --no-wake --name n$n -- sh job.sh $n >/dev/null || exit; done`,
    );
    await ada.ask("MOCK_RUN sh sweep.sh\nMOCK_SAY all submitted", /^all submitted\n\n✓/);
    const total = (pattern: RegExp) =>
      ada.matching(pattern).reduce((sum, { text }) => sum + Number(pattern.exec(text)?.[1] ?? 1), 0);
    await eventually(() => expect(total(/(\d+) more jobs? started|n\d+ is running/)).toBe(100));

    user.write("project/go", "");
    await ada.ask("MOCK_SAY still here", /^still here\n\n✓/);
    await eventually(() => expect(total(/(\d+) more jobs? ended|^\S+ n\d+ (?:finished|failed)/)).toBe(100));
    expect(labelsOf(await ada.sees("n57 failed with exit code 1"))).toContainEqual(expect.stringMatching(/^Log/));
    expect(ada.fromBot().length).toBeLessThan(20);
    await ada.ask("/jobs", "1 to 10 of 100");
  });
});
