import { expect, it, onTestFinished, vi } from "vitest";
import { createServices } from "../../../../tests/support/services.ts";
import { AbandonedStarts } from "./abandoned-starts.ts";

it("removes a start that has failed or whose head is gone, and spares one that is under way", async () => {
  const { store, log } = await createServices();
  const start = { machine: "m", path: "/p", worktree: null, head_id: store.headId };
  await store.sessionStarts.add({ ...start, id: "under way" });
  await store.sessionStarts.add({ ...start, id: "failed" });
  await store.sessionStarts.markFailed("failed");
  await store.sessionStarts.add({ ...start, id: "orphan", head_id: "an earlier head" });
  const call = vi.fn(async () => ({}));
  const cleaner = new AbandonedStarts(store, { byName: () => ({ name: "m", call }) }, log);
  onTestFinished(() => cleaner.stop());
  await cleaner.start();

  await vi.waitFor(async () => expect(await store.sessionStarts.ids()).toEqual(["under way"]));
  expect(call.mock.calls.map(([, { sessionId }]) => sessionId).sort()).toEqual(["failed", "orphan"]);
});
