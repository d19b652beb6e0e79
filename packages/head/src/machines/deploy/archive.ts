import fs from "node:fs";
import { gzipSync } from "node:zlib";

const BLOCK = 512;

export interface Archive {
  readonly bytes: number;
  readonly chunks: AsyncIterable<Buffer>;
}

/**
 * A `.tgz` of one file and, optionally, everything in another `.tgz`.
 *
 * Gzip streams can be joined end to end, so the runtime's package is sent exactly as it was checked, with the program
 * in front of it, and one `tar` on the machine unpacks both.
 */
export function createArchive(name: string, content: Buffer, followedBy?: string): Archive {
  const padding = Buffer.alloc(((BLOCK - (content.length % BLOCK)) % BLOCK) + (followedBy ? 0 : 2 * BLOCK));
  const front = gzipSync(Buffer.concat([header(name, content.length), content, padding]));
  async function* chunks(): AsyncGenerator<Buffer> {
    yield front;
    if (followedBy) yield* fs.createReadStream(followedBy);
  }
  return { bytes: front.length + (followedBy ? fs.statSync(followedBy).size : 0), chunks: chunks() };
}

/** The ustar header of a plain file. */
function header(name: string, size: number): Buffer {
  const octal = (value: number, width: number): string => `${value.toString(8).padStart(width - 1, "0")}\0`;
  const mode = octal(0o600, 8);
  const owner = octal(0, 8);
  const group = octal(0, 8);
  const time = octal(1e9, 12);
  const checksumAt = 148;
  const block = Buffer.alloc(BLOCK);
  block.write(name);
  block.write(`${mode}${owner}${group}${octal(size, 12)}${time}${" ".repeat(8)}0`, 100);
  block.write("ustar\u000000", 257);
  const checksum = block.reduce((sum, byte) => sum + byte, 0);
  block.write(octal(checksum, 7), checksumAt);
  return block;
}
