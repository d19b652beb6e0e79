import fs from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, it } from "vitest";
import { describeWith } from "../support/requirements.ts";
import { fillDisk, moveToSmallDisk } from "../support/small-disk.ts";
import { startLocalBot } from "../support/telegram-chat.ts";
import { startTwoSessions } from "../support/two-sessions.ts";
import { eventually, farhand, launchFarhand, startHead } from "../support/world.ts";

const FULL = /the disk that holds its database \(.*farhand\.db on .*\) is full/;
const WAS_FULL = /farhand\.db on .* last failed \d+ s ago: its disk was full/;

async function headOnSmallDisk() {
  const sessions = await startTwoSessions({ beforeHead: moveToSmallDisk });
  const filler = join(sessions.user.farhandHome, "filler");
  return {
    ...sessions,
    fill: () => fillDisk(filler),
    free: () => fs.rmSync(filler),
  };
}

describeWith(["sshd", "throwaway accounts"], "a full disk on the head", () => {
  it("is named in chat and in status, keeps the link, and loses nothing", async () => {
    const { machine, user, head, ada, ben, heard, fill, free } = await headOnSmallDisk();
    const { connections } = machine.line.state;
    await ada.ask("p1 words=300 pace=10", "p1w0");
    fill();
    await ada.sees(FULL);
    ada.write("p2");
    expect((await ben.ask("p3", FULL)).text).toContain("Your message will run once Farhand can save it");
    expect((await farhand(user, ["status"])).stdout).toMatch(WAS_FULL);

    free();
    await Promise.all([ada.sees(/p2w0.*Done/s), ben.sees(/p3w0.*Done/s)]);
    const words = ada.matching("p1w").flatMap(({ text }) => text.match(/p1w\d+/g));
    expect(words).toEqual(Array.from({ length: 300 }, (_, index) => `p1w${index}`));
    expect(heard().sort()).toEqual(["p1", "p2", "p3"]);
    await ada.ask("/health", WAS_FULL);
    expect(machine.line.state.connections).toBe(connections);
    expect(head.output.stderr).not.toMatch(/Lost the connection|Cannot reach Telegram/);
  });

  it("tells a terminal that its message waits, and runs it once", async () => {
    const { user, heard, fill, free } = await headOnSmallDisk();
    const chat = launchFarhand(user, "chat");
    chat.child.stdin?.write("/start box ~/project\n");
    await eventually(() => expect(chat.output.stdout).toContain("Send a message to begin"));
    fill();
    chat.child.stdin?.end("p1\n");
    await eventually(() => expect(chat.output.stdout + chat.output.stderr).toMatch(FULL));
    free();
    const { stdout, stderr } = await chat.ended;
    expect([stdout.includes("p1w0"), heard()]).toEqual([true, ["p1"]]);
    expect(stdout + stderr).not.toContain("was not sent");
  });

  it("does not make a reply be sent again", async () => {
    const { telegram, ada, fill, free } = await headOnSmallDisk();
    telegram.watchers.add(function fillAtSend({ body }) {
      if (!body.text?.includes("is idle")) return;
      telegram.watchers.delete(fillAtSend);
      fill();
    });
    await ada.ask("/status", "is idle");
    await ada.ask("/ls machine", FULL);
    free();
    await ada.sees("box: connected");
    expect(ada.matching("is idle")).toHaveLength(1);
  });

  it("does not make a command that ran be reported as cut short", async () => {
    const { machine, ada, ben, fill, free } = await headOnSmallDisk();
    ada.write("/sh echo once >> ran; until [ -e go ]; do sleep 0.1; done; echo finished");
    await eventually(() => fs.statSync(join(machine.homeOnDisk, "project/ran")));
    fill();
    await machine.run("touch project/go");
    await ben.ask("p1", FULL);
    free();
    await ada.sees("finished");
    expect([fs.readFileSync(join(machine.homeOnDisk, "project/ran"), "utf8"), ada.matching("restarted")]).toEqual([
      "once\n",
      [],
    ]);
  });
});

it("names a damaged store in chat and in doctor, and not the machine", async () => {
  const { ada, user, head } = await startLocalBot();
  await ada.ask("/start local ~/project", "Started");
  await ada.ask("MOCK_SAY before", /^before\n\n✓/);
  await head.kill();
  const file = join(user.farhandHome, "farhand.db");
  const db = new Sqlite(file);
  const page = db.prepare("select rootpage from sqlite_master where name = 'usage'").pluck().get();
  const pageBytes = db.pragma("page_size", { simple: true });
  db.close();
  fs.writeFileSync(file, fs.readFileSync(file).fill(0xff, (page - 1) * pageBytes, page * pageBytes));

  const second = await startHead(user);
  await ada.ask("MOCK_SAY after", /database .* is damaged.*farhand db restore/s);
  await ada.ask("/health", "is damaged");
  const doctor = await farhand(user, ["doctor"]);
  expect([doctor.code, doctor.stdout]).toEqual([1, expect.stringContaining("is damaged")]);
  expect(second.output.stderr).not.toContain("Lost the connection");
});
