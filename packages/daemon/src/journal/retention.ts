import fs from "node:fs";
import { join } from "node:path";
import { LIMITS, type Position } from "@farhand/protocol";
import * as z from "zod";
import { isDiskFull, readJson, writeFileAtomic } from "../host/files.ts";
import type { Journal } from "./journal.ts";

const Reader = z.object({ epoch: z.string(), seq: z.number(), at: z.number() });
const ReadersFile = z.object({ format: z.literal(1), readers: z.record(z.string(), Reader) });

/**
 * Tracks how far each head's store has acknowledged the journal, and prunes segments that all have acknowledged or that
 * exceed the limits.
 */
export class Retention {
  private readonly path: string;
  private readonly readers: Map<string, z.infer<typeof Reader>>;

  constructor(
    folder: string,
    private readonly journal: Journal,
    private readonly limits: { journalBytes: number; journalAgeMs: number } = LIMITS,
  ) {
    this.path = join(folder, "readers.json");
    this.readers = new Map(Object.entries(readJson(this.path, ReadersFile)?.readers ?? {}));
  }

  acknowledge(storeId: string, position: Position): void {
    const now = Date.now();
    this.readers.set(storeId, { ...position, at: now });
    for (const [id, { at }] of this.readers) if (now - at > this.limits.journalAgeMs) this.readers.delete(id);
    try {
      writeFileAtomic(this.path, JSON.stringify({ format: 1, readers: Object.fromEntries(this.readers) }));
    } catch (error) {
      // Acknowledging is what lets the journal shrink, so a full disk must not stop it.
      if (!isDiskFull(error)) throw error;
    }
  }

  /** `neededAfter` lists the sequence numbers after which the daemon itself may still need to read. */
  prune(neededAfter: number[]): void {
    const { epoch } = this.journal.end;
    const acknowledged = [...this.readers.values()].map((reader) => (reader.epoch === epoch ? reader.seq : 0));
    const acknowledgedByAll = acknowledged.length > 0 ? Math.min(...acknowledged, ...neededAfter) : 0;
    const segments = this.journal.segments().map((segment) => ({ ...segment, stat: fs.statSync(segment.path) }));
    let bytes = segments.reduce((sum, { stat }) => sum + stat.size, 0);
    const firstKept = segments.find(({ stat }, index) => {
      const next = segments[index + 1];
      if (!next) return true;
      const pastLimits = bytes > this.limits.journalBytes || Date.now() - stat.mtimeMs > this.limits.journalAgeMs;
      bytes -= stat.size;
      return !pastLimits && next.firstSeq - 1 > acknowledgedByAll;
    });
    if (firstKept && firstKept !== segments[0]) this.journal.pruneBefore(firstKept);
  }
}
