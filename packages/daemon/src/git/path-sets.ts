// Paths here are relative to the root of a checkout. A folder's path ends in a slash, and the root is the empty string.

export const asFolder = (path: string): string => (path.endsWith("/") ? path : `${path}/`);

export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/", path.length - 2) + 1);
}

/** `a/b/c` gives `a/` and `a/b/`. */
export function foldersOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === "" ? [] : [...foldersOf(parent), parent];
}

/** `a/b/` gives `a/` and `a/b/`. */
export function folderAndParents(folder: string): string[] {
  return folder === "" ? [] : [...foldersOf(folder), folder];
}

/** Returns a test for whether a path is one of `paths`, or is inside one. */
export function within(paths: readonly string[]): (path: string) => boolean {
  const known = new Set(paths.map(asFolder));
  return (path) => {
    for (let each = asFolder(path); each !== ""; each = parentOf(each)) if (known.has(each)) return true;
    return false;
  };
}

/** Like `within`, but also true for a folder that contains one of `paths`. */
export function overlapping(paths: readonly string[]): (path: string) => boolean {
  const isWithin = within(paths);
  const folders = new Set([...new Set(paths.map(parentOf))].flatMap(folderAndParents));
  return (path) => isWithin(path) || folders.has(asFolder(path));
}
