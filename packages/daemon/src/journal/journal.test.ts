import fs from "node:fs";
import fc from "fast-check";
import { pino } from "pino";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { eventually, scratchFolder } from "../../../../tests/support/world.ts";
import { Journal } from "./journal.ts";
import { Retention } from "./retention.ts";

const open = (folder: string) => Journal.open(folder, pino({ enabled: false }), { segmentBytes: 400, tailBytes: 500 });
const say = (journal: Journal, ...contents: string[]) => {
  for (const content of contents) journal.append("session", "turn", { type: "partial", blockId: "b", content });
};
const numbers = (count: number) => Array.from({ length: count }, (_, index) => `${index + 1}`);

async function readAfter(journal: Journal, seq: number) {
  const read: string[] = [];
  for await (const batch of journal.read(seq)) {
    read.push(...("gap" in batch ? [batch.gap] : batch.entries.map(({ line }) => JSON.parse(line).content)));
  }
  return read;
}

describe("the journal", () => {
  it("replays exactly what follows any cursor, across segments and restarts", async () => {
    const runs = fc.array(fc.array(fc.string({ unit: "binary" })), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(runs, fc.nat(), async (lives, pick) => {
        const folder = scratchFolder();
        const written: string[] = [];
        for (const contents of lives) {
          const journal = await open(folder);
          say(journal, ...contents);
          written.push(...contents);
          const cursor = pick % (written.length + 1);
          expect(await readAfter(journal, cursor)).toEqual(written.slice(cursor));
          journal.close();
        }
      }),
    );
  });

  it("never reuses the sequence number of a partly written line", async () => {
    const folder = scratchFolder();
    const journal = await open(folder);
    say(journal, "whole", "torn");
    journal.close();
    const [{ path }] = journal.segments();
    fs.truncateSync(path, fs.statSync(path).size - 5);
    const again = await open(folder);
    say(again, "after");
    expect(again.end.epoch).toBe(journal.end.epoch);
    expect(await readAfter(again, 0)).toEqual(["whole", "after"]);
    expect(await readAfter(again, journal.end.seq)).toEqual(["after"]);
  });

  it("reports a damaged line as a gap", async () => {
    const folder = scratchFolder();
    const journal = await open(folder);
    say(journal, ...numbers(3));
    journal.close();
    const [{ path }] = journal.segments();
    fs.writeFileSync(path, fs.readFileSync(path, "utf8").replace('"seq":2', "garbage"));
    expect(await readAfter(await open(folder), 0)).toEqual(["1", "damaged", "3"]);
  });

  it("holds events back while the disk is full, and loses none", async () => {
    const journal = await open(scratchFolder());
    const full = vi.spyOn(fs, "writeSync").mockImplementation(() => {
      throw Object.assign(new Error("full"), { code: "ENOSPC" });
    });
    onTestFinished(() => full.mockRestore());
    say(journal, ...numbers(8));
    full.mockRestore();
    expect([journal.end.seq, journal.problem]).toEqual([0, expect.stringContaining("ENOSPC")]);
    await eventually(() => expect(journal.problem).toBeUndefined());
    expect(await readAfter(journal, 0)).toEqual(numbers(8));
  });

  it("prunes acknowledged events, and reports a gap when the size limit prunes more", async () => {
    const folder = scratchFolder();
    const journal = await open(folder);
    say(journal, ...numbers(40));
    const { epoch } = journal.end;
    const retention = new Retention(folder, journal);
    retention.prune([]);
    expect(await readAfter(journal, 0)).toEqual(numbers(40));
    retention.acknowledge("quick", { epoch, seq: 40 });
    retention.acknowledge("slow", { epoch, seq: 10 });
    retention.prune([]);
    expect((await readAfter(journal, 0))[0]).toBe("pruned");
    expect(await readAfter(journal, 10)).toEqual(numbers(40).slice(10));
    new Retention(folder, journal, { journalBytes: 1000, journalAgeMs: 1e9 }).prune([]);
    const left = await readAfter(journal, 10);
    expect([left[0], left.at(-1)]).toEqual(["pruned", "40"]);
  });

  it("keeps unacknowledged events only up to 30 days or 1 GiB", async () => {
    const folder = scratchFolder();
    const journal = await open(folder);
    say(journal, ...numbers(40));
    const count = journal.segments().length;
    const dropped = () => {
      new Retention(folder, journal).prune([]);
      return count - journal.segments().length;
    };
    const [first, second, ...rest] = journal.segments().map(({ path }) => path);
    const age = (minutes: number) => fs.utimesSync(first, 0, Date.now() / 1000 - minutes * 60);
    age(30 * 24 * 60 - 1);
    expect(dropped()).toBe(0);
    age(30 * 24 * 60 + 1);
    expect(dropped()).toBe(1);
    const room = rest.reduce((bytes, path) => bytes - fs.statSync(path).size, 2 ** 30);
    fs.truncateSync(second, room);
    expect(dropped()).toBe(1);
    fs.truncateSync(second, room + 1);
    expect([dropped(), (await readAfter(journal, 0))[0]]).toEqual([2, "pruned"]);
  });
});
