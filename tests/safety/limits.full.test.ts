import fs from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { Client } from "undici";
import { describe, expect, it, onTestFinished } from "vitest";
import { type Account, daemonsIn } from "../support/account.ts";
import { serveDaemon } from "../support/daemon.ts";
import { ROOT } from "../support/places.ts";
import { megabytesOf } from "../support/processes.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { account, eventually, farhand, startHead } from "../support/world.ts";

// Each limit at its value and one past it. The hour for which a message is held, and the journal's size and age, are
// tried beside their code, on a simulated clock and on sparse files.

const MIB = 2 ** 20;
const agents = { claude: { command: process.execPath, args: [join(ROOT, "tests/support/numbering-agent.mjs")] } };

/** The kernel keeps each process's peak, so no moment above the cap goes unseen. */
const staysUnder = (megabytes: number, ...pids: (number | undefined)[]) =>
  expect(pids.map((pid) => megabytesOf(pid, "VmHWM")).filter((peak) => !(peak < megabytes))).toEqual([]);

describe("the daemon's limits, in 250 MB", () => {
  it("takes a prompt of 1 MiB, a body of 8 MiB and a queue of 100, and no more", async () => {
    const daemon = await serveDaemon(account());
    const { sessionId } = await daemon.create({ settings: { agents } });
    const enqueue = (nth: number, bytes: number) =>
      daemon.attempt("session.enqueue", {
        sessionId,
        messageId: `${nth}`,
        message: "p1 pace=600000 ".padEnd(bytes, "x"),
      });
    expect((await enqueue(0, MIB + 1)).error.data.reason).toBe("prompt_too_large");
    for (let nth = 0; nth <= 100; nth++) expect((await enqueue(nth, MIB)).error).toBeUndefined();
    expect((await enqueue(101, 1)).error.data.reason).toBe("queue_full");
    const call = (bytes: number) => daemon.raw('{"method":"health.check"}'.padEnd(bytes));
    expect((await call(8 * MIB)).result.ok).toBe(true);
    expect((await call(8 * MIB + 1)).error.data.reason).toBe("body_too_large");
    expect((await daemon.call("session.queue_stats", { sessionId })).userPending).toBe(100);
    staysUnder(250, daemon.child.pid);
  });

  it("takes a file of 2 GiB, and keeps nothing of a larger one", { timeout: 300_000 }, async () => {
    const daemon = await serveDaemon(account());
    const client = new Client("http://daemon", { socketPath: daemon.socket });
    onTestFinished(() => client.destroy());
    const upload = async (extra: string) => {
      const body = Readable.from([...Array(2048).fill(Buffer.alloc(MIB)), Buffer.from(extra)]);
      return (await client.request({ method: "PUT", path: "/files?id=a&name=a&poolBytes=9e9", body })).body.json();
    };
    const { path } = (await upload("")).result;
    expect(fs.statSync(path).size).toBe(2048 * MIB);
    expect([(await upload("x")).error.data.reason, fs.existsSync(path)]).toEqual(["file_too_large", false]);
    staysUnder(250, daemon.child.pid);
  });
});

describe("the head's limits", () => {
  const pidsOf = (head: { child: { pid?: number } }, user: Account) => [
    head.child.pid,
    daemonsIn(user.farhandHome)[0].pid,
  ];
  async function inSession(prepare = (_user: Account) => {}) {
    const bot = await prepareBot({ config: { agents } });
    prepare(bot.user);
    const head = await startHead(bot.user);
    await bot.ada.ask("/start local ~/project", "Started");
    const files = () => bot.ada.fromBot().flatMap(({ file }) => file ?? []);
    return { ...bot, files, pids: pidsOf(head, bot.user) };
  }

  it("takes a config and a prompt of 1 MiB and a queue of 100, and no more, in 300 MB", {
    timeout: 240_000,
  }, async () => {
    const config = (user: Account) => join(user.farhandHome, "config.yaml");
    const { ada, user, pids } = await inSession((fresh) =>
      fs.appendFileSync(config(fresh), "#".repeat(MIB - fs.statSync(config(fresh)).size)),
    );
    const run = (bytes: number) => farhand(user, ["run", "local", "~/project", "-"], "p1 ".padEnd(bytes, "x"));
    expect([(await run(MIB)).stdout, (await run(MIB + 1)).stderr]).toEqual([
      "p1w0\n",
      expect.stringContaining("larger than 1 MiB"),
    ]);
    for (let nth = 0; nth <= 101; nth++) ada.write(`p${nth} pace=600000`);
    await eventually(async () => expect((await farhand(user, ["sessions"])).stdout).toContain("100 "));
    // It may stand behind a hundred notices, at one a second.
    await eventually(() => expect(ada.matching("already has 100 messages waiting")).toHaveLength(1), 150_000);
    fs.appendFileSync(config(user), "#");
    expect((await farhand(user, ["config", "check"])).stderr).toContain("over 1 MiB");
    staysUnder(300, ...pids);
  });

  it("shows a reply in ten messages, and adds a file only to a longer one, in 300 MB", async () => {
    const { ada, files, pids } = await inSession();
    await ada.ask("p1 words=4800 block=4800", "✓ Done");
    expect([ada.matching("p1w").length, files()]).toEqual([10, []]);
    await ada.ask("p2 words=5200 block=5200", "✓ Done");
    await eventually(() => expect(files()).toHaveLength(1));
    expect([ada.matching("p2w").length, files()[0].content.toString().split(/\s+/).length]).toEqual([10, 5200]);
    staysUnder(300, ...pids);
  });

  it("sends a file as large as the platform takes, and names that limit for a larger one, in 400 MB", async () => {
    const { ada, user, files, pids } = await inSession();
    fs.truncateSync(user.write("project/file", ""), 50e6);
    ada.write("/get file");
    await eventually(() => expect(files()[0]?.content.length).toBe(50e6));
    fs.appendFileSync(join(user.project, "file"), "x");
    await ada.ask("/get file", /is too large to send.* the limit in this chat is /);
    staysUnder(400, ...pids);
  });

  it("passes on an agent's line of 64 MiB, and skips a longer one with a notice, in 1.5 GB", async () => {
    const { ada, files, pids } = await inSession();
    await ada.ask(`p1 line=${64 * MIB + 1}`, /That line was skipped.*✓ Done/s);
    await ada.ask(`p2 line=${64 * MIB}`, "The full text is in the file");
    await eventually(() => expect(files().map(({ name }) => name)).toEqual(["reply-1-of-2.md", "reply-2-of-2.md"]));
    expect(files()[0].content.length + files()[1].content.length).toBeGreaterThan(64 * MIB - 100);
    staysUnder(1500, ...pids);
  });
});
