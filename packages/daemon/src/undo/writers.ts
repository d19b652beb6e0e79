import { setTimeout as sleep } from "node:timers/promises";
import { fileFingerprint } from "../git/fingerprints.ts";
import { lstatOf, onDisk } from "../git/git.ts";
import type { Snapshot } from "../git/snapshot.ts";
import type { Snapshots } from "../git/snapshots.ts";
import type { Change } from "./history-file.ts";
import type { PlannedFile } from "./plan.ts";

/** A file that was written this recently is watched for as long again, to see whether that goes on. */
const WATCH_MS = 1200;
/** A file that has been seen to change counts as in use until it has been still for this long. */
const QUIET_MS = 60_000;
const MAX_NAMED_WRITERS = 3;
const UNKNOWN_WRITER = "a program that is still changing it";

/** Something that is at work in a folder. A helper is a process that an agent of this daemon is running. */
export interface FolderUser {
  readonly kind: "job" | "session" | "process" | "helper";
  /** In words, such as "the job train". */
  readonly name: string;
  /** The files that it has open for writing, from the top, as bytes. */
  readonly writes: readonly string[];
  /** From when it may have written other files there. */
  readonly since: number | undefined;
}

interface WriterQuery {
  readonly change: Change;
  /** The turn before it. */
  readonly previous: Change | undefined;
  /** The turns and undos since, the oldest first. */
  readonly later: readonly Change[];
  readonly now: Snapshot;
  readonly files: readonly PlannedFile[];
  readonly users: readonly FolderUser[];
}

/** Finds out which files of an undo belong to something that is still running. */
export class WriterFinder {
  /** Of the files with later edits in the last plan, so that one that changes again is noticed. */
  private watched = new Map<string, { stamp: string; changedAt: number | undefined }>();

  /** Returns the writer of each such file, in words. */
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

  /** After an undo, a change to a watched file is the undo's own. */
  forget(): void {
    this.watched.clear();
  }

  /** Catches a writer that nothing else shows, such as a loop in a terminal, or a program on another host. */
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

/** A job that opens its file only now and then, or runs on another node, can be known only by when the file changed. */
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
    // What an edit tool or an undo wrote, and nothing has changed since, has a known author.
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

/** Time alone cannot tell them apart, and naming only one could get the wrong job stopped. */
function anyOf(users: readonly FolderUser[]): string {
  const names = Array.from(new Set(users.map(({ name }) => name)));
  const others = names.length > MAX_NAMED_WRITERS ? [`one of ${names.length - MAX_NAMED_WRITERS} more`] : [];
  return names.slice(0, MAX_NAMED_WRITERS).concat(others).join(" or ");
}
