import fs from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { pino } from "pino";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Store } from "../../packages/head/src/db/store.ts";
import { Jobs } from "../../packages/head/src/features/jobs/repository.ts";
import { Usage } from "../../packages/head/src/features/usage/repository.ts";
import { readPage } from "../../packages/head/src/http/page-feed.ts";
import { pruneReceivedFiles, saveReceivedFile } from "../../packages/head/src/platforms/terminal/received-files.ts";
import { Maintenance } from "../../packages/head/src/runtime/maintenance.ts";
import { markDestroyed } from "../../packages/head/src/sessions/destroy.ts";
import { startLocalBot } from "../support/telegram-chat.ts";
import { eventually, scratchFolder } from "../support/world.ts";
import { addSession, hooks, onBothDatabases } from "./stores.ts";

const DAY_MS = 24 * 60 * 60 * 1000;
const ADA = { id: "p:1", name: "Ada" };
const USAGE = { type: "usage", inputTokens: 7, outputTokens: 1, cacheReadTokens: 0, cacheWriteTokens: 0 } as const;
const SOURCE_CODE = fs.readFileSync(new URL(import.meta.url), "utf8");

async function maintain(store: Store, retentionDays?: number) {
  const maintenance = new Maintenance(store, hooks, retentionDays, pino({ enabled: false }));
  while (await maintenance.step());
}

/** Without `isOpen`, it has ended and chat has shown it. */
async function addTurn(store: Store, session, text: string, { isOpen = false } = {}) {
  await store.turns.addPrompt(session, { text }, ADA);
  const turn = await store.turns.lastPrompted(session.id);
  await store.turns.addEvents(turn, [
    { type: "turn_start", mode: "code" },
    { type: "thinking", blockId: "t", content: text },
    { type: "tool_use", toolUseId: "u", tool: "Read", input: { text }, summary: "a file" },
    { type: "tool_result", toolUseId: "u", content: text, isError: false },
    { type: "text", blockId: "b", content: "an answer" },
    ...(isOpen ? [] : [{ type: "result" } as const]),
  ]);
  await store.get(Usage).add(turn.id, USAGE);
  await store.turns.setPresentation(turn, { drawn_event: (await store.turns.byId(turn.id)).last_event });
  return store.turns.byId(turn.id);
}

function moveClockOn(days: number) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + days * DAY_MS });
  onTestFinished(() => {
    vi.useRealTimers();
  });
}

onBothDatabases("looking after the store", (open) => {
  it("compacts a finished turn, and gives back every event from any point", async () => {
    const store = await open();
    const session = await addSession(store);
    const text = fc.array(
      fc.oneof(fc.constantFrom("\n", "\0", "\uffff", " ", "\ud800"), fc.string({ unit: "binary" })),
    );
    await fc.assert(
      fc.asyncProperty(text, fc.nat(7), async (pieces, back) => {
        const turn = await addTurn(store, session, pieces.join(""));
        const before = await store.turns.events(turn, turn.last_event - back);
        await maintain(store);
        expect(await store.history.rows(turn.id)).toEqual([]);
        // The first was read before it was compacted.
        for (const read of [turn, await store.turns.byId(turn.id)]) {
          expect(await store.turns.events(read, turn.last_event - back)).toEqual(before);
        }
      }),
      { numRuns: 25 },
    );
  });

  it("shows and finds the same on the dashboard afterwards, and leaves an open turn alone", async () => {
    const store = await open();
    const session = await addSession(store);
    await addTurn(store, session, "a needle");
    const pages = () => Promise.all([readPage(store, "s", {}), readPage(store, "s", { query: "needle" })]);
    const before = await pages();
    await maintain(store);
    expect([await pages(), before[1].put.length]).toEqual([before, 3]);
    const running = await addTurn(store, session, "more", { isOpen: true });
    await maintain(store);
    expect(await store.history.rows(running.id)).toHaveLength(5);
  });

  it("erases all that was said in a destroyed session, and keeps what it cost", async () => {
    const store = await open();
    const doomed = await addSession(store, "doomed");
    const kept = await addTurn(store, await addSession(store, "kept"), "kept");
    const turns = [];
    for (let count = 0; count < 25; count++) turns.push(await addTurn(store, doomed, "private"));
    await maintain(store);
    await store.pages.put("doomed", "ref", { typed: "/sh private" });
    await markDestroyed({ store, hooks }, "doomed");
    await maintain(store);
    for (const turn of turns) {
      expect([(await store.turns.byId(turn.id)).prompt, await store.turns.events(turn)]).toEqual([null, []]);
    }
    expect((await readPage(store, "doomed", {})).put).toEqual([]);
    expect(await store.get(Usage).within({ sessionId: "doomed" })).toMatchObject([{ inputTokens: 25 * 7 }]);
    expect(await store.turns.events(kept)).toHaveLength(6);
  });

  it("keeps old turns unless a retention is set, and then erases only finished ones", async () => {
    const store = await open();
    const session = await addSession(store);
    await addTurn(store, session, "old");
    await addTurn(store, session, "still running", { isOpen: true });
    moveClockOn(400);
    await addTurn(store, session, "new");
    const prompts = async () => (await store.turns.ofSession("s")).map(({ prompt }) => prompt);
    await maintain(store);
    expect(await prompts()).toEqual(["old", "still running", "new"]);
    await maintain(store, 30);
    expect(await prompts()).toEqual(["still running", "new"]);
  });

  it("keeps an ended job for as long as a daemon may report it again", async () => {
    const store = await open();
    await store.get(Jobs).add(await addSession(store), { jobId: "j", state: "done" });
    moveClockOn(7);
    await maintain(store, 1);
    expect(await store.get(Jobs).byId("j")).toBeDefined();
    vi.setSystemTime(Date.now() + 2 * DAY_MS);
    await maintain(store, 1);
    expect(await store.get(Jobs).byId("j")).toBeUndefined();
  });

  it("forgets buttons after 90 days, except in a chat where work is under way", async () => {
    const store = await open();
    await addTurn(store, await addSession(store, "s", "busy"), "waiting", { isOpen: true });
    const chats = ["busy", "idle"];
    for (const chat of chats) {
      const buttons = new Map([[`button in ${chat}`, { command: "stop", args: {} }]]);
      await store.outbox.want(chat, "group", [{ key: "a", content: "{}", live: false, buttons }]);
    }
    const working = () =>
      Promise.all(chats.map(async (chat) => !!(await store.outbox.button(chat, `button in ${chat}`))));
    moveClockOn(89);
    await maintain(store);
    expect(await working()).toEqual([true, true]);
    vi.setSystemTime(Date.now() + 2 * DAY_MS);
    await maintain(store);
    expect(await working()).toEqual([true, false]);
  });
});

describe("a SQLite file", () => {
  async function storeWithTurns(file: string) {
    const store = await Store.open(file);
    onTestFinished(() => store.close());
    const session = await addSession(store);
    await store.transaction(async (records) => {
      for (let count = 0; count < 100; count++) await addTurn(records, session, SOURCE_CODE);
    });
    await store.file.checkpoint();
    return store;
  }

  it("shrinks as turns are compacted", async () => {
    const file = join(scratchFolder(), "farhand.db");
    const store = await storeWithTurns(file);
    const before = fs.statSync(file).size;
    await maintain(store);
    expect(fs.statSync(file).size).toBeLessThan(before / 2);
  });

  it("keeps its log while another process reads it, and empties it afterwards", async () => {
    const file = join(scratchFolder(), "farhand.db");
    const store = await storeWithTurns(file);
    await addSession(store, "second");
    const reader = new Sqlite(file).exec("begin; select count(*) from sessions");
    expect(await store.file.checkpoint()).toBe(false);
    reader.close();
    expect([await store.file.checkpoint(), fs.statSync(`${file}-wal`).size]).toEqual([true, 0]);
  });

  it("from release 0.1 is rebuilt once it is mostly unused", async () => {
    const file = join(scratchFolder(), "farhand.db");
    new Sqlite(file).exec("pragma journal_mode = WAL").close();
    const store = await storeWithTurns(file);
    const before = fs.statSync(file).size;
    expect(await store.file.needsRebuild()).toBe(false);
    await maintain(store);
    expect(await store.file.needsRebuild()).toBe(true);
    await store.file.rebuild();
    expect([fs.statSync(file).size < before / 2, await store.file.needsRebuild()]).toEqual([true, false]);
  });

  it("holds no trace of a session's words soon after /clear", async () => {
    const { ada, user } = await startLocalBot();
    const holdsSecret = () =>
      ["farhand.db", "farhand.db-wal"].some((name) => fs.readFileSync(join(user.farhandHome, name)).includes("xyzzy"));
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("MOCK_SAY xyzzy", /^xyzzy\n\n✓/);
    expect(holdsSecret()).toBe(true);
    await ada.ask("/clear", "is destroyed");
    await eventually(() => expect(holdsSecret()).toBe(false));
    await ada.ask("/cost", /tokens|\$\d/);
  });
});

it("removes a file that was saved for a terminal after 30 days, unless the user has worked on it", async () => {
  const home = scratchFolder();
  const save = (key: string) => saveReceivedFile(home, key.padEnd(22, "0"), { name: "a.txt", type: "", text: "a" });
  const paths = await Promise.all(["untouched", "edited", "unpacked"].map(save));
  fs.utimesSync(paths[1], new Date(), new Date(Date.now() + 3_600_000));
  fs.writeFileSync(`${paths[2]}.notes`, "");
  await pruneReceivedFiles(home);
  expect(paths.map(fs.existsSync)).toEqual([true, true, true]);
  moveClockOn(31);
  await pruneReceivedFiles(home);
  expect(paths.map(fs.existsSync)).toEqual([false, true, true]);
});
