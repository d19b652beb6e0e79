import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { Jobs } from "../../packages/head/src/features/jobs/repository.ts";
import { Usage } from "../../packages/head/src/features/usage/repository.ts";
import { Runs } from "../../packages/head/src/features/workflows/repository.ts";
import { markDestroyed } from "../../packages/head/src/sessions/destroy.ts";
import { addSession, hooks, onBothDatabases } from "./stores.ts";

const ADA = { id: "p:1", name: "Ada", isAdmin: false };
const input = (text: string) => ({
  sender: ADA,
  isPrivate: true,
  urgent: false,
  content: { kind: "prompt", text } as const,
});
const part = (key: string, content: string, live = false) => ({ key, content, live, buttons: new Map() });
const LATER = Date.now() + 3_600_000;

onBothDatabases("the store", (open) => {
  it("announces a change once it is committed, and neither keeps nor announces one that is rolled back", async () => {
    const store = await open();
    const heard: string[] = [];
    store.on("outbox.changed", (chat) => heard.push(chat));
    const failing = store.transaction(async ({ outbox }) => {
      await outbox.want("rolled back", "group", [part("a", "1")]);
      throw new Error("no");
    });
    await expect(failing).rejects.toThrow("no");
    await store.transaction(async ({ outbox }) => {
      await outbox.want("committed", "group", [part("a", "1")]);
      expect(heard).toEqual([]);
    });
    expect(heard).toEqual(["committed"]);
    expect(await store.outbox.chatsBehind()).toEqual(["committed"]);
  });

  it("runs queries in the order made, and goes on after one that fails", async () => {
    const store = await open();
    await addSession(store);
    await expect(addSession(store)).rejects.toThrow(/unique/i);
    const names = Array.from({ length: 20 }, (_, index) => `n${index}`);
    const read = names.map((name) => Promise.all([store.sessions.rename("s", name), store.sessions.byId("s")]));
    expect((await Promise.all(read)).map(([, session]) => session?.name)).toEqual(names);
  });

  it("gives back any text as it was, and finds nothing for what is no number", async () => {
    const store = await open();
    const session = await addSession(store);
    const piece = fc.oneof(fc.constantFrom("\0", "\uffff", "0", "1", "'", "$1", "\\"), fc.string({ unit: "binary" }));
    await fc.assert(
      fc.asyncProperty(fc.array(piece), async (pieces) => {
        const text = pieces.join("");
        await store.turns.addPrompt(session, { text }, { id: "p:1", name: text });
        expect(await store.turns.lastPrompted("s")).toMatchObject({ prompt: text, author_name: text });
      }),
      { numRuns: 40 },
    );
    expect(await store.turns.byId(Number("x"))).toBeUndefined();
    expect(await store.turns.byId(2 ** 40)).toBeUndefined();
  });

  it("takes an input once, and starts it once", async () => {
    const { inbox } = await open();
    for (const id of ["1", "2", "1"]) await inbox.add("c", id, input(id));
    const [first, second, ...others] = await inbox.unfinished("c");
    expect([first.content, second.content, others]).toMatchObject([{ text: "1" }, { text: "2" }, []]);
    expect([await inbox.start(first), await inbox.start(first)]).toEqual([true, false]);
    expect(await inbox.promptsBehindCommand("c")).toEqual([second]);
    await inbox.finish(first);
    await inbox.move(second, "thread");
    await inbox.add("c", "1", input("again"));
    expect(await inbox.unfinished()).toMatchObject([{ chat: "thread" }]);
  });

  it("keeps a chat in one session, and knows which sessions are active", async () => {
    const store = await open();
    for (const id of ["a", "b"]) {
      await addSession(store, id);
      await store.transaction(({ sessions }) => sessions.attach(id, "c"));
    }
    await store.chats.setCursor("c", "7");
    await store.chats.setToolDisplay("c", "timer");
    expect(await store.chats.attached()).toEqual([{ chat: "c", cursor: "7", attached_at: expect.any(Number) }]);
    expect(await store.chats.get("c")).toEqual({ toolDisplay: "timer" });
    expect(await store.sessions.active("m")).toMatchObject([{ id: "b" }]);
    await markDestroyed({ store, hooks }, "b");
    await store.sessions.requestStop("a", 1);
    expect([await store.sessions.all(), await store.sessions.active()]).toMatchObject([[{ id: "a" }], [{ id: "a" }]]);
    await store.chats.expectReport("c", "Restarted.");
    expect([await store.chats.takeReports(), await store.chats.takeReports()]).toEqual([
      [{ chat: "c", report: "Restarted." }],
      [],
    ]);
  });

  it("puts new messages before progress, and keeps due what changed during its send", async () => {
    const { outbox } = await open();
    const next = async () => (await outbox.next("c")) ?? expect.fail("nothing is due");
    await outbox.want("c", "g", [part("a", "1", true)]);
    const sending = await next();
    const buttons = new Map([["a-button", { command: "stop", args: {} }]]);
    await outbox.want("c", "g", [part("a", "2", true), { ...part("b", "3"), buttons }]);
    await outbox.markSettled(sending, "ref");
    expect(await next()).toMatchObject({ content: "3", ref: null });
    await outbox.markSettled(await next(), "other");
    expect(await next()).toMatchObject({ content: "2", ref: "ref" });
    await outbox.markGone(await next());
    expect(await next()).toMatchObject({ ref: null, generation: 1 });
    expect([await outbox.button("c", "a-button"), await outbox.button("d", "a-button")]).toEqual([
      buttons.get("a-button"),
      undefined,
    ]);
  });

  it("adds up usage as numbers", async () => {
    const store = await open();
    const turn = await store.turns.addRemote(await addSession(store), "t");
    const used = { type: "usage", inputTokens: 3e9, outputTokens: 2, cacheReadTokens: 1, cacheWriteTokens: 0 } as const;
    await store.get(Usage).add(turn.id, { ...used, costUsd: 0.25 });
    await store.get(Usage).add(turn.id, used);
    for (const span of [{ since: 0 }, { sessionId: "s" }, { turnId: turn.id }]) {
      expect(await store.get(Usage).within(span)).toMatchObject([
        { inputTokens: 6e9 + 2, outputTokens: 4, costUsd: 0.25, hasUnknownCost: true, incomplete: false },
      ]);
    }
  });

  it("keeps jobs, runs and timers", async () => {
    const store = await open();
    const jobs = store.get(Jobs);
    const runs = store.get(Runs);
    const { timers } = store;
    const session = await addSession(store);
    for (const state of ["running", "done", "running"]) await jobs.upsert(session, { jobId: "j", state } as never);
    expect([await jobs.unpresented(), await jobs.unfinished("s")]).toMatchObject([[{ state: "done" }], []]);
    await runs.add({ id: "s", task: "fix" } as never, "c");
    for (const key of ["b", "a"]) await runs.addStep("s", { key, step: key, kind: "gate" });
    await runs.closeStep((await runs.steps("s"))[0], { state: "done" });
    expect(await runs.steps("s")).toMatchObject([
      { key: "b", state: "done" },
      { key: "a", state: "open" },
    ]);
    expect([await runs.cancel("s"), await runs.cancel("s"), await runs.unsettled()]).toMatchObject([
      true,
      false,
      [{ task: "fix" }],
    ]);
    const timer = { chat: "c", sender: ADA, isPrivate: true, invocation: { command: "x", args: {} }, timezone: "UTC" };
    const late = await timers.add({ ...timer, dueAt: LATER + 1 });
    const soon = await timers.add({ ...timer, dueAt: LATER });
    expect(await timers.all()).toMatchObject([{ id: soon, dueAt: LATER }, { id: late }]);
    expect([await timers.remove(soon), await timers.remove(soon)]).toEqual([true, false]);
  });

  it("lets a code or a link be used once, and keeps the audit log", async () => {
    const { users, signIns, audit } = await open();
    await users.addCode({ hash: "h", is_admin: 0, invited_by: "p:1", expires_at: LATER });
    await users.addCode({ hash: "stale", is_admin: 0, invited_by: "p:2", expires_at: LATER });
    await users.keepInvitationsOf(["p:1"]);
    expect(await Promise.all(["h", "h", "stale"].map((hash) => users.takeCode(hash)))).toMatchObject([
      { hash: "h" },
      undefined,
      undefined,
    ]);
    for (const is_admin of [0, 1]) {
      await users.save({ id: "p:1", name: "Ada", is_admin, invited_by: null, created_at: 1 });
    }
    expect(await users.admins()).toMatchObject([{ id: "p:1" }]);
    await signIns.add({ hash: "l", key_hash: null, expires_at: LATER });
    expect([await signIns.browser(), await signIns.takeLink("l"), await signIns.takeLink("l")]).toEqual([
      undefined,
      true,
      false,
    ]);
    await audit.around({ sender: ADA, chat: "c", action: "sh", details: { command: "ls" } }, async () => {});
    expect(await audit.last(5)).toMatchObject([{ action: "sh", outcome: "done", details: { command: "ls" } }]);
  });

  it("keeps an edited message in its place, and a file until it is old", async () => {
    const { pages, files } = await open();
    for (const [ref, typed] of ["a1", "b2", "a3"]) await pages.put("p", ref, { typed });
    expect(await pages.since("p", 0)).toMatchObject([
      { ref: "b", position: 2 },
      { position: 1, content: { typed: "3" } },
    ]);
    const bytes = [Buffer.from([0, 255, 92]), Buffer.from("more")];
    await files.add("f", Readable.from(bytes));
    expect(await buffer(files.read("f"))).toEqual(Buffer.concat(bytes));
    await files.forgetBefore(LATER);
    expect(await files.has("f")).toBe(false);
  });
});

onBothDatabases("a machine that cannot be reached", (open) => {
  it("wakes only its sessions with work under way, and only when the reason changes", async () => {
    const store = await open();
    await addSession(store, "old");
    await addSession(store, "attached");
    await store.sessions.attach("attached", "p:2");
    await store.turns.addPrompt(await addSession(store, "busy"), { text: "hello" }, ADA);
    const woken: string[] = [];
    for (const topic of ["session.changed", "turn.changed", "prompt.added"] as const)
      store.on(topic, (id) => woken.push(id));
    for (let tries = 0; tries < 3; tries++) await store.machines.setProblem("m", "It does not answer.");
    expect(woken).toEqual(["busy"]);
  });
});

onBothDatabases("jobs that end in one chat", (open) => {
  it.each([
    [1000, 5],
    [4000, 12],
    [8000, 20],
  ])("get a message each only at a pace that can be read: %i ms apart, %i of 20", async (apartMs, singles) => {
    const store = await open();
    const session = await addSession(store);
    vi.useFakeTimers({ toFake: ["Date"] });
    onTestFinished(() => {
      vi.useRealTimers();
    });
    for (let number = 0; number < 20; number++) {
      vi.setSystemTime(Date.now() + apartMs);
      await store.get(Jobs).upsert(session, { jobId: `j${number}`, state: "done" });
    }
    expect((await store.get(Jobs).since(0)).filter(({ endBatch }) => !endBatch)).toHaveLength(singles);
  });
});
