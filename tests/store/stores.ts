import { describe, onTestFinished } from "vitest";
import { createHookLookup } from "../../packages/head/src/app/hooks.ts";
import type { Records } from "../../packages/head/src/db/records.ts";
import { Store } from "../../packages/head/src/db/store.ts";
import { FEATURES } from "../../packages/head/src/features/all.ts";
import { Secret } from "../../packages/head/src/lib/secrets.ts";
import { withPostgres } from "../support/postgres.ts";
import { describeWith } from "../support/requirements.ts";

export async function openShared(url: string) {
  const store = await Store.open(new Secret(url));
  onTestFinished(() => store.close());
  return store;
}

/** Runs a suite on each database. `open` gives an empty store. */
export function onBothDatabases(name: string, suite: (open: () => Promise<Store>) => void) {
  describe(`${name} on SQLite`, () => suite(() => Store.open(":memory:")));
  describeWith(["postgresql"], `${name} on PostgreSQL`, () => {
    const postgres = withPostgres();
    suite(async () => openShared(await postgres.createDatabase()));
  });
}

export async function addSession(store: Records, id = "s", chat = "p:1", machine = "m") {
  const place = { machine, host: "h", path: "/p" };
  await store.sessions.add(
    { id, name: id, ...place, conversation_id: null, cli: "claude", mode: "code", model: null },
    chat,
  );
  const session = await store.sessions.byId(id);
  if (!session) throw new Error("the session was not stored");
  return session;
}

export const hooks = createHookLookup(FEATURES);
