import * as z from "zod";
import { FileModes } from "./file-modes.ts";
import { asLines, type Git, quotePath } from "./git.ts";

/**
 * A folder's state at one moment. Everything that grows with the folder is in the git objects `tree`, `details` and
 * `ignored`.
 */
export const Snapshot = z.object({
  at: z.number(),
  tree: z.string(),
  details: z.string(),
  /** A blob with the `git status -z` entries of the ignored files, if there are any. */
  ignored: z.string().optional(),
  head: z.string().optional(),
  /** A digest of the state of all submodules and nested repositories. */
  nested: z.string().optional(),
});
export type Snapshot = z.infer<typeof Snapshot>;

/** Paths are byte strings relative to the root. */
export const SnapshotDetails = z.object({
  /** Paths that existed but are not in the tree, apart from the ignored files. */
  unseen: z.array(z.string()),
  modes: FileModes,
  /** Fingerprints of nested repositories and large files, used to detect changes to them. */
  stamps: z.array(z.tuple([z.string(), z.string()])),
});
export type SnapshotDetails = z.infer<typeof SnapshotDetails>;

export function objectsOf({ tree, details, ignored }: Pick<Snapshot, "tree" | "details" | "ignored">): string[] {
  return ignored === undefined ? [tree, details] : [tree, details, ignored];
}

/** Stores a value as a blob, which git compresses and deduplicates. Its strings must be byte strings. */
export async function writeValue(git: Git, value: unknown): Promise<string> {
  return (await git.run(["hash-object", "-w", "--stdin"], { stdin: JSON.stringify(value) })).trim();
}

export async function readValue<T>(git: Git, id: string, schema: z.ZodType<T>): Promise<T> {
  return schema.parse(JSON.parse(await git.run(["cat-file", "blob", id])));
}

/** Lets git read the objects of other repositories. Objects that must be kept have to be copied with `copyObjects`. */
export function withAlternates(git: Git, objectFolders: readonly string[]): Git {
  return git.with({ GIT_ALTERNATE_OBJECT_DIRECTORIES: objectFolders.map(quotePath).join(":") });
}

/**
 * Copies trees and their files into one pack in the store. An entry `^TREE` excludes that tree's objects. Packed data
 * is reused without recompression.
 */
export async function copyObjects(git: Git, store: string, trees: readonly string[]): Promise<void> {
  const memory = ["-c", "core.packedGitWindowSize=16m", "-c", "core.packedGitLimit=64m"];
  const options = ["--revs", "--quiet", "--non-empty", "--window=0", "--compression=1", "--delta-base-offset"];
  await git.run([...memory, "pack-objects", ...options, `${store}/objects/pack/pack`], { stdin: asLines(trees) });
}
