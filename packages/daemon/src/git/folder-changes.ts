import { join } from "node:path";
import { type Checkout, statusArguments, statusReader } from "./checkout.ts";
import type { Git } from "./git.ts";
import { compareListings, copyTail, entriesOf } from "./listings.ts";
import { within } from "./path-sets.ts";
import { type FilteredFiles, filterFiles, withoutLargeFolders } from "./snapshot-filter.ts";

/** If more than this of tracked files is new to the snapshots at once, it is treated as a committed dataset. */
const MAX_TRACKED_BYTES = 2 * 2 ** 30;

/** How a folder differs from its snapshot index. Paths are byte strings relative to the root. */
export interface FolderChanges extends Pick<FilteredFiles, "repositories" | "uncopied"> {
  /** The files to read and store. */
  readonly written: FilteredFiles["kept"];
  /** The files in `written` that the user's git does not track. */
  readonly untracked: ReadonlySet<string>;
  readonly removed: string[];
  /** The id of the blob that lists the ignored files. `unseen` lists everything else that exists but is not copied. */
  readonly ignored: string | undefined;
  readonly unseen: string[];
  readonly datasets: string[];
}

interface LastScan {
  /** Files to check again even if git reports them as unchanged. */
  readonly recent: readonly string[];
  /** Tracked folders that are left out. */
  readonly datasets: readonly string[];
}

/** Git checks every file. The daemon itself checks only those that are changed, new or untracked. */
export async function findChanges(
  checkout: Checkout,
  indexGit: Git,
  last: LastScan,
  scratch: string,
): Promise<FolderChanges> {
  const { git, prefix } = checkout;
  const [tracked, indexed, changed, statusFile] = await Promise.all([
    git.save(join(scratch, "tracked"), ["ls-files", "-z", "--", prefix || "."]),
    indexGit.save(join(scratch, "indexed"), ["ls-files", "-z"]),
    indexGit.list("diff-files", "--name-only", "-z"),
    git.save(join(scratch, "status"), statusArguments(prefix, "all")),
  ]);
  const { onlyLeft: notIndexed, onlyRight: notTracked } = compareListings(tracked, indexed);
  const status = await readStatus(statusFile, indexGit);
  const stale = new Set(changed.concat(last.recent));
  const indexedUntracked = new Set(notTracked);
  const isInDataset = within(last.datasets);
  const newTracked = last.datasets.length > 0 ? notIndexed.filter((path) => !isInDataset(path)) : notIndexed;
  const staleTracked = [...stale].filter((path) => !indexedUntracked.has(path));
  const filtered = await filterFiles(checkout.top, newTracked.concat(staleTracked), status.untracked);
  const { kept, repositories, uncopied } = filtered;

  const datasets = [...last.datasets];
  const small = withoutLargeFolders(newTracked, (path) => kept.get(path)?.size ?? 0, MAX_TRACKED_BYTES, datasets);
  if (small.length < newTracked.length) {
    const admitted = new Set(small);
    for (const path of newTracked) if (!admitted.has(path)) kept.delete(path);
  }

  const removed = notTracked.concat(staleTracked).filter((path) => !kept.has(path));
  for (const path of notTracked) if (!stale.has(path)) kept.delete(path);
  return {
    written: kept,
    untracked: new Set(status.untracked.filter((path) => kept.has(path))),
    removed,
    ignored: status.ignored,
    unseen: filtered.leftOut.concat(datasets),
    repositories: repositories.sort(),
    uncopied: uncopied.sort(),
    datasets,
  };
}

/** Git lists ignored files last, so that part of the output is stored as a blob without being parsed. */
async function readStatus(file: string, store: Git): Promise<{ untracked: string[]; ignored: string | undefined }> {
  const untracked: string[] = [];
  const read = statusReader();
  let offset = 0;
  for (const entry of entriesOf(file)) {
    const { kind, path } = read(entry);
    if (kind === "ignored") {
      copyTail(file, offset, `${file}.ignored`);
      return { untracked, ignored: await store.line("hash-object", "-w", "--no-filters", `${file}.ignored`) };
    }
    if (kind === "untracked") untracked.push(path);
    offset += entry.length + 1;
  }
  return { untracked, ignored: undefined };
}
