import fs from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, it } from "vitest";
import { type Account, daemonsIn } from "../support/account.ts";
import { inSession } from "../support/bot.ts";
import { connectDaemon } from "../support/daemon.ts";
import { startDiscord } from "../support/discord-emulator.ts";
import { repositoryOf } from "../support/repository.ts";
import { BEN, chatOf, labelsOf, startLocalBot } from "../support/telegram-chat.ts";
import { eventually, farhand, startHead } from "../support/world.ts";

const storeOf = (user: Account) => join(user.farhandHome, "farhand.db");

function loseStore(user: Account) {
  for (const ending of ["", "-wal", "-shm"]) fs.rmSync(storeOf(user) + ending, { force: true });
}

function makeSchedulesDue(file: string) {
  const store = new Sqlite(file);
  store.prepare("update timers set due_at = ?").run(Date.now() - 60_000);
  store.close();
}

describe("after the store is lost", () => {
  it("/recover takes over a waiting session, an idle one, and the job of a destroyed one", async () => {
    const { ada, telegram, user, head, model } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("/run --name orphan until [ -e ~/go ]; do sleep 0.1; done", "orphan is running");
    await ada.ask("/clear", "is destroyed");
    await ada.ask("MOCK_SAY an early reply", /^an early reply\n\n✓/);
    await ada.ask("MOCK_SAY the last reply", /^the last reply\n\n✓/);
    await ada.ask("/new", "Started");
    await ada.ask("MOCK_RUN touch approved\nMOCK_SAY went on", "touch approved");
    await head.kill();
    loseStore(user);

    expect((await startHead(user)).output.stderr).toContain("Send /recover");
    await chatOf(telegram, BEN).ask("/recover local", "Only an admin");
    const question = await ada.ask("/recover local", "has 2 sessions and 1 unfinished job that Farhand does not know");
    ada.press(question, "Take them over");
    const [waiting, idle] = (await ada.sees("Took over")).text.match(/^[\w-]+(?=: claude)/gm);
    await ada.sees(`${waiting} needs an answer`);
    ada.press(await ada.ask(`/resume ${waiting}`, "touch approved"), "Allow");
    await ada.sees(/^went on\n\n✓/);
    expect(fs.existsSync(join(user.project, "approved"))).toBe(true);

    await ada.ask(`/resume ${idle}`, /^the last reply\n\n✓/);
    await ada.ask("MOCK_HISTORY", "prompts=3");
    user.write("go", "");
    await ada.sees("orphan finished");
    await ada.ask("/recover local", "nothing to recover");
    expect([ada.matching(`${idle} has finished`), model.timesBegun("went on")]).toEqual([[], 1]);
  });
});

describe("a backup", () => {
  it.each(["farhand db", "cp"])("made with %s does not have Discord's messages since then run again", async (tool) => {
    const { ada, user, head, launch } = await inSession("discord", startDiscord);
    await head.kill();
    const backup = join(user.home, "backup.db");
    if (tool === "cp") fs.copyFileSync(storeOf(user), backup);
    else await farhand(user, ["db", "backup", backup]);
    const second = await launch();
    await ada.ask("/sh echo once >> count; echo first", "first");
    await second.kill();
    if (tool === "cp") fs.copyFileSync(backup, storeOf(user));
    else await farhand(user, ["db", "restore", backup]);
    await launch();
    await ada.ask("/sh echo second", "second");
    expect(fs.readFileSync(join(user.project, "count"), "utf8")).toBe("once\n");
  });

  it("made during a /start keeps that session for /recover, which does not announce its old turns", async () => {
    const { ada, user, head } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("/exit", "Left");
    const backup = join(user.home, "backup.db");
    await farhand(user, ["db", "backup", backup]);
    await ada.ask("/start local ~/project", "Started");
    for (const word of ["one", "two"]) await ada.ask(`MOCK_SAY ${word}`, new RegExp(`^${word}\\n\\n✓`));
    await head.kill();
    const store = new Sqlite(storeOf(user));
    const id = store.prepare("select id from sessions where attached = 1").pluck().get();
    store.close();
    new Sqlite(backup)
      .exec(`insert into session_starts values ('${id}', 'local', 'a head that is gone', 0, '~/project', null)`)
      .close();

    await farhand(user, ["db", "restore", backup]);
    await startHead(user);
    ada.press(await ada.ask("/recover local", "has 1 session"), "Take them over");
    const [name] = (await ada.sees("Took over")).text.match(/^[\w-]+(?=: claude)/m);
    await ada.ask(`/resume ${name}`, /^two\n\n✓/);
    expect([ada.matching("has finished"), ada.matching(/^one\n/).length]).toEqual([[], 1]);
  });

  it("is made while the head runs, and brings its sessions back", async () => {
    const { ada, user, head } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("/rename kept", "is now");
    const backup = join(user.home, "backup.db");
    expect((await farhand(user, ["db", "backup", backup])).stdout).toContain("Backed up 1 session");
    expect(fs.statSync(backup).mode & 0o777).toBe(0o600);
    expect((await farhand(user, ["db", "backup", backup])).stderr).toContain("exists already");
    await farhand(user, ["db", "backup", `${user.home}/new/`]);
    expect(fs.readdirSync(join(user.home, "new"))).toEqual([expect.stringMatching(/^farhand-.*Z\.db$/)]);
    expect((await farhand(user, ["db", "restore", backup])).stderr).toContain("A head is running");
    await ada.ask("/rename later", "is now");
    // Its write-ahead log stays behind.
    await head.kill("SIGKILL");

    const { stdout } = await farhand(user, ["db", "restore", backup]);
    const replaced = new Sqlite(/kept as (\S+)\./.exec(stdout)[1]);
    expect(replaced.prepare("select name from sessions").pluck().all()).toEqual(["later"]);
    replaced.close();
    await startHead(user);
    await ada.ask("/status", "kept is idle");
  });

  it("is refused if it is not one, and the store stays", async () => {
    const { user, head } = await startLocalBot();
    await head.kill();
    const before = fs.readFileSync(storeOf(user));
    new Sqlite(join(user.home, "other.db")).exec("create table notes (text)").close();
    for (const file of [user.write("notes.txt", "my notes ".repeat(100)), join(user.home, "other.db")]) {
      const { code, stderr } = await farhand(user, ["db", "restore", file]);
      expect([code, stderr]).toEqual([1, expect.stringContaining("is not a Farhand database")]);
    }
    expect(fs.readFileSync(storeOf(user)).equals(before)).toBe(true);
    expect(fs.readdirSync(user.farhandHome).filter((name) => name.startsWith("farhand.db."))).toEqual([]);
  });

  it.each(["farhand db", "cp"])("made with %s asks before an overdue schedule runs again", async (tool) => {
    const { ada, user, head, model } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("/schedule in 1 day MOCK_SAY one-off", "Schedule #1");
    await head.kill();
    makeSchedulesDue(storeOf(user));
    const backup = join(user.home, "backup.db");
    if (tool === "cp") fs.copyFileSync(storeOf(user), backup);
    else await farhand(user, ["db", "backup", backup]);
    const second = await startHead(user);
    await ada.sees(/^one-off\n\n✓/);
    await second.kill();

    if (tool === "cp") fs.copyFileSync(backup, storeOf(user));
    else {
      // As on a new computer.
      fs.rmSync(join(user.farhandHome, "restore-marker.json"));
      await farhand(user, ["db", "restore", backup]);
    }
    await startHead(user);
    const question = await ada.sees("may have run already");
    await ada.ask("/status", "is idle");
    expect([labelsOf(question), model.timesBegun("one-off")]).toEqual([["Run it now", "Skip"], 1]);
    ada.press(question, "Run it now");
    await eventually(() => expect(model.timesBegun("one-off")).toBe(2));
  });
});

it("removes the session and the worktree that a head left when it died during /start", async () => {
  const { ada, user, head } = await startLocalBot({ config: { skills: { sync_on_start: true } } });
  repositoryOf(user, { "a.py": "one\n" });
  // Creating a session asks git where the skills go, and that is where it is held.
  user.write(
    "bin/git",
    `#!/bin/sh\ncase "$*" in *info/exclude*) [ -e ~/held ] || { touch ~/held; until [ -e ~/go ]; do sleep 0.05; done; };; esac\nexec /usr/bin/git "$@"\n`,
  );
  ada.write("/start local ~/project --worktree");
  await eventually(() => fs.statSync(join(user.home, "held")));
  await head.kill("SIGKILL");
  user.write("go", "");
  const daemon = connectDaemon(daemonsIn(user.farhandHome)[0].socket, user);
  const sessions = async () => (await daemon.call("session.list")).sessions;
  await eventually(async () => expect(await sessions()).toHaveLength(1));

  await startHead(user);
  await ada.sees("restarted in the middle of /start");
  await eventually(async () =>
    expect([await sessions(), fs.existsSync(`${user.project}.worktrees`)]).toEqual([[], false]),
  );
});
