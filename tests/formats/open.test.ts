import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, it } from "vitest";
import type { Account } from "../support/account.ts";
import { ofType, serveDaemon, textOf } from "../support/daemon.ts";
import { ROOT } from "../support/places.ts";
import { BEN, chatOf, prepareBot } from "../support/telegram-chat.ts";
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

  it("opens on the head, with its sessions, people, costs, schedule, run and audit log", async () => {
    const { ada, telegram, user } = await prepareBot({ telegram: { admin_users: [42] } });
    const db = new Sqlite(join(user.farhandHome, "farhand.db"));
    db.exec(`pragma foreign_keys = off; ${read(user, "store.sql")}`);
    // The new emulator numbers its messages from the start.
    db.exec("update inbox set platform_id = 'old ' || id; update outbox set ref = null");
    db.close();
    await startHead(user);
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
