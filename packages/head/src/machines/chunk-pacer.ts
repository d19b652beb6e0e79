const MIN_CHUNK_BYTES = 16 * 1024;
export const MAX_CHUNK_BYTES = 8 * 1024 * 1024;
const MAX_GROWTH = 4;
/** How long a call or an event may have to wait behind a chunk. */
const TARGET_DELAY_MS = 400;

/** Sends one chunk of at most `maxBytes`, and resolves when the other side has all of it. */
export type SendChunk = <T>(send: (maxBytes: number) => Promise<T>) => Promise<T>;

/**
 * Limits what transfers queue on one direction of a link. SSH delivers in order, and buffers megabytes, so a file that
 * is written at once delays every call behind it. Here one chunk is under way at a time, sized to the link's speed.
 */
export class ChunkPacer {
  private lastChunk: Promise<unknown> = Promise.resolve();

  /** Each transfer measures the link again, since its speed changes. Several transfers take turns. */
  startTransfer(): SendChunk {
    let maxBytes = MIN_CHUNK_BYTES;
    // An upper bound on the round trip, which a smaller chunk would not shorten.
    let fastestMs = Number.POSITIVE_INFINITY;
    return (send) => {
      const chunk = this.lastChunk.then(async () => {
        const startedAt = performance.now();
        const result = await send(maxBytes);
        const elapsedMs = performance.now() - startedAt;
        fastestMs = Math.min(fastestMs, elapsedMs);
        const growth = Math.min((fastestMs + TARGET_DELAY_MS) / elapsedMs, MAX_GROWTH);
        maxBytes = Math.min(Math.max(Math.round(maxBytes * growth), MIN_CHUNK_BYTES), MAX_CHUNK_BYTES);
        return result;
      });
      this.lastChunk = chunk.catch(() => {
        maxBytes = MIN_CHUNK_BYTES;
      });
      return chunk;
    };
  }
}
