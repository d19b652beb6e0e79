import { setTimeout as sleep } from "node:timers/promises";
import { fileFingerprint } from "../git/fingerprints.ts";
import { lstatOf, onDisk } from "../git/git.ts";
import type { Snapshot } from "../git/snapshot.ts";
import type { Snapshots } from "../git/snapshots.ts";
import type { Change } from "./history-file.ts";
import type { PlannedFile } from "./plan.ts";

/** A file modified this recently is watched for the same time again, to see whether it is still being written. */
const WATCH_MS = 1200;
/** A file that was seen changing counts as in use until it has been unchanged for this long. */
const QUIET_MS = 60_000;
const MAX_NAMED_WRITERS = 3;
const UNKNOWN_WRITER = "a program that is still changing it";

/** Something that is using a folder. A helper is a child process of one of this daemon's agents. */
export interface FolderUser {
  readonly kind: "job" | "session" | "process" | "helper";
  /** A description for the user, such as "the job train". */
  readonly name: string;
  /** The files that it has open for writing, as byte strings relative to the root. */
  readonly writes: readonly string[];
  /** The time from which it may have written other files in the folder. */
  readonly since: number | undefined;
}

interface WriterQuery {
  readonly change: Change;
  /** The turn before `change`. */
  readonly previous: Change | undefined;
  /** The turns and undos after `change`, oldest first. */
  readonly later: readonly Change[];
  readonly now: Snapshot;
  readonly files: readonly PlannedFile[];
  readonly users: readonly FolderUser[];
}

/** Finds the files of an undo that a running job, session or process may be writing. */
export class WriterFinder {
  /** Fingerprints of the files that had later edits in the last plan, to detect a further change. */
  private watched = new Map<string, { stamp: string; changedAt: number | undefined }>();

  /** Returns a description of the writer for each such file. */
  async find(snapshots: Snapshots, query: WriterQuery): Promise<Map<string, string>> {
    const { files, users } = query;
    const open = new Map(users.flatMap(({ name, writes }) => writes.map((path) => [path, name] as const)));
    const likelyWriter = await likelyWriters(snapshots, query);
    const writers = new Map<string, string>();
    for (const file of files) {
      const writer = open.get(file.path) ?? likelyWriter(file);
      if (writer) writers.set(file.path, writer);
    }
    const unexplained = files.filter(({ path, touchedSince }) => touchedSince && !writers.has(path));
    const paths = unexplained.map(({ path }) => path);
    for (const path of await this.stillChanging(snapshots.checkout.top, paths)) writers.set(path, UNKNOWN_WRITER);
    return writers;
  }

  /** Called after an undo, whose own changes to watched files must not count as a writer's. */
  forget(): void {
    this.watched.clear();
  }

  /** Detects a writer that no other check finds, such as a loop in a terminal or a program on another host. */
  private async stillChanging(top: string, paths: readonly string[]): Promise<string[]> {
    const poll = (): void => {
      const entries = paths.map((path) => {
        const stamp = fileFingerprint(top, path);
        const earlier = this.watched.get(path);
        const changedAt = earlier && earlier.stamp !== stamp ? performance.now() : earlier?.changedAt;
        return [path, { stamp, changedAt }] as const;
      });
      this.watched = new Map(entries);
    };
    const ageOf = (path: string): number => Math.abs(Date.now() - (lstatOf(onDisk(top, path))?.mtimeMs ?? 0));
    const hasFreshFile = paths.some((path) => !this.watched.has(path) && ageOf(path) < WATCH_MS);
    poll();
    if (hasFreshFile) {
      await sleep(WATCH_MS);
      poll();
    }
    return paths.filter((path) => {
      const changedAt = this.watched.get(path)?.changedAt;
      return changedAt !== undefined && performance.now() - changedAt < QUIET_MS;
    });
  }
}

/**
 * A job that opens its file only now and then, or runs on another node, can be identified only by when the file
 * changed.
 */
async function likelyWriters(
  snapshots: Snapshots,
  { change, previous, later, now, users }: WriterQuery,
): Promise<(file: PlannedFile) => string | undefined> {
  if (users.every(({ since }) => since === undefined)) return () => undefined;
  const { git, top, prefix } = snapshots.checkout;
  const [untracked, changedBefore] = await Promise.all([
    git.list("ls-files", "-z", "--others", "--exclude-standard", "--", prefix || ".").then((paths) => new Set(paths)),
    previous ? snapshots.changedPaths(previous.after, change.before) : new Set<string>(),
  ]);
  const changedBetweenTurns = new Set<string>();
  for (const [index, { after }] of [change, ...later].entries()) {
    for (const path of await snapshots.changedPaths(after, later[index]?.before ?? now)) changedBetweenTurns.add(path);
  }
  const edited = new Set(change.edited);
  return ({ path, touchedSince }) => {
    // A file that an edit tool or an undo wrote, and that has not changed since, has a known author.
    if (!touchedSince && (edited.has(path) || change.isReversal)) return undefined;
    const changedAt = lstatOf(onDisk(top, path))?.ctimeMs;
    if (changedAt === undefined) return undefined;
    // Jobs write new files, and write them between turns too. A tracked file that changed only in a turn is the agent's.
    const looksLikeOutput =
      (touchedSince && changedBetweenTurns.has(path)) || untracked.has(path) || changedBefore.has(path);
    const candidates = users.filter(
      ({ kind, since }) => since !== undefined && since <= changedAt && (looksLikeOutput || kind === "session"),
    );
    return candidates.length > 0 ? anyOf(candidates) : undefined;
  };
}

/**
 * Lists all candidates: timing alone cannot tell them apart, and naming only one could make the user stop the wrong
 * job.
 */
function anyOf(users: readonly FolderUser[]): string {
  const names = Array.from(new Set(users.map(({ name }) => name)));
  const others = names.length > MAX_NAMED_WRITERS ? [`one of ${names.length - MAX_NAMED_WRITERS} more`] : [];
  return names.slice(0, MAX_NAMED_WRITERS).concat(others).join(" or ");
}
