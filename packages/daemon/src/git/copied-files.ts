import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { readJson, writeFileAtomic } from "../host/files.ts";
import { lstatOf, onDisk, toBytes } from "./git.ts";
import { asFolder, overlapping } from "./path-sets.ts";
import { readMetadata } from "./worktree-metadata.ts";

/** The shared skills and instructions that Farhand has copied into a worktree, with byte paths relative to its root. */
const CopiedFiles = z.object({
  format: z.literal(1),
  files: z.array(z.object({ path: z.string(), bytes: z.number(), sha256: z.string() })),
});

const FILE = "farhand-copies.json";

const sha256Of = (content: Buffer): string => createHash("sha256").update(content).digest("hex");

/** Records the copies in a Farhand worktree, so that removing the worktree does not count them as the user's files. */
export function recordCopies(gitDir: string, copies: readonly { path: string; content: Buffer }[]): void {
  if (!readMetadata(gitDir)) return;
  const earlier = readJson(join(gitDir, FILE), CopiedFiles)?.files ?? [];
  const added = copies
    .map(({ path, content }) => ({ path: toBytes(path), bytes: content.length, sha256: sha256Of(content) }))
    .filter((file) => !earlier.some(({ path, sha256 }) => path === file.path && sha256 === file.sha256));
  if (added.length > 0) {
    writeFileAtomic(join(gitDir, FILE), JSON.stringify({ format: 1, files: earlier.concat(added) }));
  }
}

/** Returns a test for whether a path is an unchanged copy, or a folder that contains only such copies. */
export function copyDetector(gitDir: string, top: string): (path: string) => boolean {
  const files = readJson(join(gitDir, FILE), CopiedFiles)?.files ?? [];
  const isNearCopy = overlapping(files.map(({ path }) => path));
  const isCopy = (path: string): boolean => {
    const file = onDisk(top, path);
    const stat = isNearCopy(path) ? lstatOf(file) : undefined;
    if (stat?.isDirectory()) return fs.readdirSync(file, "latin1").every((name) => isCopy(asFolder(path) + name));
    if (!stat?.isFile()) return false;
    return files.some(
      (copy) => copy.path === path && copy.bytes === stat.size && copy.sha256 === sha256Of(fs.readFileSync(file)),
    );
  };
  return isCopy;
}
