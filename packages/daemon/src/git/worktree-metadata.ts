import { join } from "node:path";
import * as z from "zod";
import { readJson, writeFileAtomic } from "../host/files.ts";

/** Stored in the worktree's git directory, so that git removes it together with the worktree. */
const WorktreeMetadata = z.object({
  format: z.literal(1),
  name: z.string(),
  path: z.string(),
  base: z.string(),
  origin: z.string(),
});
export type WorktreeMetadata = z.infer<typeof WorktreeMetadata>;

const FILE = "farhand.json";

/** Returns undefined for a worktree that Farhand did not create. */
export function readMetadata(gitDir: string): WorktreeMetadata | undefined {
  return readJson(join(gitDir, FILE), WorktreeMetadata);
}

export function writeMetadata(gitDir: string, metadata: WorktreeMetadata): void {
  writeFileAtomic(join(gitDir, FILE), JSON.stringify(metadata));
}
