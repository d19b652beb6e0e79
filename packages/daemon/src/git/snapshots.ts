import fs from "node:fs";
import { join } from "node:path";
import type { ChangedFile } from "@farhand/protocol";
import * as z from "zod";
import { forEachInSlices } from "../host/time-slices.ts";
import type { Checkout } from "./checkout.ts";
import { changedFiles, withTempFolder } from "./diff.ts";
import { modeChooser } from "./file-modes.ts";
import type { FolderIndex } from "./folder-index.ts";
import { type Git, lstatOf, onDisk } from "./git.ts";
import { compareListings, entriesOf } from "./listings.ts";
import { folderAndParents, foldersOf } from "./path-sets.ts";
import { readValue, type Snapshot, SnapshotDetails, writeValue } from "./snapshot.ts";

const CLOCK_RESOLUTION_MS = 1000;

const pathOf = (statusEntry: string): string => statusEntry.slice("!! ".length);

/**
 * Takes, compares and restores byte-for-byte copies of a folder's files. Paths are byte strings relative to the root.
 */
export class Snapshots {
  constructor(
    readonly checkout: Checkout,
    /** The store's folder. `git` runs on that repository. */
    readonly store: string,
    readonly git: Git,
    private readonly index: FolderIndex,
  ) {}

  take(): Promise<Snapshot> {
    return this.index.take(this.checkout, this.git);
  }

  detailsOf({ details }: Snapshot): Promise<SnapshotDetails> {
    return readValue(this.git, details, SnapshotDetails);
  }

  /** The ignored files and folders of a snapshot that match `isWanted`. */
  ignoredIn(snapshot: Snapshot, isWanted: (path: string) => boolean): Promise<string[]> {
    return withTempFolder(this.store, async (scratch) => {
      const paths: string[] = [];
      await forEachInSlices(entriesOf(await this.saveIgnored(snapshot, join(scratch, "ignored"))), (entry) => {
        if (isWanted(pathOf(entry))) paths.push(pathOf(entry));
      });
      return paths;
    });
  }

  /** The ignored files and folders that only one of two snapshots has. */
  async compareIgnored(from: Snapshot, to: Snapshot): Promise<{ gone: string[]; added: string[] }> {
    if (from.ignored === to.ignored) return { gone: [], added: [] };
    return withTempFolder(this.store, async (scratch) => {
      const { onlyLeft, onlyRight } = compareListings(
        await this.saveIgnored(from, join(scratch, "from")),
        await this.saveIgnored(to, join(scratch, "to")),
      );
      return { gone: onlyLeft.map(pathOf), added: onlyRight.map(pathOf) };
    });
  }

  private async saveIgnored({ ignored }: Snapshot, file: string): Promise<string> {
    if (ignored === undefined) fs.writeFileSync(file, "");
    else await this.git.save(file, ["cat-file", "blob", ignored]);
    return file;
  }

  writePaths(paths: readonly string[]): Promise<string> {
    return writeValue(this.git, paths);
  }

  readPaths(id: string): Promise<string[]> {
    return readValue(this.git, id, z.array(z.string()));
  }

  compare(from: Snapshot, to: Snapshot): Promise<ChangedFile[]> {
    return changedFiles(this.git, ["--no-renames", from.tree, to.tree]);
  }

  async changedPaths(from: Snapshot, to: Snapshot): Promise<Set<string>> {
    return new Set(await this.git.list("diff-tree", "-r", "-z", "--name-only", "--no-renames", from.tree, to.tree));
  }

  /**
   * The added files that are older than the snapshot `from`, and so were moved in from a place that it did not cover.
   */
  async movedIn(from: Snapshot, to: Snapshot): Promise<string[]> {
    const isOlder = (path: string): boolean => {
      const { birthtimeMs = 0, ctimeMs, mtimeMs = from.at } = lstatOf(onDisk(this.checkout.top, path)) ?? {};
      // A file system without birth times reports zero or the ctime instead.
      return (birthtimeMs > 0 && birthtimeMs !== ctimeMs ? birthtimeMs : mtimeMs) < from.at - CLOCK_RESOLUTION_MS;
    };
    const options = ["-r", "-z", "--name-only", "-M", "--diff-filter=A"];
    const added = await this.git.list("diff-tree", ...options, from.tree, to.tree);
    return added.filter(isOlder);
  }

  /** Restores these files to their state in the snapshot. */
  async restore(snapshot: Snapshot, files: readonly ChangedFile[], options: { keepsFolders: boolean }): Promise<void> {
    const { top, prefix } = this.checkout;
    const written = files.filter(({ change }) => change !== "deleted").map(({ path }) => path);
    const chooseMode = modeChooser((await this.detailsOf(snapshot)).modes);
    await withTempFolder(this.store, async (scratch) => {
      // Check the files out to a temporary folder first, so that a full disk or a missing object fails before anything
      // is changed.
      const git = this.git.with({ GIT_INDEX_FILE: join(scratch, "index") });
      await git.run(["read-tree", snapshot.tree]);
      await git.run(["checkout-index", "-z", `--prefix=${scratch}/files/`, "--stdin"], { input: written });
      for (const { path } of files.filter(({ change }) => change === "deleted")) {
        fs.rmSync(onDisk(top, path), { force: true });
        const emptied = options.keepsFolders ? [] : foldersOf(path).slice(folderAndParents(prefix).length);
        for (const folder of emptied.reverse()) await fs.promises.rmdir(onDisk(top, folder)).catch(() => {});
      }
      const replaced = written.map((path) => {
        const stat = lstatOf(onDisk(top, path));
        return stat?.isFile() ? stat.mode : undefined;
      });
      await git.run(["checkout-index", "-z", "--force", "--stdin"], { input: written });
      for (const [index, path] of written.entries()) {
        const stat = fs.lstatSync(onDisk(top, path));
        if (stat.isFile()) fs.chmodSync(onDisk(top, path), chooseMode(path, stat.mode, replaced[index]));
      }
    });
  }
}
