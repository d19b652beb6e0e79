import { pino } from "pino";
import { onTestFinished } from "vitest";
import { createHookLookup } from "../../packages/head/src/app/hooks.ts";
import { Store } from "../../packages/head/src/db/store.ts";

export const ADA = { id: "p:1", name: "Ada", isAdmin: false };
export const CHAT = "p:1";

/** A head's services on a store in memory, with one platform `p` that admits Ada, and no machine that answers. */
export async function createServices({ limits = {}, hooks = {}, ...overrides } = {}) {
  const store = await Store.open(":memory:");
  onTestFinished(() => store.close());
  const access = { allowed_users: ["1"], allowed_chats: [], admin_users: [] };
  return {
    store,
    platforms: [{ name: "p", access, adapter: { limits } }],
    machines: { names: () => ["m"], mayUse: () => true, get: (name: string) => ({ name }) },
    hooks: createHookLookup([{ hooks }]),
    redact: (text: string) => text.replaceAll("hunter_two", "[secret]"),
    log: pino({ enabled: false }),
    ...overrides,
  };
}
