import fs from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import * as z from "zod";
import { makePrivateFolder, readJson, writeFileAtomic } from "../host/files.ts";
import type { Environment } from "../host/login-environment.ts";
import { Mutex } from "../host/mutex.ts";
import type { Checkout } from "./checkout.ts";
import { digestOf } from "./digest.ts";
import { FolderIndex } from "./folder-index.ts";
import { asLines, Git } from "./git.ts";

const NO_CONVERSION_ATTRIBUTES = "* -text -filter -ident -working-tree-encoding\n";
/** Pruning walks every kept snapshot, so it waits until the sessions have released this many objects. */
const OBJECTS_PER_PRUNE = 10;

/** What must be kept for one session: the key of the folder whose index it shares, and the objects of its snapshots. */
const SnapshotClaim = z.object({ format: z.literal(1), folder: z.string(), objects: z.array(z.string()) });

/** A repository and all its worktrees share a store. */
export const storeKeyOf = ({ commonDir }: Checkout): string => digestOf(commonDir);
const folderKeyOf = ({ top, prefix }: Checkout): string => digestOf([top, prefix]);

/** The snapshot stores of this machine. */
export class SnapshotStores {
  private readonly byKey = new Map<string, SnapshotStore>();

  constructor(
    private readonly folder: string,
    private readonly log: Logger,
  ) {}

  get(key: string): SnapshotStore {
    const store = this.byKey.get(key) ?? new SnapshotStore(join(this.folder, key), this.log);
    this.byKey.set(key, store);
    return store;
  }
}

/**
 * A bare repository with the snapshots of all sessions of one project. It has its own copy of every object, so nothing
 * that is done to the user's repository can damage it. Only this daemon uses it, so it needs no lock files.
 */
export class SnapshotStore {
  private readonly indexes = new Map<string, FolderIndex>();
  private readonly setup = new Mutex();
  private users = 0;
  private cleaning: Promise<void> | undefined;
  private garbage = 0;

  constructor(
    readonly folder: string,
    private readonly log: Logger,
  ) {}

  /** Nothing is pruned while `work` runs. `work` must `claim` the objects that it needs afterwards. */
  use<T>(sessionId: string, checkout: Checkout, work: (git: Git, index: FolderIndex) => Promise<T>): Promise<T> {
    const git = this.isolate(checkout.git);
    return this.withoutPruning(git, async () => {
      await this.setup.run(() => this.create(git, checkout));
      if (!fs.existsSync(this.claimFile(sessionId))) this.claim(sessionId, checkout, []);
      const index = this.indexOf(folderKeyOf(checkout));
      return work(git.with({ GIT_WORK_TREE: checkout.top }), index);
    });
  }

  /** Replaces the list of objects that are kept for a session. */
  claim(sessionId: string, checkout: Checkout, objects: readonly string[]): void {
    const claim = { format: 1, folder: folderKeyOf(checkout), objects: [...new Set(objects)] };
    const earlier = readJson(this.claimFile(sessionId), SnapshotClaim);
    if (JSON.stringify(earlier) === JSON.stringify(claim)) return;
    writeFileAtomic(this.claimFile(sessionId), JSON.stringify(claim));
    this.garbage += earlier?.objects.filter((id) => !claim.objects.includes(id)).length ?? 0;
  }

  /** Frees the objects that only this session needed. Releasing the last session deletes the whole store. */
  async release(sessionId: string, env: Environment): Promise<void> {
    await this.withoutPruning(this.isolate(Git.in(this.folder, env)), async () => {
      fs.rmSync(this.claimFile(sessionId), { force: true });
      this.garbage = OBJECTS_PER_PRUNE;
    });
    await this.cleaning;
  }

  /** The user's settings, such as filters and hooks, must not reach the store. */
  private isolate(git: Git): Git {
    return git.with({
      HOME: this.folder,
      XDG_CONFIG_HOME: this.folder,
      GIT_CONFIG_GLOBAL: "/dev/null",
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_ALTERNATE_OBJECT_DIRECTORIES: "",
      GIT_DIR: this.folder,
    });
  }

  private async create(git: Git, checkout: Checkout): Promise<void> {
    const attributes = join(this.folder, "info", "attributes");
    if (fs.existsSync(attributes)) return;
    for (const each of ["info", "claims"]) makePrivateFolder(join(this.folder, each));
    const format = (await checkout.git.tryLine("config", "extensions.objectFormat")) ?? "sha1";
    await git.with({ GIT_DEFAULT_HASH: format }).run(["init", "--bare", "--template="]);
    writeFileAtomic(attributes, NO_CONVERSION_ATTRIBUTES);
  }

  private async withoutPruning<T>(git: Git, work: () => Promise<T>): Promise<T> {
    while (this.cleaning) await this.cleaning;
    this.users++;
    try {
      return await work();
    } finally {
      this.users--;
      if (this.users === 0 && this.garbage >= OBJECTS_PER_PRUNE) this.startCleaning(git.at(this.folder));
    }
  }

  private startCleaning(git: Git): void {
    this.garbage = 0;
    this.cleaning = this.clean(git)
      .catch((err: unknown) => this.log.warn({ err, store: this.folder }, "cannot free old snapshots"))
      .finally(() => {
        this.cleaning = undefined;
      });
  }

  private async clean(git: Git): Promise<void> {
    const claims = this.namesIn("claims")
      .filter((name) => name.endsWith(".json"))
      .flatMap((name) => readJson(join(this.folder, "claims", name), SnapshotClaim) ?? []);
    if (claims.length === 0) return this.remove();
    const folders = new Set(claims.map(({ folder }) => folder));
    for (const key of this.namesIn("folders").filter((each) => !folders.has(each))) {
      fs.rmSync(join(this.folder, "folders", key), { recursive: true });
      this.indexes.delete(key);
    }
    const latest = [...folders].flatMap((key) => this.indexOf(key).objects());
    const roots = new Set(latest.concat(claims.flatMap(({ objects }) => objects)));
    // The roots are written as refs, because those of many sessions would not fit on a command line.
    writeFileAtomic(join(this.folder, "packed-refs"), asLines([...roots].map((id) => `${id} refs/kept/${id}`)));
    await git.run(["prune", "--expire=now"]);
  }

  /** The folder is renamed first, so that a crash halfway never leaves a store with missing objects. */
  private async remove(): Promise<void> {
    const trash = `${this.folder}.removed`;
    this.indexes.clear();
    await fs.promises.rm(trash, { recursive: true, force: true });
    if (fs.existsSync(this.folder)) fs.renameSync(this.folder, trash);
    await fs.promises.rm(trash, { recursive: true, force: true });
  }

  private indexOf(key: string): FolderIndex {
    const index = this.indexes.get(key) ?? new FolderIndex(this.folder, join(this.folder, "folders", key));
    this.indexes.set(key, index);
    return index;
  }

  private namesIn(folder: string): string[] {
    return fs.existsSync(join(this.folder, folder)) ? fs.readdirSync(join(this.folder, folder)) : [];
  }

  private claimFile(sessionId: string): string {
    return join(this.folder, "claims", `${sessionId}.json`);
  }
}
