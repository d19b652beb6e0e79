import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, it } from "vitest";
import { COMMANDS } from "../../packages/head/src/features/all.ts";
import type { Account } from "../support/account.ts";
import { ofType, serveDaemon, textOf } from "../support/daemon.ts";
import { ROOT } from "../support/places.ts";
import { ADA, BEN, chatOf, prepareBot } from "../support/telegram-chat.ts";
import { account, farhand, scriptedModel, startHead } from "../support/world.ts";
import { surface } from "./surface.ts";

const SAMPLES = join(ROOT, "tests/fixtures/formats");

describe.each(fs.readdirSync(SAMPLES))("what version %s stored", (version) => {
  const read = ({ home }: Account, path: string) =>
    fs
      .readFileSync(join(SAMPLES, version, path), "utf8")
      .replaceAll("@HOME@", home)
      .replaceAll("@HOST@", hostname());

  it("names no command, flag, config key, method, event or field that is gone", () => {
    const today = surface();
    const offered = fs
      .readFileSync(join(SAMPLES, version, "surface.txt"), "utf8")
      .trim()
      .split("\n");
    // What had no fields may have gained some.
    expect(offered.filter((name) => !today.some((each) => each === name || each.startsWith(`${name}.`)))).toEqual([]);
  });

  /** Starts a head on the recorded store, after running `changes` on that. */
  async function startOnOldStore(changes = "") {
    const bot = await prepareBot({ telegram: { admin_users: [42] } });
    const file = join(bot.user.farhandHome, "farhand.db");
    const db = new Sqlite(file);
    db.exec(`pragma foreign_keys = off; ${read(bot.user, "store.sql")}`);
    // The new emulator numbers its messages from the start.
    db.exec(`update inbox set platform_id = 'old ' || id; update outbox set ref = null; ${changes}`);
    // However long ago the sample was recorded, its buttons have not expired.
    db.prepare("update buttons set created_at = ?").run(Date.now());
    const buttons = db.prepare("select id, invocation from buttons where chat = 'telegram:42'").all();
    db.close();
    await startHead(bot.user);
    return { ...bot, file, buttons };
  }

  it("keeps the buttons that it offered working", async () => {
    const { ada, telegram, buttons } = await startOnOldStore();
    const message = await ada.ask("/ls session", "old-otter");
    const press = (invocation: RegExp) =>
      telegram.press(ADA, message, buttons.find((button) => invocation.test(button.invocation)).id);
    press(/"kill-asking"/);
    await ada.sees(/Stop old-job/);
    press(/"schedule".*remove/);
    await ada.sees(/Removed.*MOCK_SAY yearly/s);
    press(/"decide".*reject/);
    await ada.sees("was rejected");
  });

  it("runs its schedule when that is due", async () => {
    const { ada } = await startOnOldStore("update timers set due_at = 1");
    await ada.sees(/⏰ To old-otter.*MOCK_SAY yearly/s);
  });

  it("marks the sessions of its workflow steps and unfinished jobs", async () => {
    const { ada, file } = await startOnOldStore(`update jobs set ended = 0;
      update steps set id = (select id from sessions where name != 'old-otter'); update sessions set machine = 'gone'`);
    await ada.ask("/ls session", "old-otter");
    const db = new Sqlite(file, { readonly: true });
    const sessions = db.prepare("select kind, has_open_work from sessions order by created_at").raw().all();
    db.close();
    expect(sessions).toEqual([
      ["interactive", 1],
      ["managed", 0],
    ]);
  });

  it("opens on the head, with its sessions, people, costs, schedule, run and audit log", async () => {
    const { ada, telegram, user } = await startOnOldStore();
    await chatOf(telegram, BEN).ask("/ls session", "old-otter");
    await ada.ask("/cost", /tokens|\$\d/);
    await ada.ask("/schedule", /0 9 1 1 \*.*MOCK_SAY yearly/s);
    ada.press(await ada.ask("/workflow show", "Run this to check"), "Reject");
    await ada.sees("was rejected");
    expect((await farhand(user, ["audit"])).stdout).toMatch(/allow_session.*touch granted/);
  });

  it("opens on the machine, with its journal, its job, and a session whose queue goes on", async () => {
    const user = account((await scriptedModel()).env);
    const paths = fs.readdirSync(join(SAMPLES, version, "daemon"), { recursive: true, encoding: "utf8" });
    for (const path of paths.filter((each) => fs.statSync(join(SAMPLES, version, "daemon", each)).isFile())) {
      user.write(join(".farhand/hosts", hostname(), path), read(user, join("daemon", path)));
    }
    const { epoch } = JSON.parse(read(user, "daemon/journal/journal.json"));
    const daemon = await serveDaemon(user);
    const { events, sees } = await daemon.stream("events.subscribe", { cursor: `${epoch}:0` });
    await sees("turn_start", 2);
    expect([textOf(events), ofType(events, "request").length, ofType(events, "gap")]).toEqual(["first", 2, []]);
    expect((await daemon.call("job.list")).jobs).toMatchObject([{ name: "old-job", state: "done", tail: "trained" }]);
    expect((await daemon.call("session.list")).sessions).toContainEqual(
      expect.objectContaining({ path: user.project, mode: "code", sdkSessionId: expect.any(String) }),
    );
  });
});

it("still has every hidden command that a button, a timer or an input of 0.1.0 can name", () => {
  const hidden = `answer answer-in-words typed-answer tick answer-ticked send-again send-now continue-here
    adopt-conversation forward-files trust-host watch-gpus check-gpus kill-asking look-into run-schedule decide never-mind`;
  expect(COMMANDS.map(({ name }) => name)).toEqual(expect.arrayContaining(hidden.split(/\s+/)));
});
