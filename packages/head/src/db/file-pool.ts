import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { OutgoingFile } from "../chat/adapter.ts";
import { errorCode, UserError } from "../lib/errors.ts";
import { size } from "../lib/format.ts";
import { FILE_LIFE_MS } from "./repositories/files.ts";
import type { Store } from "./store.ts";

/** The user may keep other files in the folder, so only names that match this are ever removed. */
const OWN_FILE = /^farhand-[0-9a-f-]{36}$/;
const PART_BYTES = 2 ** 20;

/**
 * `uploads` go from people to machines, and `downloads` the other way. `staged` holds a browser's files until it sends
 * them.
 */
export type FilePools = Readonly<Record<"uploads" | "downloads" | "staged", FilePool>>;

/** Temporary files on their way through the head. They are stored under random names, and copied to a shared store. */
export class FilePool {
  constructor(
    private readonly folder: string,
    readonly maxBytes: number,
    private readonly store: Pick<Store, "isShared" | "files">,
  ) {}

  /** Returns the file's path. The oldest files are removed to make room. */
  async add(name: string, content: Readable, limit = this.maxBytes): Promise<string> {
    const path = await this.write(name, content, limit);
    await this.share(path);
    this.trim(path);
    return path;
  }

  /** The local path of a file, given the path or base name that `add` returned on any head. */
  async find(given: string): Promise<string | undefined> {
    const name = basename(given);
    if (!OWN_FILE.test(name)) return undefined;
    const path = join(this.folder, name);
    if (fs.existsSync(path)) return path;
    if (!(await this.store.files.has(name))) return undefined;
    fs.renameSync(await this.write(name, Readable.from(this.store.files.read(name)), Number.POSITIVE_INFINITY), path);
    this.trim(path);
    return path;
  }

  /** Returns the file with a path that is readable on this head, or nothing if it has been removed. */
  async resolve(file: OutgoingFile): Promise<OutgoingFile | undefined> {
    if (!("path" in file)) return file;
    const path = await this.find(file.path);
    return path === undefined ? undefined : { ...file, path };
  }

  async shareAll(): Promise<void> {
    for (const path of this.paths()) await this.share(path);
  }

  private async share(path: string): Promise<void> {
    if (this.store.isShared) {
      await this.store.files.add(basename(path), fs.createReadStream(path, { highWaterMark: PART_BYTES }));
    }
  }

  private async write(name: string, content: Readable, limit: number): Promise<string> {
    const path = join(this.folder, `farhand-${randomUUID()}`);
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    try {
      await pipeline(
        content,
        async function* (chunks: AsyncIterable<Buffer>) {
          let bytes = 0;
          for await (const chunk of chunks) {
            bytes += chunk.length;
            if (bytes > limit) throw tooLarge(name, limit);
            yield chunk;
          }
        },
        fs.createWriteStream(path, { mode: 0o600, flags: "wx" }),
      );
    } catch (error) {
      fs.rmSync(path, { force: true });
      if (errorCode(error) !== "ENOSPC" && errorCode(error) !== "EDQUOT") throw error;
      throw new UserError("pool_disk_full", {
        message: `Not sent: there is no room for ${name} in ${this.folder} on ${hostname()}, where Farhand runs.`,
        next: "Free some space there, and try again.",
        cause: error,
      });
    }
    return path;
  }

  private paths(): string[] {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    return names.filter((name) => OWN_FILE.test(name)).map((name) => join(this.folder, name));
  }

  /** Removes what is too old, and the oldest of what does not fit. */
  trim(newest?: string): void {
    const files = this.paths()
      .map((path) => ({ path, stat: fs.statSync(path) }))
      .sort((a, b) => Number(b.path === newest) - Number(a.path === newest) || b.stat.mtimeMs - a.stat.mtimeMs);
    let total = 0;
    for (const { path, stat } of files) {
      total += stat.size;
      if (total > this.maxBytes || Date.now() - stat.mtimeMs > FILE_LIFE_MS) fs.rmSync(path, { force: true });
    }
  }
}

export function tooLarge(name: string, limit: number, whose = "`file_pool.max_size`"): UserError {
  return new UserError("file_too_large", {
    message: `Not sent: ${name} is over ${size(limit)}.`,
    next: `That is the limit of ${whose}. Copy it with \`scp\` instead.`,
  });
}
