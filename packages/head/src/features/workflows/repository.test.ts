import { expect, it } from "vitest";
import { addSession } from "../../../../../tests/store/stores.ts";
import { createServices } from "../../../../../tests/support/services.ts";
import { Runs } from "./repository.ts";

class StoredRuns {
  constructor(private readonly scope) {}

  async json() {
    return JSON.parse((await this.scope.db.selectFrom("runs").select("data").executeTakeFirst()).data);
  }
}

it("stores a run under the keys of release 0.1.0", async () => {
  const { store } = await createServices();
  const roleAgents = { builder: { cli: "codex", model: null } };
  await addSession(store);
  await store.get(Runs).add({ id: "s", roleAgents }, "p:1");
  await store.transaction((records) => records.get(Runs).update("s", { disposition: "merged" }));
  expect(await store.get(StoredRuns).json()).toEqual({ id: "s", cast: roleAgents, fate: "merged" });
  expect(await store.get(Runs).byId("s")).toMatchObject({ roleAgents, disposition: "merged" });
});
