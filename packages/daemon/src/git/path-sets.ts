// Paths here are from the top of a checkout. A folder ends in a slash, and the top itself is empty.

export const asFolder = (path: string): string => (path.endsWith("/") ? path : `${path}/`);

export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/", path.length - 2) + 1);
}

/** `a/b/c` gives `a/` and `a/b/`. */
export function foldersOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === "" ? [] : [...foldersOf(parent), parent];
}

/** Whether a path is one of these, or lies in one. */
export function within(paths: readonly string[]): (path: string) => boolean {
  const known = new Set(paths.map(asFolder));
  return (path) => {
    for (let each = asFolder(path); each !== ""; each = parentOf(each)) if (known.has(each)) return true;
    return false;
  };
}

/** Also whether one of these lies in it. */
export function overlapping(paths: readonly string[]): (path: string) => boolean {
  const isWithin = within(paths);
  const folders = new Set([...new Set(paths.map(parentOf))].flatMap((parent) => foldersOf(`${parent}x`)));
  return (path) => isWithin(path) || folders.has(asFolder(path));
}

/** Compares two outputs of `git ls-files -z`, which are sorted, without building a list of either. */
export function compareListings(left: string, right: string): { onlyLeft: string[]; onlyRight: string[] } {
  const onlyLeft: string[] = [];
  const onlyRight: string[] = [];
  if (left === right) return { onlyLeft, onlyRight };
  const leftNames = distinctNames(left);
  const rightNames = distinctNames(right);
  let a = leftNames.next().value;
  let b = rightNames.next().value;
  while (a !== undefined || b !== undefined) {
    if (a === b) {
      a = leftNames.next().value;
      b = rightNames.next().value;
    } else if (a !== undefined && (b === undefined || a < b)) {
      onlyLeft.push(a);
      a = leftNames.next().value;
    } else if (b !== undefined) {
      onlyRight.push(b);
      b = rightNames.next().value;
    }
  }
  return { onlyLeft, onlyRight };
}

/** Git lists a file with a conflict once for each side. */
function* distinctNames(listing: string): Generator<string, undefined> {
  let previous = "";
  for (let start = 0, end = listing.indexOf("\0"); end >= 0; start = end + 1, end = listing.indexOf("\0", start)) {
    const name = listing.slice(start, end);
    if (name !== previous) yield name;
    previous = name;
  }
}
