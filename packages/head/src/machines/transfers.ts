import { createHash } from "node:crypto";
import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { FileVersion, Upload } from "@farhand/protocol";
import { hasCode, UserError } from "../lib/errors.ts";
import { size } from "../lib/format.ts";
import { backOffMs } from "../lib/timing.ts";
import { MAX_CHUNK_BYTES, type SendChunk } from "./chunk-pacer.ts";
import type { DaemonClient } from "./daemon-client.ts";

const REPORT_INTERVAL_MS = 2000;
/** How long a download waits for its link to come back. */
const RESUME_TIMEOUT_MS = 5 * 60 * 1000;
const MAX_RETRY_WAIT_MS = 10_000;

/** Runs a request on a machine's link. */
export type UseLink = <T>(request: (client: DaemonClient) => Promise<T>) => Promise<T>;

/** Receives a transfer's progress, such as "2 MiB of 10 MiB". A short transfer reports nothing. */
export type OnProgress = (amount: string) => Promise<void>;

interface Transfer {
  readonly useLink: UseLink;
  readonly sendChunk: SendChunk;
  readonly onProgress?: OnProgress;
}

/** Returns the file's path on the machine. A second call with the same id resumes the upload. */
export async function uploadFile(
  localPath: string,
  upload: Upload,
  { useLink, sendChunk, onProgress, signal }: Transfer & { readonly signal?: AbortSignal },
): Promise<string> {
  const report = progressReporter(onProgress);
  const file = await fs.promises.open(localPath);
  try {
    const { size: total } = await file.stat();
    const chunk = Buffer.allocUnsafe(Math.min(total, MAX_CHUNK_BYTES));
    let offset = 0;
    for (;;) {
      const { path, received } = await sendChunk(async (maxBytes) => {
        signal?.throwIfAborted();
        const { bytesRead } = await file.read(chunk, 0, Math.min(maxBytes, chunk.length), offset);
        const content = chunk.subarray(0, bytesRead);
        return useLink((client) => client.upload({ ...upload, size: total, offset }, content, signal));
      });
      if (received === undefined) break;
      if (path !== undefined) return path;
      offset = received;
      await report(offset, total);
    }
    // A daemon of release 0.1 took the first chunk for the whole file, and needs it in one piece.
    const content = file.createReadStream({ start: 0, autoClose: false });
    const { path } = await useLink((client) => client.upload(upload, content, signal));
    if (path === undefined) throw new Error("the daemon gave no path for the file");
    return path;
  } finally {
    await file.close();
  }
}

/** Yields the file as it was at the start, also across a lost link. What is appended meanwhile is left out. */
export async function* downloadFile(
  path: string,
  { useLink, sendChunk, onProgress }: Transfer,
): AsyncGenerator<Buffer> {
  const report = progressReporter(onProgress);
  const hash = createHash("sha256");
  let first: FileVersion | undefined;
  let wasWritten = false;
  let offset = 0;
  const fetchChunk = (): Promise<{ chunks: AsyncIterable<Buffer> | Buffer[]; version: FileVersion | undefined }> =>
    sendChunk((maxBytes) =>
      useLink(async (client) => {
        const length = first ? Math.min(maxBytes, first.size - offset) : maxBytes;
        const { body, version } = await client.download(path, { offset, length });
        return { version, chunks: version ? [await buffer(body)] : body };
      }),
    );
  do {
    const { chunks, version } = await (first ? retryWhileUnreachable(fetchChunk) : fetchChunk());
    first ??= version;
    if (first && (version?.inode !== first.inode || version.size < first.size)) throw fileChanged(path);
    wasWritten ||= version?.modifiedAt !== first?.modifiedAt || version?.size !== first?.size;
    const start = offset;
    for await (const chunk of chunks) {
      offset += chunk.length;
      hash.update(chunk);
      yield chunk;
    }
    // Files under /sys hold less than their size says.
    if (!first || offset === start) break;
    await report(offset, first.size);
  } while (offset < first.size);
  if (!wasWritten) return;
  // Only a hash can show whether the file was appended to, like a log, or overwritten.
  const length = offset;
  const { sha256 } = await retryWhileUnreachable(() =>
    useLink((client) => client.call("files.hash", { path, length })),
  );
  if (sha256 !== hash.digest("hex")) throw fileChanged(path);
}

function fileChanged(path: string): UserError {
  return new UserError("file_changed", {
    message: `${path} was rewritten while it was being fetched.`,
    next: "Try again when nothing is writing it, or fetch a copy.",
  });
}

async function retryWhileUnreachable<T>(work: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + RESUME_TIMEOUT_MS;
  for (let failures = 1; ; failures++) {
    try {
      return await work();
    } catch (error) {
      const isUnreachable = hasCode(error, "unreachable");
      if (!isUnreachable || performance.now() > deadline) throw error;
      await sleep(backOffMs(failures, { maxMs: MAX_RETRY_WAIT_MS }));
    }
  }
}

function progressReporter(onProgress: OnProgress | undefined): (done: number, total: number) => Promise<void> {
  let reportedAt = performance.now();
  return async (done, total) => {
    if (done === total || performance.now() - reportedAt < REPORT_INTERVAL_MS) return;
    reportedAt = performance.now();
    await onProgress?.(`${size(done)} of ${size(total)}`);
  };
}
