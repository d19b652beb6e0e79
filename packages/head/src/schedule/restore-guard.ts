import fs from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Logger } from "../base/log.ts";
import type { Store } from "../store/store.ts";

const Marker = z.object({ format: z.literal(1), storeId: z.string(), timersFired: z.number() });

/**
 * Keeps a restored store from doing again what it had not yet done when it was saved. A backup of Farhand's says that
 * it is one. Any other copy is recognised by a file beside the store, which has counted more timers than the store has.
 */
export class RestoreGuard {
  private readonly markerFile: string;

  constructor(
    private readonly store: Store,
    home: string,
    private readonly log: Logger,
  ) {
    this.markerFile = join(home, "timers.json");
  }

  /** Comes before any timer fires and any prompt is sent. */
  async check(): Promise<void> {
    const counted = this.readMarker();
    const { meta } = this.store;
    if (!(await meta.get("is_backup")) && counted <= (await meta.get("timers_fired"))) return;
    this.log.warn("The database has been restored from an earlier copy. Overdue schedules will ask before they run.");
    await this.store.transaction(async ({ meta, timers, turns }) => {
      for (const timer of await timers.all())
        if (timer.dueAt <= Date.now()) await timers.change({ ...timer, mayHaveRun: true });
      await turns.markPendingAsAttempted();
      await meta.set("timers_fired", Math.max(counted, await meta.get("timers_fired")));
      await meta.set("restored_at", Date.now());
      await meta.set("is_backup", 0);
    });
  }

  /** Follows the commit, so a crash in between is never taken for a restore. */
  async noteFiredTimers(): Promise<void> {
    const marker = { format: 1, storeId: this.store.id, timersFired: await this.store.meta.get("timers_fired") };
    await fs.promises
      .writeFile(this.markerFile, JSON.stringify(marker), { mode: 0o600 })
      .catch((err: unknown) => this.log.warn({ err }, "cannot note that a timer has fired"));
  }

  private readMarker(): number {
    try {
      const { storeId, timersFired } = Marker.parse(JSON.parse(fs.readFileSync(this.markerFile, "utf8")));
      return storeId === this.store.id ? timersFired : 0;
    } catch {
      // No timer has fired here yet, or the write was cut short.
      return 0;
    }
  }
}
