import fs from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { parseJson } from "../host/files.ts";
import { LineSplitter } from "../host/lines.ts";

/** One journalled event, kept as the line of JSON that goes to disk and to every subscriber. */
export interface Entry {
  readonly seq: number;
  readonly turnId: string;
  readonly type: string;
  readonly line: string;
}

/** A file of entries, one per line, named after the first sequence number that it may hold. */
export interface Segment {
  readonly firstSeq: number;
  readonly path: string;
}

const EntryKeys = z.object({ seq: z.number(), turnId: z.string(), type: z.string() });

export function segmentAt(folder: string, firstSeq: number): Segment {
  return { firstSeq, path: join(folder, `${String(firstSeq).padStart(15, "0")}.jsonl`) };
}

export function listSegments(folder: string): Segment[] {
  return fs
    .readdirSync(folder)
    .filter((name) => /^\d{15}\.jsonl$/.test(name))
    .sort()
    .map((name) => segmentAt(folder, Number.parseInt(name, 10)));
}

/** Yields the entries a chunk at a time, with `undefined` for a damaged line. An unterminated last line is skipped. */
export async function* readSegment(segment: Segment): AsyncGenerator<(Entry | undefined)[]> {
  const splitter = new LineSplitter();
  for await (const chunk of fs.createReadStream(segment.path)) {
    yield splitter.push(chunk).map((line) => (typeof line === "string" ? parseEntry(line) : undefined));
  }
}

function parseEntry(line: string): Entry | undefined {
  const keys = EntryKeys.safeParse(parseJson(line));
  return keys.success ? { ...keys.data, line } : undefined;
}

/** Appends to one segment. A write that fails leaves no part of its line behind. */
export class SegmentWriter {
  private readonly file: number;
  bytes = 0;

  constructor(segment: Segment) {
    this.file = fs.openSync(segment.path, "w", 0o600);
  }

  append(line: string): void {
    const data = Buffer.from(`${line}\n`);
    try {
      for (let done = 0; done < data.length; ) {
        done += fs.writeSync(this.file, data, done, data.length - done, this.bytes + done);
      }
    } catch (error) {
      fs.ftruncateSync(this.file, this.bytes);
      throw error;
    }
    this.bytes += data.length;
  }

  close(): void {
    fs.closeSync(this.file);
  }
}
