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
