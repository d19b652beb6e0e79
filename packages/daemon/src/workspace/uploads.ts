import fs from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { LIMITS, RpcError, type Upload, type UploadResult } from "@farhand/protocol";
import { isDiskFull, makePrivateFolder } from "../host/files.ts";
import { expandHome } from "../host/paths.ts";

const PREFIX = "upload-";
const MAX_NAME_LENGTH = 60;
/** No finished upload has a name that begins with a dot. */
const PARTIAL_FILE = ".partial";
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** The files that heads send, each in a private folder of its own. */
export class Uploads {
  constructor(private readonly defaultPool: string) {}

  async receive(upload: Upload, body: AsyncIterable<Buffer>): Promise<UploadResult> {
    const { id, name, size, offset = 0, poolBytes } = upload;
    const limit = Math.min(poolBytes, LIMITS.fileBytes);
    if (size !== undefined && size > limit) throw tooLarge(limit);
    const pool = this.openPool(upload);
    const folder = join(pool, `${PREFIX}${id}`);
    const path = join(folder, safeName(name));
    const partial = join(folder, PARTIAL_FILE);
    // The upload is already complete. The response to its last chunk may have been lost.
    if (size !== undefined && sizeOf(path) === size) return { path: fs.realpathSync.native(path), received: size };
    if (size === undefined) fs.rmSync(folder, { recursive: true, force: true });
    makePrivateFolder(folder);
    try {
      // A chunk beyond the end would leave a hole, so it is skipped. `received` tells the sender where to continue.
      if (offset <= (sizeOf(partial) ?? 0)) await writeAt(partial, offset, body, size ?? limit);
    } catch (error) {
      const canResume = size !== undefined && !(error instanceof RpcError) && !isDiskFull(error);
      if (!canResume) fs.rmSync(folder, { recursive: true, force: true });
      throw error;
    }
    const received = sizeOf(partial) ?? 0;
    if (size !== undefined && received < size) return { received };
    fs.renameSync(partial, path);
    evict(pool, folder, poolBytes);
    return { path: fs.realpathSync.native(path), received: size };
  }

  discard(upload: Pick<Upload, "id" | "folder">): void {
    fs.rmSync(join(this.openPool(upload), `${PREFIX}${upload.id}`), { recursive: true, force: true });
  }

  private openPool({ folder }: Pick<Upload, "folder">): string {
    // The configured folder may hold the user's or other accounts' files, so uploads are kept and evicted only in a
    // subfolder.
    const pool = folder ? resolve(homedir(), expandHome(folder), `farhand-${process.getuid?.()}`) : this.defaultPool;
    makePrivateFolder(pool);
    if (!folder || fs.lstatSync(pool).uid === process.getuid?.()) return pool;
    const next = "Choose another `file_pool.remote_dir`.";
    throw new RpcError("path_not_found", `${pool} belongs to another account.`, next);
  }
}

function safeName(name: string): string {
  const characters = Array.from(name.replace(/[\p{Cc}/\\]/gu, "_"));
  return characters
    .slice(-MAX_NAME_LENGTH)
    .join("")
    .replace(/^[.-]|^$/, "_");
}

function sizeOf(path: string): number | undefined {
  return fs.statSync(path, { throwIfNoEntry: false })?.size;
}

function tooLarge(limit: number): RpcError {
  return new RpcError("file_too_large", `The file is larger than the upload limit of ${limit} bytes.`);
}

/**
 * Writes at an offset instead of appending, so a chunk that arrives twice, or late over a dead connection, does no
 * harm.
 */
async function writeAt(path: string, offset: number, body: AsyncIterable<Buffer>, limit: number): Promise<void> {
  fs.closeSync(fs.openSync(path, "a", 0o600));
  await pipeline(
    body,
    async function* (chunks: AsyncIterable<Buffer>) {
      let end = offset;
      for await (const chunk of chunks) {
        end += chunk.length;
        if (end > limit) throw tooLarge(limit);
        yield chunk;
      }
    },
    fs.createWriteStream(path, { flags: "r+", start: offset }),
  );
}

/** Removes abandoned uploads, and the oldest uploads that do not fit in `poolBytes`. */
function evict(pool: string, kept: string, poolBytes: number): void {
  const uploads = fs
    .readdirSync(pool, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name.startsWith(PREFIX))
    .map(({ name }) => join(pool, name))
    .map((folder) => ({
      folder,
      time: folder === kept ? Number.MAX_SAFE_INTEGER : fs.statSync(folder).mtimeMs,
      bytes: fs.readdirSync(folder).reduce((sum, name) => sum + fs.lstatSync(join(folder, name)).size, 0),
    }))
    .sort((a, b) => b.time - a.time);
  let total = 0;
  for (const { folder, bytes } of uploads) {
    total += bytes;
    const partial = fs.statSync(join(folder, PARTIAL_FILE), { throwIfNoEntry: false });
    const isAbandoned = partial !== undefined && Date.now() - partial.mtimeMs > ABANDONED_AFTER_MS;
    if (total > poolBytes || isAbandoned) fs.rmSync(folder, { recursive: true, force: true });
  }
}
