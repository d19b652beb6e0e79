import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import type { InboxItem, Input } from "../db/repositories/inbox.ts";
import { Store } from "../db/store.ts";
import { COMMANDS } from "../features/all.ts";
import { InboxScheduler } from "./inbox-scheduler.ts";

const sender = { id: "p:1", name: "Ada", isAdmin: false };

/** Every command hangs, as on a machine that does not answer. */
async function inboxWithHungCommands() {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const store = await Store.open(":memory:");
  const prompts: string[] = [];
  const handle = async (item: InboxItem) => {
    if (item.content.kind !== "prompt") return new Promise<void>(() => {});
    prompts.push(item.content.text);
    await store.inbox.finish(item);
  };
  new InboxScheduler({ store, commands: COMMANDS }, { handle }, () => true, pino({ enabled: false }));
  let lastId = 0;
  const add = (content: Input["content"], urgent = false) =>
    store.inbox.add("p:1", String(++lastId), { sender, isPrivate: true, urgent, content });
  return { prompts, add };
}

it.each([
  ["gpus", true],
  ["logs", true],
  ["get", true],
  ["get", false],
  ["health", false],
])("runs a prompt soon after a /%s that hangs (urgent: %s)", async (command, urgent) => {
  const { prompts, add } = await inboxWithHungCommands();
  await add({ kind: "typed", command, text: "" }, urgent);
  await add({ kind: "prompt", text: "hello" });
  await vi.advanceTimersByTimeAsync(1000);
  expect(prompts).toEqual([]);
  await vi.advanceTimersByTimeAsync(1500);
  expect(prompts).toEqual(["hello"]);
});

it.each(["start", "mode", "undo", "stop"])(
  "holds a prompt until a button for /%s has done its work",
  async (command) => {
    const { prompts, add } = await inboxWithHungCommands();
    await add({ kind: "invocation", invocation: { command, args: {} } }, true);
    await add({ kind: "prompt", text: "hello" });
    await vi.advanceTimersByTimeAsync(60_000);
    expect(prompts).toEqual([]);
  },
);

it("does not wait an hour for the rest of a paste after the clock is set back", async () => {
  const { prompts, add } = await inboxWithHungCommands();
  await add({ kind: "prompt", text: "long", continues: true });
  vi.setSystemTime(Date.now() - 3_600_000);
  await vi.advanceTimersByTimeAsync(2000);
  expect(prompts).toEqual(["long"]);
});
