import type { JournalEvent, TurnEvent } from "@farhand/protocol";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Store } from "../../db/store.ts";
import { foldEvents, textOfItems } from "../turns/view.ts";
import { storeBatch } from "./store-events.ts";

const NO_HOOKS = () => [];
const SOURCE = { machine: "m", host: "h" };

async function storeWithPrompt() {
  const store = await Store.open(":memory:");
  await store.sessions.add(
    {
      id: "s",
      name: "calm-otter",
      machine: "m",
      host: "h",
      conversation_id: null,
      path: "/p",
      cli: "claude",
      mode: "code",
      model: null,
    },
    "chat",
  );
  const session = await store.sessions.byId("s");
  if (session) await store.turns.addPrompt(session, { text: "hello" }, { id: "p:1", name: "Ada" });
  const [{ id, message_id }] = await store.turns.unfinished("s");
  const view = async () => {
    const turn = await store.turns.byId(id);
    return foldEvents(turn ? await store.turns.events(turn) : []);
  };
  return { store, view, messageId: message_id ?? "" };
}

const journalled = (events: TurnEvent[], sessionId = "s"): JournalEvent[] =>
  events.map((event, index) => ({ ...event, seq: index + 1, at: index, sessionId, turnId: "t" }));

describe("taking in a journal", () => {
  it("comes to the same text however the stream is cut into batches, and wherever a batch fails", async () => {
    const blocks = fc.array(fc.array(fc.stringMatching(/^[a-z]{1,5}$/), { minLength: 1 }), {
      minLength: 1,
      maxLength: 4,
    });
    const batches = fc.infiniteStream(
      fc.record({ size: fc.integer({ min: 1, max: 6 }), fails: fc.integer({ min: 0, max: 3 }) }),
    );
    await fc.assert(
      fc.asyncProperty(blocks, batches, async (deltas, cuts) => {
        const { store, view, messageId } = await storeWithPrompt();
        const events = journalled([
          { type: "turn_start", messageId, mode: "code" },
          ...deltas.flatMap((parts, index): TurnEvent[] => [
            ...parts.map((content) => ({ type: "partial" as const, blockId: `b${index}`, content })),
            { type: "text", blockId: `b${index}`, content: parts.join("") },
          ]),
          { type: "result" },
        ]);
        const whole = deltas.map((parts) => parts.join("")).join("\n\n");
        for (const { size, fails } of cuts) {
          const from = Number((await store.machines.cursor(SOURCE))?.slice(2) ?? 0);
          if (from === events.length) break;
          const batch = events.slice(from, from + size);
          const dying = {
            transaction: (work) =>
              store.transaction(async (transaction) => {
                await work(transaction);
                if (fails === 3) throw new Error("the head is killed");
              }),
          };
          await storeBatch(dying, NO_HOOKS, SOURCE, { events: batch, cursor: `a:${batch.at(-1)?.seq}` }).catch(
            () => {},
          );
          expect(whole.startsWith(textOfItems((await view()).items))).toBe(true);
        }
        const { items, outcome } = await view();
        expect([textOfItems(items), outcome?.type]).toEqual([whole, "result"]);
        expect(await store.turns.unsettled()).toHaveLength(1);
        await store.close();
      }),
    );
  });

  it("shows nothing again when a journal restored from a backup is replayed", async () => {
    const { store, messageId } = await storeWithPrompt();
    const events = journalled([
      { type: "turn_start", messageId, mode: "code" },
      { type: "text", blockId: "b", content: "hi" },
      { type: "result" },
    ]);
    for (const event of [...events, ...events]) {
      await storeBatch(store, NO_HOOKS, SOURCE, { events: [event], cursor: `a:${event.seq}` });
    }
    expect(await store.turns.unsettled()).toMatchObject([{ state: "ended" }]);
  });

  it("tells a session with no open turn that the journal has been pruned", async () => {
    const { store } = await storeWithPrompt();
    await storeBatch(store, NO_HOOKS, SOURCE, {
      events: [{ type: "gap", reason: "pruned", cursor: "a:9" }],
      cursor: "a:9",
    });
    const [, told] = await store.turns.ofSession("s");
    expect(await store.turns.events(told)).toMatchObject([{ type: "error", reason: "gap" }]);
  });

  it("passes over another store's session, and still moves the cursor", async () => {
    const { store } = await storeWithPrompt();
    await storeBatch(store, NO_HOOKS, SOURCE, {
      events: journalled([{ type: "turn_start", mode: "auto" }], "other"),
      cursor: "a:1",
    });
    expect(await store.turns.unsettled()).toMatchObject([{ state: "pending" }]);
    expect(await store.machines.cursor(SOURCE)).toBe("a:1");
  });
});
