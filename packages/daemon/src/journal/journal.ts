import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import type { Position, SessionEvent, TurnEvent } from "@farhand/protocol";
import type { Logger } from "pino";
import * as z from "zod";
import { errorCode, makePrivateFolder, readJson, writeFileAtomic } from "../host/files.ts";
import { bootId } from "../host/process-table.ts";
import { type Entry, listSegments, readSegment, type Segment, SegmentWriter, segmentAt } from "./segments.ts";

const Meta = z.object({ format: z.literal(1), epoch: z.string(), bootId: z.string(), prunedThrough: z.number() });
type Meta = z.infer<typeof Meta>;

/** Entries in order, or a gap that says that some are gone and that reading continues after `seq`. */
export type Batch = { entries: Entry[] } | { gap: "pruned" | "damaged"; seq: number };

export interface JournalOptions {
  readonly segmentBytes?: number;
  /** How much of the journal's end stays in memory for subscribers that keep up. */
  readonly tailBytes?: number;
}

/** More events than a machine can journal between two flushes of its page cache. */
const SEQ_SKIP_AFTER_CRASH = 100_000_000;
const RETRY_WRITE_MS = 1000;

/** The numbered log of everything that happens on this machine. Readers see an event only after it is written. */
export class Journal {
  /** Set while writes fail and events are held in memory. */
  problem: string | undefined;
  private assignedSeq: number;
  private writer: SegmentWriter | undefined;
  private unwritten: Entry[] = [];
  private retry: NodeJS.Timeout | undefined;
  private tail: Entry[] = [];
  private tailSize = 0;
  private readonly waiters = new Set<() => void>();

  private constructor(
    private readonly folder: string,
    private meta: Meta,
    private writtenSeq: number,
    private readonly log: Logger,
    private readonly options: Required<JournalOptions>,
  ) {
    this.assignedSeq = writtenSeq;
  }

  static async open(folder: string, log: Logger, options: JournalOptions = {}): Promise<Journal> {
    makePrivateFolder(folder);
    const stored = readJson(join(folder, "journal.json"), Meta);
    const last = listSegments(folder).at(-1);
    const meta: Meta = {
      format: 1,
      epoch: randomBytes(6).toString("hex"),
      prunedThrough: 0,
      ...stored,
      bootId: bootId(),
    };
    // If all segments are gone, this is a new journal and needs a new epoch.
    if (stored && !last) Object.assign(meta, { epoch: randomBytes(6).toString("hex"), prunedThrough: 0 });
    const end = last ? await findEnd(last) : { seq: 0, whole: true };
    // A power cut can lose events that subscribers have already seen. Their sequence numbers must never be reused.
    const mayHaveLostEvents = last !== undefined && (!end.whole || stored?.bootId !== meta.bootId);
    const journal = new Journal(folder, meta, end.seq + (mayHaveLostEvents ? SEQ_SKIP_AFTER_CRASH : 0), log, {
      segmentBytes: 8 * 1024 * 1024,
      tailBytes: 1024 * 1024,
      ...options,
    });
    journal.startSegment(journal.writtenSeq + 1);
    journal.saveMeta(meta);
    return journal;
  }

  /** The position of the last event that can be read. */
  get end(): Position {
    return { epoch: this.meta.epoch, seq: this.writtenSeq };
  }

  /** Whether everything appended so far can be read. */
  get isFlushed(): boolean {
    return this.unwritten.length === 0;
  }

  append(sessionId: string, turnId: string, event: TurnEvent | SessionEvent): void {
    const seq = ++this.assignedSeq;
    const line = JSON.stringify({ ...event, seq, at: Date.now(), sessionId, turnId });
    this.unwritten.push({ seq, turnId, type: event.type, line });
    if (!this.retry) this.flush();
  }

  /** Reads the entries after `seq` that have been written so far. */
  async *read(after: number): AsyncGenerator<Batch> {
    let seq = after;
    while (seq < this.writtenSeq) {
      const tailStart = this.tail[0]?.seq;
      if (tailStart !== undefined && seq >= tailStart - 1) {
        const entries = this.tail.slice(seq - tailStart + 1);
        seq = this.writtenSeq;
        yield { entries };
      } else {
        const through = this.writtenSeq;
        yield* this.readFiles(seq, through);
        seq = through;
      }
    }
  }

  /** Resolves when there is something to read after `seq`, or the signal fires. */
  waitBeyond(seq: number, signal: AbortSignal): Promise<void> {
    if (seq < this.writtenSeq || signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiters.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      this.waiters.add(wake);
      signal.addEventListener("abort", wake);
    });
  }

  segments(): Segment[] {
    return listSegments(this.folder);
  }

  /** Removes the segments before `firstKept`. */
  pruneBefore(firstKept: Segment): void {
    this.saveMeta({ ...this.meta, prunedThrough: firstKept.firstSeq - 1 });
    for (const { firstSeq, path } of this.segments()) if (firstSeq < firstKept.firstSeq) fs.rmSync(path);
  }

  close(): void {
    this.flush();
    clearTimeout(this.retry);
    this.writer?.close();
    this.writer = undefined;
  }

  private async *readFiles(after: number, through: number): AsyncGenerator<Batch> {
    let seq = after;
    const segments = this.segments();
    if (seq < this.meta.prunedThrough) {
      seq = this.meta.prunedThrough;
      yield { gap: "pruned", seq };
    }
    const first = segments.findLastIndex((segment) => segment.firstSeq <= seq + 1);
    for (const segment of segments.slice(Math.max(first, 0))) {
      let damaged = false;
      try {
        for await (const lines of readSegment(segment)) {
          let entries: Entry[] = [];
          for (const entry of lines) {
            if (!entry) damaged = true;
            if (!entry || entry.seq > through) continue;
            if (damaged && entry.seq > seq + 1) {
              yield { entries };
              yield { gap: "damaged", seq: entry.seq - 1 };
              entries = [];
            }
            damaged = false;
            if (entry.seq > seq) entries.push(entry);
            seq = Math.max(seq, entry.seq);
          }
          if (entries.length > 0) yield { entries };
        }
      } catch (error) {
        if (errorCode(error) !== "ENOENT") throw error;
        yield { gap: "pruned", seq };
      }
      if (damaged && seq < through) yield { gap: "damaged", seq };
    }
  }

  private flush(): void {
    clearTimeout(this.retry);
    this.retry = undefined;
    let written = 0;
    try {
      for (const entry of this.unwritten) {
        let { writer } = this;
        if (!writer || writer.bytes >= this.options.segmentBytes) writer = this.startSegment(entry.seq);
        writer.append(entry.line);
        this.remember(entry);
        written++;
      }
      this.problem = undefined;
    } catch (error) {
      if (!this.problem) this.log.error({ err: error }, "cannot write the journal; holding events in memory");
      this.problem = `The journal in ${this.folder} cannot be written (${errorCode(error)}).`;
      this.retry = setTimeout(() => this.flush(), RETRY_WRITE_MS);
    }
    this.unwritten = this.unwritten.slice(written);
    if (written > 0) for (const wake of this.waiters) wake();
  }

  private remember(entry: Entry): void {
    this.writtenSeq = entry.seq;
    this.tail.push(entry);
    this.tailSize += entry.line.length;
    // Trimming by halves keeps the cost per event constant.
    while (this.tailSize > this.options.tailBytes) {
      const dropped = this.tail.splice(0, Math.ceil(this.tail.length / 2));
      this.tailSize -= dropped.reduce((size, { line }) => size + line.length, 0);
    }
  }

  private startSegment(firstSeq: number): SegmentWriter {
    const next = new SegmentWriter(segmentAt(this.folder, firstSeq));
    this.writer?.close();
    this.writer = next;
    return next;
  }

  private saveMeta(meta: Meta): void {
    writeFileAtomic(join(this.folder, "journal.json"), JSON.stringify(meta));
    this.meta = meta;
  }
}

async function findEnd(segment: Segment): Promise<{ seq: number; whole: boolean }> {
  let seq = segment.firstSeq - 1;
  let bytes = 0;
  for await (const entries of readSegment(segment)) {
    for (const entry of entries) {
      if (!entry) continue;
      seq = entry.seq;
      bytes += Buffer.byteLength(entry.line) + 1;
    }
  }
  return { seq, whole: bytes === fs.statSync(segment.path).size };
}
