import * as z from "zod";

/**
 * A position in a journal. The epoch changes when the journal is lost, so that an old position is never mistaken for a
 * new one.
 */
export interface Position {
  readonly epoch: string;
  readonly seq: number;
}

/** A position on the wire: `EPOCH:SEQ`, which is also an event's SSE id. */
export const Cursor = z.string().regex(/^[0-9a-f]+:\d{1,15}$/, "expected EPOCH:SEQ");

export function formatCursor({ epoch, seq }: Position): string {
  return `${epoch}:${seq}`;
}

export function parseCursor(cursor: string): Position {
  const [epoch = "", seq] = Cursor.parse(cursor).split(":");
  return { epoch, seq: Number(seq) };
}
