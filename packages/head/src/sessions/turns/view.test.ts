import { expect, it, vi } from "vitest";
import { stepOf, storeWithTurn } from "../../../../../tests/support/presenting.ts";
import { findOpenRequest } from "./view.ts";

/** The first request and the last are still open. */
async function longTurn() {
  const { store, add, turnId } = await storeWithTurn();
  const steps = Array.from({ length: 300 }, (_, step) => stepOf(step, { asks: true }));
  await add([steps[0].slice(0, 2), ...steps.slice(1, -1), steps[299].slice(0, 2)].flat(2));
  return { store, turn: await store.turns.byId(turnId) };
}

it.each([
  ["step0", "step0"],
  ["step299", "step299"],
  ["step1", undefined],
  ["step298", undefined],
  ["unknown", undefined],
])("finds the request %s only if it is open", async (requestId, found) => {
  const { store, turn } = await longTurn();
  expect((await findOpenRequest(store, turn, requestId))?.requestId).toBe(found);
});

it("reads only the end of a long turn for its newest request", async () => {
  const { store, turn } = await longTurn();
  const events = vi.spyOn(store.turns, "events");
  await findOpenRequest(store, turn, "step299");
  expect(events.mock.settledResults.flatMap(({ value }) => value).length).toBeLessThan(100);
});
