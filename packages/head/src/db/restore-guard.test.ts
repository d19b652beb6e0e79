import fs from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { expect, it } from "vitest";
import { scratchFolder } from "../../../../tests/support/world.ts";
import { RestoreGuard } from "./restore-guard.ts";
import { Store } from "./store.ts";

it("recognises an earlier copy of the store when only the command line has used it since", async () => {
  const home = scratchFolder();
  const file = join(home, "farhand.db");
  /** Runs a head that takes one call, and returns whether it found the store restored. */
  const runHead = async () => {
    const store = await Store.open(file);
    const guard = new RestoreGuard(store, home, pino({ enabled: false }));
    await guard.start();
    await store.transaction(({ meta }) => meta.countCall());
    await guard.stop();
    const isRestored = (await store.meta.get("restored_at")) > 0;
    await store.close();
    return isRestored;
  };
  await runHead();
  const copy = fs.readFileSync(file);
  expect(await runHead()).toBe(false);
  fs.writeFileSync(file, copy);
  expect(await runHead()).toBe(true);
});
