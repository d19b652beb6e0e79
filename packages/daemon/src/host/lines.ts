const NEWLINE = 0x0a;

export const LINE_TOO_LONG: unique symbol = Symbol("line too long");
export type Line = string | typeof LINE_TOO_LONG;

/** Splits bytes into lines. Only whole lines are decoded, since a read can end in the middle of a character. */
export class LineSplitter {
  private pieces: Buffer[] = [];
  private bytes = 0;

  constructor(private readonly maxLineBytes = Number.POSITIVE_INFINITY) {}

  push(chunk: Buffer): Line[] {
    const lines: Line[] = [];
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.hold(chunk.subarray(start, end));
      lines.push(this.bytes > this.maxLineBytes ? LINE_TOO_LONG : Buffer.concat(this.pieces).toString("utf8"));
      this.pieces = [];
      this.bytes = 0;
      start = end + 1;
    }
    this.hold(chunk.subarray(start));
    return lines;
  }

  private hold(piece: Buffer): void {
    this.bytes += piece.length;
    if (this.bytes > this.maxLineBytes) this.pieces = [];
    else if (piece.length > 0) this.pieces.push(piece);
  }
}
