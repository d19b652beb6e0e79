import fs from "node:fs";

// A listing is a file with git's `-z` output. It can name every file of a repository, so it is never read into memory
// at once.

/** Several times the maximum path length of any system. */
const CHUNK_BYTES = 64 * 1024;

/** Iterates over a listing with one buffer, and creates a string only for entries that are asked for. */
class ListingReader {
  private readonly descriptor: number;
  private readonly buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  private filled = 0;
  /** The current entry's range in the buffer. */
  private start = 0;
  private end = -1;

  constructor(file: string) {
    this.descriptor = fs.openSync(file, "r");
  }

  get entry(): string {
    return this.buffer.toString("latin1", this.start, this.end);
  }

  /** Moves to the next entry. Returns false if there is none. */
  advance(): boolean {
    this.start = this.end + 1;
    for (this.end = this.start; this.end < this.filled || this.refill(); this.end++) {
      if (this.buffer[this.end] === 0) return true;
    }
    return false;
  }

  /** Negative if this reader's entry sorts first in git's order. */
  compare(other: ListingReader): number {
    for (let index = 0; ; index++) {
      const byte = this.buffer[this.start + index] ?? 0;
      const difference = byte - (other.buffer[other.start + index] ?? 0);
      if (difference !== 0 || byte === 0) return difference;
    }
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  private refill(): boolean {
    this.buffer.copyWithin(0, this.start, this.filled);
    this.end -= this.start;
    this.start = 0;
    this.filled = this.end + fs.readSync(this.descriptor, this.buffer, this.end, CHUNK_BYTES - this.end, null);
    return this.end < this.filled;
  }
}

/** Yields a listing's entries as byte strings. */
export function* entriesOf(file: string): Generator<string> {
  const reader = new ListingReader(file);
  try {
    while (reader.advance()) yield reader.entry;
  } finally {
    reader.close();
  }
}

/**
 * Returns the entries that are in only one of two sorted listings. A duplicate in the left listing counts as
 * `onlyLeft`.
 */
export function compareListings(leftFile: string, rightFile: string): { onlyLeft: string[]; onlyRight: string[] } {
  const onlyLeft: string[] = [];
  const onlyRight: string[] = [];
  const left = new ListingReader(leftFile);
  const right = new ListingReader(rightFile);
  try {
    let hasLeft = left.advance();
    let hasRight = right.advance();
    while (hasLeft || hasRight) {
      // A listing that has ended sorts last.
      let order: number = hasLeft ? -1 : 1;
      if (hasLeft && hasRight) order = left.compare(right);
      if (order < 0) onlyLeft.push(left.entry);
      if (order > 0) onlyRight.push(right.entry);
      if (order <= 0) hasLeft = left.advance();
      if (order >= 0) hasRight = right.advance();
    }
    return { onlyLeft, onlyRight };
  } finally {
    left.close();
    right.close();
  }
}

/** Copies a listing from the offset `start` into another file. */
export function copyTail(file: string, start: number, copy: string): void {
  const source = fs.openSync(file, "r");
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    fs.writeFileSync(copy, "");
    for (let position = start, length = 1; length > 0; position += length) {
      length = fs.readSync(source, buffer, 0, CHUNK_BYTES, position);
      fs.appendFileSync(copy, buffer.subarray(0, length));
    }
  } finally {
    fs.closeSync(source);
  }
}
