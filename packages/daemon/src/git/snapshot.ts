import * as z from "zod";
import { FileModes } from "./file-modes.ts";
import { asLines, type Git, quotePath } from "./git.ts";

/** A folder at one moment. All that grows with the folder is in the objects `tree`, `details` and `ignored`. */
export const Snapshot = z.object({
  at: z.number(),
  tree: z.string(),
  details: z.string(),
  /** The entries of `git status -z` for the ignored files, if there are any. */
  ignored: z.string().optional(),
  head: z.string().optional(),
  /** Stands for the state of all its submodules and nested repositories. */
  nested: z.string().optional(),
});
export type Snapshot = z.infer<typeof Snapshot>;

/** Paths are from the top, as bytes. */
export const SnapshotDetails = z.object({
  /** What was there, and is not in the tree, besides what `ignored` lists. */
  unseen: z.array(z.string()),
  modes: FileModes,
  /** Of nested repositories and large files, by which a change to one is noticed. */
  stamps: z.array(z.tuple([z.string(), z.string()])),
});
export type SnapshotDetails = z.infer<typeof SnapshotDetails>;

export function objectsOf({ tree, details, ignored }: Pick<Snapshot, "tree" | "details" | "ignored">): string[] {
  return ignored === undefined ? [tree, details] : [tree, details, ignored];
}

/** Stores a value as a blob, which git compresses and keeps once. Its strings must be bytes. */
export async function writeValue(git: Git, value: unknown): Promise<string> {
  return (await git.run(["hash-object", "-w", "--stdin"], { stdin: JSON.stringify(value) })).trim();
}

export async function readValue<T>(git: Git, id: string, schema: z.ZodType<T>): Promise<T> {
  return schema.parse(JSON.parse(await git.run(["cat-file", "blob", id])));
}

/** Lets git read the objects of other repositories. What is to last must then be copied with `copyObjects`. */
export function withAlternates(git: Git, objectFolders: readonly string[]): Git {
  return git.with({ GIT_ALTERNATE_OBJECT_DIRECTORIES: objectFolders.map(quotePath).join(":") });
}

/** Copies trees with their files into one pack of the store, except what `^TREE` has. Packed data is reused as it is. */
export async function copyObjects(git: Git, store: string, trees: readonly string[]): Promise<void> {
  const memory = ["-c", "core.packedGitWindowSize=16m", "-c", "core.packedGitLimit=64m"];
  const options = ["--revs", "--quiet", "--non-empty", "--window=0", "--compression=1", "--delta-base-offset"];
  await git.run([...memory, "pack-objects", ...options, `${store}/objects/pack/pack`], { stdin: asLines(trees) });
}
