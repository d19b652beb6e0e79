import fs from "node:fs";
import { join } from "node:path";
import { RpcError } from "@farhand/protocol";
import * as z from "zod";
import { freeBytes, makePrivateFolder, readJson, writeFileAtomic } from "../host/files.ts";
import { Mutex } from "../host/mutex.ts";
import { type Checkout, headOf } from "./checkout.ts";
import { withTempFolder } from "./diff.ts";
import { digestOf } from "./digest.ts";
import { FileModes, NO_MODES, updateModes } from "./file-modes.ts";
import { fileFingerprint, fingerprintRepositories } from "./fingerprints.ts";
import { type FolderChanges, findChanges } from "./folder-changes.ts";
import type { Git } from "./git.ts";
import { copyObjects, objectsOf, type Snapshot, type SnapshotDetails, withAlternates, writeValue } from "./snapshot.ts";

/** Git compares change times by whole seconds, so it can miss a `chmod` of a file that changed this recently. */
const RECENT_MS = 2000;
/** Fewer files are written as loose objects, which can be pruned one by one. */
const MIN_FILES_TO_PACK = 500;
const MAX_STAMPED_FILES = 1000;

/** The parts of the last snapshot that the git index does not hold. Without this file, the index is not trusted. */
const IndexState = z.object({
  format: z.literal(1),
  tree: z.string(),
  details: z.string(),
  detailsDigest: z.string(),
  modes: FileModes,
  recent: z.array(z.string()),
  datasets: z.array(z.string()),
});
type IndexState = z.infer<typeof IndexState>;

/** Takes the snapshots of one folder, for all its sessions. A git index tells which files must be read again. */
export class FolderIndex {
  private readonly mutex = new Mutex();
  private readonly indexFile: string;
  private readonly stateFile: string;

  constructor(
    private readonly store: string,
    private readonly folder: string,
  ) {
    this.indexFile = join(folder, "index");
    this.stateFile = join(folder, "index.json");
  }

  take(checkout: Checkout, storeGit: Git): Promise<Snapshot> {
    const git = storeGit.with({ GIT_INDEX_FILE: this.indexFile });
    return this.mutex.run(() =>
      this.record(checkout, git, true).catch((error: unknown) => {
        if (error instanceof RpcError && error.reason === "disk_full") throw error;
        // The index may be damaged, or the user's `git gc` may have removed an object before it was copied.
        fs.rmSync(this.stateFile, { force: true });
        return this.record(checkout, git, false);
      }),
    );
  }

  /** The objects that the next snapshot builds on, which must not be pruned. */
  objects(): string[] {
    const state = readJson(this.stateFile, IndexState);
    return state ? objectsOf(state) : [];
  }

  private async record(checkout: Checkout, git: Git, mayBorrow: boolean): Promise<Snapshot> {
    const at = Date.now();
    const earlier = readJson(this.stateFile, IndexState);
    makePrivateFolder(this.folder);
    // Nothing else uses this index, so any lock file was left by a crash.
    fs.rmSync(`${this.indexFile}.lock`, { force: true });
    if (!earlier) fs.rmSync(this.indexFile, { force: true });
    const last = earlier ?? { recent: [], datasets: [] };
    const changes = await withTempFolder(this.folder, (scratch) => findChanges(checkout, git, last, scratch));
    const isSame = earlier !== undefined && changes.written.size + changes.removed.length === 0;
    if (!isSame) {
      this.checkSpace(changes);
      fs.rmSync(this.stateFile, { force: true });
      if (mayBorrow && !earlier) await this.copyTrackedFiles(checkout, git, changes);
      await updateIndex(git, changes.removed, [...changes.written.keys()]);
    }
    const [tree, head, repositories] = await Promise.all([
      isSame ? earlier.tree : git.line("write-tree"),
      headOf(checkout.git),
      fingerprintRepositories(checkout, changes.repositories),
    ]);
    const largeFiles = changes.uncopied
      .slice(0, MAX_STAMPED_FILES)
      .map((path): [string, string] => [path, fileFingerprint(checkout.top, path)]);
    const modes = updateModes(earlier?.modes ?? NO_MODES, changes.removed, changes.written);
    const content: SnapshotDetails = { unseen: changes.unseen, modes, stamps: repositories.concat(largeFiles) };
    const detailsDigest = digestOf(content);
    const details = detailsDigest === earlier?.detailsDigest ? earlier.details : await writeValue(git, content);
    if (!isSame || details !== earlier.details) {
      const recent: string[] = [];
      for (const [path, { ctimeMs }] of changes.written) if (ctimeMs > at - RECENT_MS) recent.push(path);
      const state: IndexState = { format: 1, tree, details, detailsDigest, modes, recent, datasets: changes.datasets };
      writeFileAtomic(this.stateFile, JSON.stringify(state));
    }
    const nested = repositories.length > 0 ? digestOf(repositories) : undefined;
    return { at, tree, details, ignored: changes.ignored, head, nested };
  }

  /** Copying from the user's packs is several times faster and smaller than writing an object for each file. */
  private async copyTrackedFiles(checkout: Checkout, git: Git, { written, untracked }: FolderChanges): Promise<void> {
    if (written.size - untracked.size < MIN_FILES_TO_PACK) return;
    // If the store has a pack, another folder of the project was snapshotted first, so most of these files are stored
    // already.
    if (fs.readdirSync(join(this.store, "objects", "pack")).some((name) => name.endsWith(".idx"))) return;
    const borrower = withAlternates(git, [join(checkout.commonDir, "objects")]);
    const tracked = [...written.keys()].filter((path) => !untracked.has(path));
    await updateIndex(borrower, [], tracked);
    await copyObjects(borrower, this.store, [await borrower.line("write-tree")]);
    await git.run(["prune-packed", "--quiet"]);
  }

  /** The journal and the sessions' files are on the same disk, and matter more than a snapshot. */
  private checkSpace({ written }: FolderChanges): void {
    let bytes = 0;
    for (const { size } of written.values()) bytes += size;
    if (bytes <= (freeBytes(this.store) ?? Number.POSITIVE_INFINITY) / 2) return;
    throw new RpcError(
      "disk_full",
      `A copy of the files (${Math.ceil(bytes / 2 ** 20)} MiB) would use more than half of the free space on the disk where Farhand keeps its data.`,
      "Free some space on that disk.",
    );
  }
}

async function updateIndex(git: Git, removed: readonly string[], written: readonly string[]): Promise<void> {
  if (removed.length > 0) await git.run(["update-index", "-z", "--force-remove", "--stdin"], { input: removed });
  if (written.length > 0) {
    await git.run(["update-index", "-z", "--add", "--remove", "--replace", "--stdin"], { input: written });
  }
}
