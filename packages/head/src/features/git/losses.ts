import type { Loss, Worktree } from "@farhand/protocol";
import type { Services } from "../../app/services.ts";
import type { Session } from "../../db/repositories/sessions.ts";

/** A daemon of release 0.1 reports no sizes. */
export type LostFile = Omit<Loss, "bytes"> & { readonly bytes?: number };

/** What the removal of a worktree would lose. */
export interface Losses {
  readonly files: readonly LostFile[];
  /** The worktree's folder, if it has been moved or deleted, so that only git's record of it is left. */
  readonly missingFolder: string | undefined;
  readonly unmergedCommits: number;
  /** The names of the sessions that have had a turn. */
  readonly sessions: readonly string[];
  /** Confirms the removal for as long as the worktree stays as it is. */
  readonly token: string;
}

export async function findLosses(
  { store, redact }: Services,
  worktree: Worktree,
  sessions: readonly Session[],
): Promise<Losses> {
  const files: readonly LostFile[] = worktree.losses ?? [
    ...worktree.uncommitted.map((path) => ({ path, kind: "uncommitted" as const })),
    ...worktree.ignored.map((path) => ({ path, kind: "ignored" as const })),
  ];
  const usedSessions: string[] = [];
  for (const { id, name } of sessions) {
    if (await store.turns.hasAny(id)) usedSessions.push(name);
  }
  return {
    files: files.map((file) => ({ ...file, path: redact(file.path) })),
    missingFolder: worktree.isMissing ? worktree.path : undefined,
    unmergedCommits: worktree.unmerged,
    sessions: usedSessions,
    token: worktree.stateId,
  };
}

export function losesAnything({ files, missingFolder, unmergedCommits, sessions }: Losses): boolean {
  return files.length > 0 || missingFolder !== undefined || unmergedCommits > 0 || sessions.length > 0;
}
