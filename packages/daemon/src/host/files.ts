import fs from "node:fs";
import type * as z from "zod";

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function isDiskFull(error: unknown): boolean {
  return errorCode(error) === "ENOSPC" || errorCode(error) === "EDQUOT";
}

export function makePrivateFolder(path: string): void {
  fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  const { uid, mode } = fs.statSync(path);
  // Some network file systems report every file as owned by another account. There the chmod is skipped: later writes
  // either fail, or show that the folder is ours.
  if (uid === process.getuid?.() && mode & 0o077) fs.chmodSync(path, 0o700);
}

/** After a crash or a power cut, the file holds either its old content or the new, never a part. */
export function writeFileAtomic(path: string, content: string): void {
  const tempFile = `${path}.${process.pid}.tmp`;
  try {
    const file = fs.openSync(tempFile, "w", 0o600);
    try {
      fs.writeFileSync(file, content);
      fs.fdatasyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(tempFile, path);
  } catch (error) {
    fs.rmSync(tempFile, { force: true });
    throw error;
  }
}

/** Returns undefined if the file is missing. Throws if it exists but cannot be read or parsed. */
export function readJson<T>(path: string, schema: z.ZodType<T>): T | undefined {
  try {
    return schema.parse(JSON.parse(fs.readFileSync(path, "utf8")));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw new Error(`${path} is damaged, or was written by a newer Farhand.`, { cause: error });
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Returns a function that lists the files created or changed since this call. */
export function trackFileChanges(paths: readonly string[]): () => string[] {
  const stamp = (path: string): string => {
    try {
      const { size, mtimeMs } = fs.statSync(path);
      return `${size} ${mtimeMs}`;
    } catch {
      return "";
    }
  };
  const before = paths.map(stamp);
  return () => paths.filter((path, index) => stamp(path) !== before[index]);
}

export function freeBytes(folder: string): number | undefined {
  try {
    const { bavail, bsize } = fs.statfsSync(folder);
    return bavail * bsize;
  } catch {
    return undefined;
  }
}
