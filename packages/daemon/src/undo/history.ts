import fs from "node:fs";
import { join, relative, resolve } from "node:path";
import { setImmediate as nextRound } from "node:timers/promises";
import type { UndoPlan } from "@farhand/protocol";
import type { Logger } from "pino";
import { summarize } from "../agents/clip.ts";
import type { ToolAction } from "../agents/driver.ts";
import { findCheckout, findRepositoryRoot } from "../git/checkout.ts";
import { toBytes } from "../git/git.ts";
import type { Snapshot } from "../git/snapshot.ts";
import { type SnapshotStores, storeKeyOf } from "../git/snapshot-store.ts";
import { Snapshots } from "../git/snapshots.ts";
import type { Environment } from "../host/login-environment.ts";
import { Mutex } from "../host/mutex.ts";
import { toRpcError } from "../host/to-rpc-error.ts";
import { type History, MAX_CHANGES, NO_HISTORY, objectsOfHistory, readHistory, writeHistory } from "./history-file.ts";
import { type OpenHistory, revertChange, type UndoRequest } from "./revert.ts";
import { upgradeHistory } from "./upgrade.ts";
import { WriterFinder } from "./writers.ts";

const MAX_EDITED_FILES = 200;

interface HistoryOwner {
  readonly sessionId: string;
  readonly folder: string;
  readonly project: string;
  readonly stores: SnapshotStores;
  readonly log: Logger;
  environment(): Promise<Environment>;
}

/** Snapshots a session's folder before and after each turn, concurrently with the agent, and reverts turns. */
export class UndoHistory {
  private readonly mutex = new Mutex();
  private readonly writers = new WriterFinder();
  /**
   * Tool calls of this turn without a permission request. The daemon cannot delay those until the snapshot is complete.
   */
  private uncheckedCalls = 0;
  /** The unchecked calls that were announced before the snapshot was complete. */
  private earlyCalls = 0;
  /** The files that this turn's edit tools have named. */
  private edited = new Set<string>();
  private closed = false;

  constructor(private readonly owner: HistoryOwner) {}

  /** The first snapshot reads every file, so it is taken before any turn has to wait for it. */
  warmUp(): void {
    this.inBackground(({ snapshots }) => snapshots.take());
  }

  beginTurn(prompt: string): void {
    this.uncheckedCalls = 0;
    this.earlyCalls = 0;
    this.edited = new Set();
    this.inBackground(async (history) => {
      const before = await history.snapshots.take();
      this.earlyCalls = Math.max(this.uncheckedCalls, 0);
      closeOpenTurn(history, before);
      history.save({
        open: { prompt: summarize(prompt, ""), before, wasLate: this.earlyCalls > 0 },
        problem: undefined,
      });
    });
  }

  endTurn(): void {
    const edited = [...this.edited];
    this.inBackground(async (history) => closeOpenTurn(history, await history.snapshots.take(), edited));
  }

  noteToolCall(): void {
    this.uncheckedCalls++;
  }

  /** Delays the answer to a permission request until the turn's snapshot is complete. */
  async afterSnapshot<T>(action: ToolAction, permission: Promise<T>): Promise<T> {
    const { project, folder } = this.owner;
    this.uncheckedCalls--;
    const changes = action.kind === "edit" ? action.changes : [];
    for (const { path } of changes) {
      if (this.edited.size < MAX_EDITED_FILES) this.edited.add(resolve(project, path));
    }
    // A call is announced just before its permission request, and the snapshot may finish in between. Such a call was
    // not early after all.
    const wasInTime = this.earlyCalls === 1;
    if (this.earlyCalls > 0) this.earlyCalls--;
    const answer = await permission;
    await this.mutex.run(async () => {
      const state = wasInTime && !this.closed ? readHistory(folder) : NO_HISTORY;
      if (state.format === 2 && state.open) writeHistory(folder, { ...state, open: { ...state.open, wasLate: false } });
    });
    return answer;
  }

  /** Without `planId`, this is a dry run that only returns the plan. */
  revert(request: UndoRequest): Promise<UndoPlan> {
    return this.mutex.run(() =>
      this.withHistory(async (history) => {
        const now = await history.snapshots.take();
        closeOpenTurn(history, now);
        return revertChange(history, now, request, this.writers);
      }),
    );
  }

  /** Frees the session's snapshots, and resolves when nothing more will be written. */
  destroy(): Promise<void> {
    const { folder, log } = this.owner;
    this.closed = true;
    return this.mutex
      .run(async () => {
        const state = readHistory(folder);
        if (state.format === 2) await this.release(state);
      })
      .catch((err: unknown) => log.warn({ err, folder }, "cannot free a session's snapshots"));
  }

  private async release({ store }: History): Promise<void> {
    const { stores, sessionId, environment } = this.owner;
    if (store !== undefined) await stores.get(store).release(sessionId, await environment());
  }

  private inBackground(work: (history: OpenHistory) => Promise<unknown>): void {
    const { project, folder, log } = this.owner;
    if (!findRepositoryRoot(project)) return;
    this.mutex
      .run(async () => {
        // Yield, so that the prompt is sent to the agent first.
        await nextRound();
        if (this.closed) return;
        try {
          await this.withHistory(work);
        } catch (error) {
          const state = readHistory(folder);
          if (!state.open) writeHistory(folder, { ...state, problem: toRpcError(error).message });
          throw error;
        }
      })
      .catch((err: unknown) => log.warn({ err, project }, "cannot take a snapshot"));
  }

  private async withHistory<T>(work: (history: OpenHistory) => Promise<T>): Promise<T> {
    const { sessionId, folder, project, stores, environment } = this.owner;
    const checkout = await findCheckout(project, await environment());
    const key = storeKeyOf(checkout);
    const store = stores.get(key);
    const stored = readHistory(folder);
    // After a `git init` or the like, the folder is in another repository, and the old snapshots' paths are wrong.
    const isForeign = stored.format === 2 && stored.store !== undefined && stored.store !== key;
    if (isForeign) await this.release(stored);

    return store.use(sessionId, checkout, async (git, index) => {
      const snapshots = new Snapshots(checkout, store.folder, git, index);
      const ownRepository = join(folder, "snapshots");
      let state = stored.format === 1 ? await upgradeHistory(stored, ownRepository, snapshots) : stored;
      const save = (change: Partial<History>): void => {
        const next = { ...state, ...change };
        // Claim the old and the new objects, since the write below can fail. The next save releases the old ones.
        store.claim(sessionId, checkout, objectsOfHistory(state).concat(objectsOfHistory(next)));
        writeHistory(folder, next);
        state = next;
      };
      if (isForeign) state = NO_HISTORY;
      if (state.store !== key) save({ store: key });
      await fs.promises.rm(ownRepository, { recursive: true, force: true });
      return work({
        snapshots,
        save,
        get state(): History {
          return state;
        },
      });
    });
  }
}

function closeOpenTurn(history: OpenHistory, after: Snapshot, editedFiles: readonly string[] = []): void {
  const { open, done } = history.state;
  if (!open) return;
  if (open.before.tree === after.tree && open.before.nested === after.nested) {
    const last = done.slice(-1).map((change) => ({ ...change, quietTurnsAfter: (change.quietTurnsAfter ?? 0) + 1 }));
    history.save({ open: undefined, done: done.slice(0, -1).concat(last) });
    return;
  }
  const edited = editedFiles.map((file) => toBytes(relative(history.snapshots.checkout.top, file)));
  history.save({ open: undefined, done: done.concat({ ...open, after, edited }).slice(-MAX_CHANGES) });
}
