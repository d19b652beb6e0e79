import * as z from "zod";

const PERMISSIONS = 0o7777;
const EXECUTABLE = 0o100;
const READABLE_BY_ALL = 0o044;
const FILE_TYPE = 0o170000;
const REGULAR_FILE = 0o100000;

/** The permissions of a folder's files. Git records only the executable bit. */
export const FileModes = z.object({
  usual: z.object({ plain: z.number().optional(), executable: z.number().optional() }),
  exceptions: z.array(z.tuple([z.string(), z.number()])),
});
export type FileModes = z.infer<typeof FileModes>;

export const NO_MODES: FileModes = { usual: {}, exceptions: [] };

const kindOf = (mode: number): keyof FileModes["usual"] => (mode & EXECUTABLE ? "executable" : "plain");

/** The usual modes are fixed by the first scan, because files that have the usual mode are not listed individually. */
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
 * Chooses a restored file's permissions, given the mode that git wrote and the mode of the file that it replaced. A
 * file that was private becomes private again. Otherwise the replaced file's mode is kept, since the user may have made
 * it private.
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
