import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, it, onTestFinished } from "vitest";
import { ADA, chatOf } from "../support/telegram-chat.ts";
import { startHead } from "../support/world.ts";
import { building, prepareRuns } from "../workflows/setup.ts";

it("keeps a group's job, schedule and run when Telegram makes it a supergroup", async () => {
  const { telegram, user } = await prepareRuns(building);
  await startHead(user);
  const group = chatOf(telegram, ADA, -500);
  const supergroup = chatOf(telegram, ADA, -100_500);
  await group.ask("/start local ~/project", "Started");
  await group.ask("/run --name waiter until [ -e ~/go ]; do sleep 0.1; done", "waiter is running");
  await group.ask("/workflow build add two numbers", "Run this command to check");
  await group.ask("/schedule in 1 day MOCK_SAY tomorrow", "Schedule #1");
  await group.ask("/exit", "Left");
  supergroup.write({ migrate_from_chat_id: -500 });

  await supergroup.sees("waiter is running");
  supergroup.press(await supergroup.sees("Run this command to check"), "Reject");
  await supergroup.sees("was rejected");
  user.write("go", "");
  await supergroup.sees("waiter finished");
  const db = new Sqlite(join(user.farhandHome, "farhand.db"), { readonly: true });
  onTestFinished(() => {
    db.close();
  });
  expect(db.prepare("select chat from timers").pluck().all()).toEqual(["telegram:-100500"]);
});
