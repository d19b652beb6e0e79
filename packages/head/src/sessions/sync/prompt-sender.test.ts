import { once } from "node:events";
import { expect, it, onTestFinished, vi } from "vitest";
import { addSession } from "../../../../../tests/store/stores.ts";
import { ADA, createServices } from "../../../../../tests/support/services.ts";
import { eventually } from "../../../../../tests/support/world.ts";
import { UserError } from "../../lib/errors.ts";
import { Refusal } from "../../machines/daemon-client.ts";
import { viewOf } from "../turns/view.ts";
import { PromptSender } from "./prompt-sender.ts";

/** A machine whose journal is empty. `onCall` may throw to fail a call. */
function standInMachine({ host = "h", onCall = () => {} }) {
  const calls = [];
  const machine = {
    name: "m",
    settings: {},
    isClosed: false,
    explain: (error) => error,
    useConnection: (connection, request) => request(connection.client),
    close() {
      machine.isClosed = true;
    },
    async connect() {
      const link = new AbortController();
      const client = {
        async call(method, params) {
          calls.push({ method, ...params });
          onCall(calls.length);
          return { turnId: `t${calls.length}` };
        },
        async *subscribe(_params, signal) {
          const ended = AbortSignal.any([signal, link.signal]);
          yield { events: [{ type: "caught_up", openTurns: [] }], cursor: "a:0" };
          if (!ended.aborted) await once(ended, "abort");
          throw new UserError("unreachable", { message: "The link was closed." });
        },
      };
      return { host, client, health: { cursor: "a:0" }, close: () => link.abort() };
    },
  };
  return { machine, calls };
}

/** Starts a sender on a store that holds the pending prompts. `before` runs first. */
async function setUp({ prompts = ["hello"], hasMachine = true, before = async () => {}, ...behaviour } = {}) {
  const { machine, calls } = standInMachine(behaviour);
  const fleet = { byName: () => (hasMachine ? machine : undefined), names: () => [] };
  const services = await createServices({ fleet, pools: {}, config: {} });
  const { store } = services;
  const session = await addSession(store);
  for (const text of prompts) await store.turns.addPrompt(session, { text }, ADA);
  await before(store);
  const sender = new PromptSender(services);
  onTestFinished(() => sender.stop());
  await sender.start();
  return {
    store,
    calls,
    states: async () => (await store.turns.ofSession("s")).map(({ state }) => state),
    outcome: async () => (await viewOf(store, await store.turns.byId(1))).outcome,
  };
}

function useFakeClock() {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
}

it("sends a session's prompts in order", async () => {
  const { calls, states } = await setUp({ prompts: ["one", "two", "three"] });
  await eventually(async () => expect(await states()).toEqual(["open", "open", "open"]));
  expect(calls.map(({ message }) => message)).toEqual(["one", "two", "three"]);
});

it("sends a prompt again under the same id when the link breaks", async () => {
  const onCall = (number) => {
    if (number === 1) throw new UserError("unreachable", { message: "The link broke." });
  };
  const { calls, states } = await setUp({ onCall });
  await eventually(async () => expect(await states()).toEqual(["open"]));
  expect(calls).toEqual([calls[0], calls[0]]);
});

it("ends a turn that the daemon refuses, and sends the next", async () => {
  const onCall = (number) => {
    if (number === 1) throw new Refusal("queue_full", { message: "The queue is full." });
  };
  const { states, outcome } = await setUp({ prompts: ["one", "two"], onCall });
  await eventually(async () => expect(await states()).toEqual(["ended", "open"]));
  expect(await outcome()).toMatchObject({ type: "error", reason: "queue_full" });
});

it("never sends a prompt that was stopped before it was tried", async () => {
  const { store, calls, outcome } = await setUp({ before: ({ sessions }) => sessions.requestStop("s", 1) });
  await eventually(async () => expect((await store.sessions.byId("s")).stop_through).toBeNull());
  expect(await outcome()).toMatchObject({ type: "interrupted" });
  expect(calls.map(({ method }) => method)).toEqual(["session.interrupt"]);
});

it("sends nothing when another host answers for the machine", async () => {
  const { calls, outcome } = await setUp({ host: "other" });
  await eventually(async () => expect(await outcome()).toMatchObject({ reason: "host_changed" }));
  expect(calls).toEqual([]);
});

it("holds a message for an unreachable machine for an hour, and then returns it", async () => {
  useFakeClock();
  const { outcome } = await setUp({ hasMachine: false });
  await vi.advanceTimersByTimeAsync(59 * 60_000);
  expect(await outcome()).toBeUndefined();
  await vi.advanceTimersByTimeAsync(60_000);
  await eventually(async () =>
    expect(await outcome()).toMatchObject({ reason: "not_sent", message: expect.stringMatching(/^Not sent/) }),
  );
});

it("does not return a held message because the clock is set forward", async () => {
  useFakeClock();
  const { store, outcome } = await setUp({ hasMachine: false });
  await vi.advanceTimersByTimeAsync(1000);
  vi.setSystemTime(Date.now() + 2 * 3_600_000);
  await store.machines.setProblem("m", "It does not answer.");
  await vi.advanceTimersByTimeAsync(1000);
  expect(await outcome()).toBeUndefined();
});

it("does not count a time in which the store fails against a held message", async () => {
  useFakeClock();
  const { store, outcome } = await setUp({ hasMachine: false });
  for (let minutes = 0; minutes < 90; minutes++) {
    await vi.advanceTimersByTimeAsync(60_000);
    store.health.explain(Object.assign(new Error("full"), { code: "SQLITE_FULL" }));
  }
  expect(await outcome()).toBeUndefined();
});
