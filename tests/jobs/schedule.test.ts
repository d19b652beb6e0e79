import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, it } from "vitest";
import { BEN, chatOf, startLocalBot } from "../support/telegram-chat.ts";
import { eventually, startHead } from "../support/world.ts";

it("runs scheduled prompts of allowed users, and runs missed ones once after a restart", async () => {
  const { ada, telegram, user, head, model } = await startLocalBot({
    telegram: { admin_users: [42] },
    config: { timezone: "Asia/Tokyo" },
  });
  const ben = chatOf(telegram, BEN);
  await ben.ask(/\/pair \S+/.exec((await ada.ask("/pair", "It works once")).text)?.[0] ?? "", "You are in");
  for (const chat of [ada, ben]) await chat.ask("/start local ~/project", "Started");
  await ada.ask("/schedule soon do it", "does not begin with a time");
  await ada.ask("/schedule every 7m do it", "divide the hour");
  await ada.ask("/schedule 2am /run true", "Only a prompt can be scheduled");
  await ada.ask("/schedule in 1s MOCK_SAY once", /^once\s+✓ Done/);
  await ada.ask("/schedule 0 9 1 1 * MOCK_SAY yearly", /0 9 1 1 \*, next on \w+,? 1 Jan, 09:00 Asia\/Tokyo/);
  await ben.ask("/schedule 0 9 1 1 * UTC MOCK_SAY intruder", "09:00 UTC");
  await ada.ask("/unpair 43", "no longer paired");

  await head.kill();
  const store = new Sqlite(join(user.farhandHome, "farhand.db"));
  store.prepare("update timers set due_at = ?").run(Date.parse("2020-01-01T00:00Z"));
  store.close();
  await startHead(user);
  await ada.sees(/^yearly\s+✓ Done/);
  const list = await ada.ask("/schedule", "next on");
  expect([
    list.text.match(/MOCK_SAY \w+/g),
    ...["once", "yearly", "intruder"].map((word) => model.timesBegun(word)),
  ]).toEqual([["MOCK_SAY yearly"], 1, 1, 0]);
  ada.press(list, "Remove #2");
  await eventually(() => expect(ada.matching("Removed")).toHaveLength(1));
  await ada.ask("/schedule list", "Nothing is scheduled");
  await ada.ask("/schedule tomorrow at 9 MOCK_SAY later", /Once, on .*09:00 Asia\/Tokyo/);
  await ada.ask("/schedule every 6h MOCK_SAY often", "Every 6 hours, next on");
});
