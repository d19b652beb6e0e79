import fs from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, it, onTestFinished } from "vitest";
import { eventually, startHead } from "../support/world.ts";
import { building, prepareRuns, RIGHT } from "./setup.ts";

const KEYS = ["plan.1", "gate.1", "plan.2", "gate.2", "implement.1", "check.1", "implement.2", "check.2", "review.1"];

it("builds and merges with the head killed as each step starts and ends, and at each open gate", {
  timeout: 400_000,
}, async () => {
  const { ada, user, model, repository } = await prepareRuns(building, {
    config: { roles: { reviewer: { agent: "codex" } } },
  });
  let head = await startHead(user);
  await ada.ask("/start local ~/project --mode auto", "Started");
  const store = new Sqlite(join(user.farhandHome, "farhand.db"), { timeout: 30_000 });
  onTestFinished(() => {
    store.close();
  });
  const stateOf = (key: string) =>
    store.prepare("select data ->> 'state' from steps where data ->> 'key' = ?").pluck().get(key);

  // The moment between two states lasts milliseconds. These triggers refuse the next write, so the head is killed exactly there.
  const hold = (change: string, when: string) =>
    store.exec(
      `create trigger hold_${change} before ${change} on steps when ${when} begin select raise(abort, 'held by the test'); end`,
    );
  const restart = async (meanwhile = () => {}) => {
    await head.kill("SIGKILL");
    store.exec("drop trigger if exists hold_insert; drop trigger if exists hold_update");
    meanwhile();
    head = await startHead(user);
  };
  // Telegram would get a message twice if the head died before it had recorded the send.
  const sees = async (wanted: RegExp) => {
    const message = await ada.sees(wanted);
    await eventually(() => expect(store.prepare("select id from outbox where dirty").all()).toEqual([]));
    return message;
  };
  const isHeld = () => eventually(() => expect(head.output.stderr).toContain("held by the test"));

  hold("insert", "true");
  ada.write("/workflow build Make add.sh add");
  for (const [index, key] of KEYS.entries()) {
    // The step before is finished and stored, and this one has not started.
    await isHeld();
    expect([stateOf(key), index === 0 || stateOf(KEYS[index - 1])]).toEqual([undefined, index === 0 || "done"]);
    const holdNext = () => hold("insert", `new.data ->> 'key' != '${key}'`);
    if (key.startsWith("gate")) {
      await restart(holdNext);
      const gate = await sees(key === "gate.1" ? /Plan A.*Go ahead/s : /Plan B.*Go ahead/s);
      await restart(holdNext);
      ada.press(gate, key === "gate.1" ? "Revise" : "Approve");
      if (key === "gate.2") continue;
      await ada.sees("What should change?");
      await restart(holdNext);
      ada.write("keep it POSIX");
      continue;
    }
    // Its work is done on the machine, and its result is not stored.
    await restart(() => hold("update", `new.data ->> 'key' = '${key}' and new.data ->> 'state' = 'done'`));
    await isHeld();
    expect(stateOf(key)).toBe("open");
    await restart(holdNext);
  }

  const summary = await sees(/\(build\) passed.*Total cost/s);
  await restart();
  ada.press(summary, "Merge");
  await ada.sees(/Merged \S+ into main/);
  expect(repository.read("add.sh")).toBe(RIGHT);
  expect(store.prepare("select data ->> 'key' from steps order by rowid").pluck().all()).toEqual(KEYS);
  expect(["Plan A", "Plan B", "all tests pass", "Repaired", "verdict"].map(model.timesBegun)).toEqual([1, 1, 1, 1, 1]);
  expect(fs.readFileSync(join(user.home, "checks"), "utf8")).toBe("checked\nchecked\n");
  expect(["Go ahead with this plan?", "Total cost"].map((words) => ada.matching(words).length)).toEqual([2, 1]);
});
