import { expect, it } from "vitest";
import { ORDINARY_SHAPES } from "../../../../tests/support/markdown-shapes.ts";
import { stepOf, storeWithTurn } from "../../../../tests/support/presenting.ts";
import { PageFeed, readPage } from "./page-feed.ts";
import { TurnEntries } from "./turn-entries.ts";

const tables = Array.from({ length: 6 }, (_, index) => ({
  type: "text" as const,
  blockId: `b${index}`,
  content: ORDINARY_SHAPES.table(40_000),
}));

it("reports only the newest step of a long turn as changed", async () => {
  const { store, add, turnId } = await storeWithTurn();
  const entries = new TurnEntries();
  const keysAfter = async (steps: number[]) => {
    await add(steps.flatMap((step) => stepOf(step).flat()));
    const turn = await store.turns.byId(turnId);
    const context = { turn, session: {}, display: {}, now: 0 };
    return (await entries.catchUp(store, turn)).takeChanges(turn, context).put.map(({ key }) => key);
  };
  await keysAfter(Array.from({ length: 100 }, (_, step) => step));
  expect(await keysAfter([100])).toEqual(["1 text step100", "1 tool step100", "1 state"]);
});

it("spreads large replies over several pages without losing any", async () => {
  const { store, add } = await storeWithTurn();
  await add(tables);
  const pages = [await readPage(store, "s", {})];
  while (pages[0].hasMore) pages.unshift(await readPage(store, "s", { before: pages[0].put[0].place }));
  const texts = pages.map(({ put }) => put.filter(({ kind }) => kind === "text").map(({ key }) => key));
  expect(texts.flat()).toEqual(tables.map(({ blockId }) => `1 text ${blockId}`));
  expect(Math.max(...texts.map(({ length }) => length))).toBeLessThanOrEqual(2);
});

it("sends the newest page instead when the changes do not fit in one batch", async () => {
  const { store, add } = await storeWithTurn();
  const conversation = new PageFeed(store, "s", undefined);
  await conversation.next();
  await add([...tables, { type: "result" }]);
  expect(await conversation.next()).toMatchObject({ hasMore: true, put: (await readPage(store, "s", {})).put });
});
