import { pino } from "pino";
import { expect, it, onTestFinished, vi } from "vitest";
import { storeWithTurn } from "../../../../../tests/support/presenting.ts";
import { JobPresenter } from "./presenter.ts";
import { Jobs } from "./repository.ts";

it("leaves a silent job out of its own message and out of a batch's", async () => {
  const { store } = await storeWithTurn();
  const [session] = await store.sessions.all();
  const show = vi.fn();
  const findSilentJobs = async (_records: unknown, ids: string[]) => ids.filter((id) => id.startsWith("check"));
  const presenter = new JobPresenter({
    store,
    outbox: { show },
    platforms: [{ name: "chat", adapter: { limits: {} } }],
    hooks: () => [findSilentJobs],
    log: pino({ enabled: false }),
  });
  onTestFinished(() => presenter.stop());

  // The first five jobs get a message each, and the rest share one.
  await store.transaction(async (records) => {
    for (const name of ["check-1", "a", "b", "c", "d", "check-2", "batched"]) {
      await records
        .get(Jobs)
        .add(session, { jobId: name, sessionId: "s", name, state: "running", command: "", tail: "" });
    }
  });
  await vi.waitFor(async () => expect(await store.get(Jobs).unpresented()).toEqual([]));

  const shown = JSON.stringify(show.mock.calls.map(([, , reply]) => reply));
  expect((await store.get(Jobs).byId("check-2"))?.startBatch).toBeDefined();
  expect(shown).toContain("batched");
  expect(shown).not.toContain("check-");
});
