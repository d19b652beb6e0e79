import fs from "node:fs";
import { lockHome } from "../db/lock.ts";
import { Store } from "../db/store.ts";
import { hasAdmin } from "../engine/admission.ts";
import { messageOf, UserError } from "../lib/errors.ts";
import type { Logger } from "../lib/log.ts";
import { storeFile } from "../lib/paths.ts";
import { withTimeout } from "../lib/timing.ts";
import { loadChatPlatforms } from "../platforms/all.ts";
import { type Assembly, assemble, type HeadOptions } from "./assembly.ts";

export type { HeadOptions };

export interface Head {
  /** Resolves with the cause if the head loses its database. The head then does no more work, and must be stopped. */
  readonly lost: Promise<string>;
  hasAdmin(): Promise<boolean>;
  /** Running commands get `timeoutMs` to finish. Work on the machines goes on. */
  stop(timeoutMs: number): Promise<void>;
}

/** Locks the home, opens the store and starts the head. Returns nothing when another head holds the lock. */
export async function startHead(options: HeadOptions): Promise<Head | undefined> {
  const { config, home, log, stepDown } = options;
  const unlock = lockHome(home);
  if (!unlock) return undefined;
  // Load these before the store opens. A slow load delays the heartbeat, and other heads would think this one dead.
  const chatPlatforms = stepDown ? [] : await loadChatPlatforms(config.bot, log);
  const store = await Store.open(config.database ?? storeFile(home)).catch((error: unknown) => {
    unlock();
    throw error;
  });
  let assembly: Assembly | undefined;
  const stop = async (timeoutMs: number): Promise<void> => {
    await assembly?.stop(timeoutMs);
    await store.close();
    unlock();
  };
  try {
    await rebuildIfNeeded(store, log);
    assembly = await assemble(options, store, chatPlatforms);
    await assembly.start();
    if (store.isShared && fs.existsSync(storeFile(home)) && (await store.sessions.all()).length === 0) {
      log.warn(
        `The database has no sessions, and ${storeFile(home)} is not used. \`farhand db copy\` copies it to the database.`,
      );
    }
    return { lost: store.lost, hasAdmin: () => hasAdmin(store, chatPlatforms), stop };
  } catch (cause) {
    const lost = await withTimeout(0, store.lost);
    await stop(0);
    if (lost === undefined) throw cause;
    throw new UserError("database_unreachable", { message: `Lost the database: ${messageOf(cause)}.`, cause });
  }
}

/** A rebuild blocks all other queries, so it runs before the head serves anyone. The store also works if it fails. */
async function rebuildIfNeeded({ file }: Store, log: Logger): Promise<void> {
  if (!(await file?.needsRebuild())) return;
  log.info("Shrinking the database file. This happens once, and may take a minute.");
  await file?.rebuild().catch((error: unknown) => log.warn(`The database file was not shrunk: ${messageOf(error)}`));
}
