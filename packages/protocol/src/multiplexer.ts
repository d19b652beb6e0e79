import { Duplex, type Readable, type Writable } from "node:stream";

// Carries many byte streams over one pipe. Only one side opens streams, each with a label that names its target. A
// frame has a kind (1 byte), a stream id (4) and a number (4). For `open`, `data` and `reset`, the number is the length
// of the payload that follows.

const KINDS = ["open", "data", "end", "reset", "credit"] as const;
type Kind = (typeof KINDS)[number];
const HEADER_BYTES = 9;
const MAX_PAYLOAD = 32 * 1024;
/**
 * The flow-control window: how much a stream may send ahead of its reader. A stalled stream thus blocks no other and
 * uses bounded memory.
 */
const WINDOW = 1024 * 1024;

type Send = (kind: Kind, payloadOrCredit?: Buffer | number) => void;

class Channel extends Duplex {
  private credit = WINDOW;
  private owed = 0;
  private onCredit: (() => void) | undefined;

  constructor(private readonly send: Send) {
    super({ highWaterMark: 4 * MAX_PAYLOAD });
    // An error can occur while the stream's user has no listener, which would crash the process.
    this.on("error", () => {});
  }

  receive(kind: Kind, number: number, payload: Buffer): void {
    if (kind === "end") this.push(null);
    else if (kind === "reset") this.destroy(new Error(payload.toString()));
    else if (kind === "credit") {
      this.credit += number;
      this.onCredit?.();
    } else {
      this.owed += payload.length;
      if (this.owed > WINDOW) this.destroy(new Error("the peer sent more than the flow-control window allows"));
      else if (this.push(payload)) this._read();
    }
  }

  override _read(): void {
    if (this.owed < WINDOW / 4) return;
    const { owed } = this;
    this.owed = 0;
    this.send("credit", owed);
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    let rest = chunk;
    this.onCredit = undefined;
    while (rest.length > 0 && this.credit > 0) {
      const piece = rest.subarray(0, Math.min(this.credit, MAX_PAYLOAD));
      rest = rest.subarray(piece.length);
      this.credit -= piece.length;
      this.send("data", piece);
    }
    if (rest.length === 0) done();
    else this.onCredit = () => this._write(rest, "buffer", done);
  }

  override _final(done: () => void): void {
    this.send("end");
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    // No reset after a clean end, because the other side may still be reading what it was sent.
    if (error || !this.writableFinished || !this.readableEnded) {
      this.send("reset", Buffer.from(error?.message ?? "the stream was closed"));
    }
    done(error);
  }
}

export class Multiplexer {
  /** Resolves when the pipe has ended, or has carried something that is not a frame. */
  readonly closed: Promise<void>;
  private readonly channels = new Map<number, Channel>();
  private lastId = 0;
  isClosed = false;
  private unread: Buffer = Buffer.alloc(0);
  private resolveClosed = (): void => {};

  constructor(
    input: Readable,
    private readonly output: Writable,
    private readonly onOpen?: (label: string, stream: Duplex) => void,
  ) {
    this.closed = new Promise((resolve) => {
      this.resolveClosed = resolve;
    });
    const close = (): void => this.close();
    output.on("error", close);
    input.on("error", close).on("end", close).on("close", close);
    input.on("data", (chunk: Buffer) => this.read(chunk)).resume();
  }

  /** If the other side refuses, the returned stream emits an error. */
  open(label: string): Duplex {
    if (this.isClosed) throw new Error("the connection was closed");
    const id = ++this.lastId;
    const channel = this.add(id);
    this.write("open", id, Buffer.from(label));
    return channel;
  }

  close(): void {
    this.isClosed = true;
    for (const channel of this.channels.values()) channel.destroy(new Error("the connection was closed"));
    this.resolveClosed();
  }

  private add(id: number): Channel {
    const channel = new Channel((kind, content) => this.write(kind, id, content));
    this.channels.set(id, channel);
    return channel.once("close", () => this.channels.delete(id));
  }

  private write(kind: Kind, id: number, content: Buffer | number = 0): void {
    if (this.isClosed || !this.output.writable) return;
    const payload = typeof content === "number" ? Buffer.alloc(0) : content.subarray(0, MAX_PAYLOAD);
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt8(KINDS.indexOf(kind));
    header.writeUInt32BE(id, 1);
    header.writeUInt32BE(typeof content === "number" ? content : payload.length, 5);
    this.output.write(Buffer.concat([header, payload]));
  }

  private read(chunk: Buffer): void {
    this.unread = this.unread.length === 0 ? chunk : Buffer.concat([this.unread, chunk]);
    while (!this.isClosed && this.unread.length >= HEADER_BYTES) {
      const kind = KINDS[this.unread.readUInt8()];
      const id = this.unread.readUInt32BE(1);
      const number = this.unread.readUInt32BE(5);
      const length = kind === "credit" ? 0 : number;
      if (kind === undefined || length > MAX_PAYLOAD) {
        this.close();
        return;
      }
      if (this.unread.length < HEADER_BYTES + length) return;
      const payload = this.unread.subarray(HEADER_BYTES, HEADER_BYTES + length);
      this.unread = this.unread.subarray(HEADER_BYTES + length);
      if (kind !== "open") this.channels.get(id)?.receive(kind, number, payload);
      else if (!this.channels.has(id)) this.onOpen?.(payload.toString(), this.add(id));
    }
  }
}

/** Pipes bytes both ways until both streams have ended. If one fails, the other is destroyed. */
export function splice(one: Duplex, other: Duplex): void {
  for (const [from, to] of [
    [one, other],
    [other, one],
  ] as const) {
    from.on("error", (error) => to.destroy(error)).pipe(to);
    from.on("close", () => {
      if (!from.readableEnded) to.destroy();
    });
  }
}
