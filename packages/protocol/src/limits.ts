const MIB = 1024 * 1024;

export const LIMITS = {
  promptBytes: MIB,
  rpcBodyBytes: 8 * MIB,
  queuedMessages: 100,
  agentLineBytes: 64 * MIB,
  fileBytes: 2048 * MIB,
  shellMs: 20_000,
  /** The time limit for an agent to list its models or its conversations. */
  agentQueryMs: 45_000,
  cloneMs: 30 * 60 * 1000,
  /** The time limit for the git work of one call. */
  gitMs: 10 * 60 * 1000,
  /** A larger file is never snapshotted, and is left out of diffs and merges unless it is staged. */
  snapshotFileBytes: 5 * MIB,
  /** The size limit for the file of a custom command or a workflow. */
  libraryFileBytes: MIB,
  patchBytes: 4 * MIB,
  journalBytes: 1024 * MIB,
  journalAgeMs: 30 * 24 * 60 * 60 * 1000,
  /** An idle stream carries a `ping` this often, so that silence means a dead link. */
  pingIntervalMs: 10_000,
} as const;
