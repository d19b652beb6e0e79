import fs from "node:fs";
import { OWNER } from "../chat/platform.ts";
import type { LoadedConfig } from "../config/load.ts";
import type { Actor } from "../db/repositories/inbox.ts";
import { Store } from "../db/store.ts";
import { homeFolder, storeFile } from "../lib/paths.ts";
import { Fleet } from "../machines/fleet.ts";
import { headStatus } from "../platforms/terminal/socket.ts";
import { loadConfig } from "../runtime/config.ts";
import { headOptions, requireValidConfig } from "./head-options.ts";

/** Whoever is at the terminal. */
export const TERMINAL_USER: Actor = { id: OWNER, name: "", isAdmin: true, isOwner: true };

/** Gives the machines to a command that uses them without running a head. */
export async function withFleet<T>(loaded: LoadedConfig, work: (fleet: Fleet) => Promise<T>): Promise<T> {
  const fleet = new Fleet({ ...headOptions(loaded, () => {}), isOneOffCommand: true });
  const store = loaded.config.database && (await Store.open(loaded.config.database));
  try {
    if (store) await fleet.follow(store);
    return await work(fleet);
  } finally {
    fleet.close();
    await store?.close();
  }
}

/** Returns nothing if there is no store, because no head has run yet. */
export async function withStore<T>(
  { config: { database } }: LoadedConfig,
  work: (store: Store) => Promise<T>,
): Promise<T | undefined> {
  const file = storeFile(homeFolder());
  if (!database && !fs.existsSync(file)) return undefined;
  const store = await Store.open(database ?? file);
  return work(store).finally(() => store.close());
}

/** Loads the given config, or else the one that the running head uses. */
export async function configInUse(given: string | undefined): Promise<LoadedConfig> {
  const running = given === undefined ? (await headStatus(homeFolder()))?.configFile : undefined;
  const loaded = loadConfig(given ?? (running && fs.existsSync(running) ? running : undefined));
  // Other errors do not matter for reading the store, but an error in `database` would open the wrong store.
  return loaded.findings.some(({ key, severity }) => key === "database" && severity === "error")
    ? requireValidConfig(loaded)
    : loaded;
}
