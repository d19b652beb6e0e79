import fs from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import type { Logger } from "../lib/log.ts";
import type { Store } from "./store.ts";

const Marker = z.object({
  format: z.literal(1),
  storeId: z.string(),
  newestInput: z.number(),
  calls: z.number().default(0),
});
/** The marker is written later, so that it does not delay the reply to the input. */
const WRITE_DELAY_MS = 1000;

/**
 * Stops a restored store from repeating work that was done after the backup. A backup made by Farhand is marked as one.
 * Any other copy is recognised by a marker file in the home folder, which names a newer input or call than the store has.
 */
export class RestoreGuard {
  private readonly markerFile: string;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: Store,
    home: string,
    private readonly log: Logger,
  ) {
    this.markerFile = join(home, "restore-marker.json");
  }

  /** Call it before any timer fires, any prompt is sent and any platform is read. */
  async start(): Promise<void> {
    const { meta, inbox, id, isShared } = this.store;
    const marker = this.readMarker();
    const isBehind =
      marker?.storeId === id &&
      (marker.newestInput > (await inbox.newestId()) || marker.calls > (await meta.get("calls")));
    if (marker && marker.storeId !== id && !isShared) {
      this.log.warn("The database is a new one. Send /recover to take over the sessions and jobs on your machines.");
    }
    if (isBehind || (await meta.get("is_backup"))) {
      this.log.warn("The database has been restored from an earlier copy. Overdue schedules will ask before they run.");
      await this.markPendingWorkUncertain();
      await this.writeMarker();
    }
    this.store.on(["inbox.changed", "call.received"], () => {
      this.timer ??= setTimeout(() => this.writeMarker(), WRITE_DELAY_MS).unref();
    });
  }

  async stop(): Promise<void> {
    if (this.timer) await this.writeMarker();
  }

  private markPendingWorkUncertain(): Promise<void> {
    return this.store.transaction(async ({ meta, timers, turns, chats, sessionStarts }) => {
      for (const timer of await timers.all()) {
        if (timer.dueAt <= Date.now()) await timers.change({ ...timer, mayHaveRun: true });
      }
      await turns.markPendingAsAttempted();
      // Platforms that are read back would otherwise deliver every message since the backup again.
      await chats.clearCursors();
      // Those starts may have succeeded since, and their sessions must not be removed as abandoned.
      for (const id of await sessionStarts.ids()) await sessionStarts.remove(id);
      await meta.set("restored_at", Date.now());
      await meta.set("is_backup", 0);
    });
  }

  /** It follows the input's commit, so a crash in between is never taken for a restore. */
  private async writeMarker(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    try {
      const { id: storeId, inbox, meta } = this.store;
      const marker = { format: 1, storeId, newestInput: await inbox.newestId(), calls: await meta.get("calls") };
      fs.writeFileSync(`${this.markerFile}.tmp`, JSON.stringify(marker), { mode: 0o600 });
      fs.renameSync(`${this.markerFile}.tmp`, this.markerFile);
    } catch (err) {
      this.log.warn({ err }, "cannot write the restore marker");
    }
  }

  private readMarker(): z.infer<typeof Marker> | undefined {
    try {
      return Marker.parse(JSON.parse(fs.readFileSync(this.markerFile, "utf8")));
    } catch {
      // No input has come yet, or a power cut took the file.
      return undefined;
    }
  }
}
