import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import { storeWithTurn } from "../../../../../tests/support/presenting.ts";
import type { Outgoing } from "../../chat/adapter.ts";
import { PLAIN, printMessage } from "../../chat/markdown/print.ts";
import { Outbox } from "../../outbox/outbox.ts";
import { FileSender } from "./file-sender.ts";
import { fileHooks } from "./hooks.ts";
import { FileDeliveries } from "./repository.ts";

const CHAT = "chat:1";
const CONFIG = {
  file_forward: { enabled: true, rules: [{ pattern: "*.png", auto: true }], default_max_size: 1000 },
};

/** A real store and outbox, with a stand-in machine. A file in `slow` reports progress until it is removed from there. */
async function setUp({ isPublic = false } = {}) {
  const { store, add, turnId } = await storeWithTurn();
  const [session] = await store.sessions.all();
  const slow = new Set<string>();
  const downloads: string[] = [];
  const describe = (name: string) => {
    const path = name.startsWith("/") ? name : `/project/${name}`;
    return name.includes("missing") ? null : { path, size: 3, isInProject: true };
  };
  async function* content(path: string, onProgress: (amount: string) => Promise<void>) {
    downloads.push(path);
    while (slow.has(path)) {
      await onProgress("1 of 3");
      await sleep(5);
    }
    yield "abc";
  }
  const machine = {
    name: "m",
    call: async (_method: string, { paths }: { paths: string[] }) => ({ files: paths.map(describe) }),
    download: (path: string, onProgress: () => Promise<void>) => Readable.from(content(path, onProgress)),
  };

  const messages = new Map<string, { chatId: string; message: Outgoing }>();
  let lastRef = 0;
  const adapter = {
    limits: { callsPerSecond: Infinity, uploadBytes: 1000, isPublic },
    fits: () => true,
    budget: () => ({ key: CHAT, intervalMs: 0, burst: 1 }),
    edit: async (chatId: string, ref: string, message: Outgoing) => messages.set(ref, { chatId, message }),
    remove: async (_chatId: string, ref: string) => messages.delete(ref),
    async send(chatId: string, message: Outgoing) {
      messages.set(String(++lastRef), { chatId, message });
      return String(lastRef);
    },
  };
  const platform = { name: "chat", adapter, isServedElsewhere: false };
  const log = pino({ enabled: false });
  const outbox = new Outbox(store, [platform], { resolve: async (file) => file }, String, log);
  onTestFinished(() => outbox.stop());
  const pool = { add: async (name: string, stream: Readable) => `/pool/${name}-${await text(stream)}` };
  const services = {
    store,
    outbox,
    log,
    config: CONFIG,
    platforms: [platform],
    machines: { get: () => machine },
    pools: { downloads: pool },
    redact: String,
  };

  return {
    store,
    platform,
    slow,
    downloads,
    async startSender() {
      const sender = new FileSender(services);
      onTestFinished(() => sender.stop());
      await sender.catchUp();
      return sender;
    },
    agentSends: (path: string, eventId = path) =>
      store.transaction((records) =>
        fileHooks.onSessionEvent(records, session, { type: "file", path, turnId: eventId }),
      ),
    async completeTurn(reply: string) {
      await add([{ type: "text", blockId: "b", content: reply }]);
      const turn = { ...(await store.turns.byId(turnId)), author: "chat:ada", author_name: "Ada" };
      await store.transaction((records) => fileHooks.onTurnCompleted(records, turn, CONFIG));
    },
    shown: (chatId = "1") =>
      [...messages.values()]
        .filter((each) => each.chatId === chatId)
        .map(({ message }) => message.file?.name ?? printMessage(message, PLAIN, String)),
    finished: () =>
      vi.waitFor(async () => {
        expect(await store.get(FileDeliveries).unfinished()).toEqual([]);
        expect(await store.outbox.chatsBehind()).toEqual([]);
      }, 5000),
  };
}

const until = (check: () => void) => vi.waitFor(check, 5000);
const PROGRESS = expect.stringContaining("1 of 3");

it("sends a file once when its event repeats", async () => {
  const { startSender, agentSends, finished, shown } = await setUp();
  await startSender();
  await agentSends("/project/a.png");
  await finished();
  await agentSends("/project/a.png");
  await finished();
  expect(shown()).toEqual(["a.png"]);
});

it("records the download in the audit log", async () => {
  const { startSender, agentSends, finished, store } = await setUp();
  await startSender();
  await agentSends("/project/a.png");
  await finished();
  expect(await store.audit.last(5)).toMatchObject([
    { userName: "the agent", action: "get", outcome: "done", details: { machine: "m", path: "/project/a.png" } },
  ]);
});

it("shows a slow file's progress, and does not make other files wait for it", async () => {
  const { startSender, agentSends, finished, shown, slow } = await setUp();
  await startSender();
  slow.add("/project/big.bin");
  await agentSends("/project/big.bin");
  await until(() => expect(shown()).toEqual([PROGRESS]));
  await agentSends("/project/a.png");
  await until(() => expect(shown()).toEqual([PROGRESS, "a.png"]));
  slow.clear();
  await finished();
  expect(shown()).toEqual(["a.png", "big.bin"]);
});

it("ends a download on /stop", async () => {
  const { startSender, agentSends, finished, shown, slow, store } = await setUp();
  await startSender();
  slow.add("/project/big.bin");
  await agentSends("/project/big.bin");
  await until(() => expect(shown()).toEqual([PROGRESS]));
  expect(await fileHooks.stopChatWork({ store, chat: "chat:2" })).toBe(false);
  expect(await fileHooks.stopChatWork({ store, chat: CHAT })).toBe(true);
  await finished();
  expect(await store.audit.last(5)).toMatchObject([{ outcome: "stopped" }]);
  expect(shown()).toEqual([expect.stringContaining("Stopped")]);
});

it("sends the rest of a reply's files after a restart, and none twice", async () => {
  const { startSender, completeTurn, finished, shown, slow, downloads } = await setUp();
  const first = await startSender();
  slow.add("/project/b.png");
  await completeTurn("See a.png, b.png and table.csv.");
  await until(() => expect(shown()).toEqual(["a.png", PROGRESS]));
  await first.stop();
  slow.clear();
  await startSender();
  await finished();
  expect(downloads).toEqual(["/project/a.png", "/project/b.png", "/project/b.png"]);
  expect(shown().toSorted()).toEqual([expect.stringContaining("Files in that reply"), "a.png", "b.png"]);
});

it("forwards a reply's files once when the hook repeats", async () => {
  const { startSender, completeTurn, finished, downloads } = await setUp();
  await startSender();
  for (let time = 0; time < 2; time++) {
    await completeTurn("See a.png.");
    await finished();
  }
  expect(downloads).toEqual(["/project/a.png"]);
});

it("tells the chat when the file is missing", async () => {
  const { startSender, agentSends, finished, shown } = await setUp();
  await startSender();
  await agentSends("/project/missing.png");
  await finished();
  expect(shown()).toEqual([expect.stringMatching(/⚠️.*missing\.png/)]);
});

it("downloads nothing for a public chat", async () => {
  const { startSender, agentSends, completeTurn, finished, shown, downloads } = await setUp({ isPublic: true });
  await startSender();
  await agentSends("/project/a.png");
  await completeTurn("See b.png.");
  await finished();
  expect([shown(), downloads]).toEqual([[], []]);
});

it("keeps a delivery pending until this head serves its chat", async () => {
  const { startSender, agentSends, finished, downloads, platform, store } = await setUp();
  platform.isServedElsewhere = true;
  const sender = await startSender();
  await agentSends("/project/a.png");
  await sleep(50);
  expect([downloads, await fileHooks.hasPendingOutput(store, CHAT)]).toEqual([[], true]);
  platform.isServedElsewhere = false;
  await sender.catchUp();
  await finished();
  expect([downloads.length, await fileHooks.hasPendingOutput(store, CHAT)]).toEqual([1, false]);
});

it("follows a chat that gets a new id during the download", async () => {
  const { startSender, agentSends, finished, shown, slow, store } = await setUp();
  await startSender();
  slow.add("/project/big.bin");
  await agentSends("/project/big.bin");
  await until(() => expect(shown()).toEqual([PROGRESS]));
  await store.transaction((records) => fileHooks.onChatMoved(records, CHAT, "chat:2"));
  slow.clear();
  await finished();
  expect(shown("2")).toEqual(["big.bin"]);
});

it("deletes finished deliveries after 30 days", async () => {
  const { startSender, agentSends, finished, downloads } = await setUp();
  await startSender();
  await agentSends("/project/a.png");
  await finished();
  const now = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 31 * 24 * 60 * 60 * 1000);
  onTestFinished(() => now.mockRestore());
  await agentSends("/project/b.png");
  await finished();
  await agentSends("/project/a.png");
  await finished();
  expect(downloads).toEqual(["/project/a.png", "/project/b.png", "/project/a.png"]);
});
