import { expect, it } from "vitest";
import { addSession } from "../../../../../../tests/store/stores.ts";
import { Store } from "../../../db/store.ts";
import { Jobs } from "../../jobs/repository.ts";
import { applyUndo, planUndo } from "./changes.ts";

it.each([planUndo, applyUndo])("refuses $name under a running job if the daemon is of release 0.1", async ({ run }) => {
  const store = await Store.open(":memory:");
  await store.get(Jobs).add(await addSession(store), { jobId: "j", sessionId: "s", name: "train", state: "running" });
  const calls: string[] = [];
  const call = async (method: string) => {
    calls.push(method);
    return { planId: "p", prompt: "", files: [{ path: "results.csv", change: "deleted" }], leftAlone: [] };
  };
  const context = { store, machines: { get: () => ({ name: "m", call }) } };
  const input = { sessionId: "s", redo: false, leaveOut: [], includeInUse: false, planId: "p" };
  await expect(run(context, input)).rejects.toMatchObject({
    code: "daemon_outdated",
    message: expect.stringContaining("the job train"),
  });
  expect(calls).toEqual(["undo.plan"]);
});
