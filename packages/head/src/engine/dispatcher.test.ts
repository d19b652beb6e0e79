import { expect, it, vi } from "vitest";
import { addSession } from "../../../../tests/store/stores.ts";
import { ADA, CHAT, createServices } from "../../../../tests/support/services.ts";
import { say } from "../chat/reply.ts";
import { StoreError } from "../db/health.ts";
import { UserError } from "../lib/errors.ts";
import { Dispatcher } from "./dispatcher.ts";

const PING = { kind: "typed", command: "ping", text: "" };
const DISK_FULL = new StoreError("full", "here", undefined);

/** A dispatcher with the one command `/ping`, and a session that the chat is attached to. */
async function setUp(command = {}, options = {}) {
  const ping = { name: "ping", group: "Farhand", summary: "Answer", run: vi.fn(async () => say("pong")), ...command };
  const outbox = { show: vi.fn(async () => {}) };
  const services = await createServices({ commands: [ping], publicErrors: [], outbox, ...options });
  const { store } = services;
  await addSession(store);
  await store.transaction(({ sessions }) => sessions.attach("s", CHAT));
  const dispatcher = new Dispatcher(services);
  let lastId = 0;
  return {
    store,
    ping,
    outbox,
    add: (content, sender = ADA) =>
      store.inbox.add(CHAT, String(++lastId), { sender, isPrivate: true, urgent: false, content }),
    handleNext: async () => dispatcher.handle((await store.inbox.unfinished())[0], []),
    dispatcher,
    lastReply: () => outbox.show.mock.lastCall?.[2],
    prompts: async () => (await store.turns.unfinished("s")).map(({ prompt }) => prompt),
  };
}

it("finishes a command's input with its reply", async () => {
  const { store, add, handleNext, lastReply } = await setUp();
  await add(PING);
  await handleNext();
  expect(lastReply()).toEqual(say("pong"));
  expect(await store.inbox.unfinished()).toEqual([]);
});

it("queues a prompt as the features have rewritten it", async () => {
  const hooks = { rewritePrompt: async (_context, _session, text) => `${text}, please` };
  const { store, add, handleNext, prompts } = await setUp({}, { hooks });
  await add({ kind: "prompt", text: "hello" });
  await handleNext();
  expect(await prompts()).toEqual(["hello, please"]);
  expect(await store.inbox.unfinished()).toEqual([]);
});

it("does not queue a prompt whose input was cancelled meanwhile", async () => {
  const { store, add, dispatcher, prompts } = await setUp();
  await add({ kind: "prompt", text: "hello" });
  const [item] = await store.inbox.unfinished();
  await store.inbox.finish(item);
  await dispatcher.handle(item, []);
  expect(await prompts()).toEqual([]);
});

it.each([
  [false, 0],
  [true, 1],
])("runs a command that a restart interrupted only if it is repeatable (%s)", async (repeatable, runs) => {
  const { store, ping, add, handleNext, lastReply } = await setUp({ repeatable });
  await add(PING);
  await store.inbox.start((await store.inbox.unfinished())[0]);
  await handleNext();
  expect(ping.run).toHaveBeenCalledTimes(runs);
  expect(lastReply().actions?.flat()).toEqual(repeatable ? undefined : [expect.objectContaining({ command: "ping" })]);
});

it("repeats only the final write when the store fails after a command has run", async () => {
  const { store, ping, outbox, add, handleNext, lastReply } = await setUp();
  await add(PING);
  outbox.show.mockRejectedValueOnce(DISK_FULL);
  await expect(handleNext()).rejects.toBe(DISK_FULL);
  await handleNext();
  expect(ping.run).toHaveBeenCalledTimes(1);
  expect(lastReply()).toEqual(say("pong"));
  expect(await store.inbox.unfinished()).toEqual([]);
});

it("offers an error's remedy with the failed command as its follow-up", async () => {
  const remedy = { label: "Trust", command: "trust", args: {} };
  const run = () => Promise.reject(new UserError("host_key_new", { message: "New key.", remedy }));
  const { add, handleNext, lastReply } = await setUp({ run });
  await add(PING);
  await handleNext();
  expect(lastReply().actions).toEqual([[{ ...remedy, followUp: { command: "ping", args: {} } }]]);
});

it("keeps prompts from the old session when the command that was to attach another fails", async () => {
  const run = () => Promise.reject(new UserError("path_not_found", { message: "No folder." }));
  const { store, add, handleNext, lastReply, prompts } = await setUp({ run, attaches: true });
  await add(PING);
  await add({ kind: "prompt", text: "delete the old runs" });
  await handleNext();
  expect(JSON.stringify(lastReply())).toContain("delete the old runs");
  expect([await store.inbox.unfinished(), await prompts()]).toEqual([[], []]);
});

it("takes an awaited text only from the person who was asked", async () => {
  const { store, ping, add, handleNext, prompts } = await setUp();
  await store.chats.setAwaiting(CHAT, {
    invocation: { command: "ping", args: {} },
    argument: "text",
    senderId: ADA.id,
  });
  await add({ kind: "prompt", text: "from Ben" }, { id: "p:2", name: "Ben", isAdmin: false });
  await add({ kind: "prompt", text: "from Ada" });
  await handleNext();
  await handleNext();
  expect(await prompts()).toEqual(["from Ben"]);
  expect(ping.run).toHaveBeenCalledExactlyOnceWith(expect.anything(), { text: "from Ada" });
});

it("keeps an error's details out of a public chat", async () => {
  const run = () => Promise.reject(new UserError("ssh_failed", { message: "ada@vault refused" }));
  const { add, handleNext, lastReply } = await setUp({ run, isPublic: true }, { limits: { isPublic: true } });
  await add(PING);
  await handleNext();
  expect(lastReply()).toMatchObject({ isError: true, isPublic: true });
  expect(JSON.stringify(lastReply())).not.toContain("vault");
});
