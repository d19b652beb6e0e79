import * as z from "zod";

const PERMISSIONS = 0o7777;
const EXECUTABLE = 0o100;
const READABLE_BY_ALL = 0o044;
const FILE_TYPE = 0o170000;
const REGULAR_FILE = 0o100000;

/** The permissions of a folder's files. Git keeps only whether a file can be run. */
export const FileModes = z.object({
  usual: z.object({ plain: z.number().optional(), executable: z.number().optional() }),
  exceptions: z.array(z.tuple([z.string(), z.number()])),
});
export type FileModes = z.infer<typeof FileModes>;

export const NO_MODES: FileModes = { usual: {}, exceptions: [] };

const kindOf = (mode: number): keyof FileModes["usual"] => (mode & EXECUTABLE ? "executable" : "plain");

/** The first files that are seen decide what is usual, since the files that follow it are not listed. */
export function updateModes(
  earlier: FileModes,
  removed: readonly string[],
  seen: ReadonlyMap<string, { mode: number }>,
): FileModes {
  const counts = new Map<number, number>();
  for (const { mode } of seen.values()) {
    if ((mode & FILE_TYPE) === REGULAR_FILE) counts.set(mode, (counts.get(mode) ?? 0) + 1);
  }
  const usual = { ...earlier.usual };
  for (const [mode] of [...counts].sort((a, b) => b[1] - a[1])) usual[kindOf(mode)] ??= mode;
  const exceptions = new Map(earlier.exceptions);
  for (const path of removed) exceptions.delete(path);
  for (const [path, { mode }] of seen) {
    if (counts.has(mode) && mode !== usual[kindOf(mode)]) exceptions.set(path, mode);
    else exceptions.delete(path);
  }
  return { usual, exceptions: [...exceptions] };
}

/**
 * Chooses the permissions of a restored file, from the mode that git gave it and that of the file that it replaced.
 * A file that was private is so again. Otherwise it keeps those of the replaced file, which may have been made private.
 */
export function modeChooser(modes: FileModes): (path: string, written: number, replaced: number | undefined) => number {
  const exceptions = new Map(modes.exceptions);
  return (path, written, replaced) => {
    const recorded = exceptions.get(path) ?? modes.usual[kindOf(written)];
    const wasPrivate = recorded !== undefined && (recorded & READABLE_BY_ALL) !== READABLE_BY_ALL;
    const keepsReplaced = !wasPrivate && replaced !== undefined && kindOf(replaced) === kindOf(written);
    return (keepsReplaced ? replaced : (recorded ?? written)) & PERMISSIONS;
  };
}
