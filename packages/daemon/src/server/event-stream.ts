import type { ServerResponse } from "node:http";
import { formatCursor, LIMITS, type StreamSignal } from "@farhand/protocol";
import type { Entry } from "../journal/segments.ts";

/**
 * A server-sent event response. Writes wait for a slow reader (backpressure), so a stalled connection uses no extra
 * memory.
 */
export class EventStream {
  private readonly abort = new AbortController();
  /** Aborts when the client has disconnected. */
  readonly closed: AbortSignal = this.abort.signal;

  constructor(private readonly response: ServerResponse) {
    response.writeHead(200, {
      "content-type": "text/event-stream",
      "cache-control": "no-cache",
      "x-accel-buffering": "no",
    });
    response.flushHeaders();
    const pings = setInterval(() => {
      if (!response.writableNeedDrain) void this.sendSignal({ type: "ping" });
    }, LIMITS.pingIntervalMs);
    this.closed.addEventListener("abort", () => clearInterval(pings));
    response.once("close", () => this.abort.abort());
  }

  sendEntries(epoch: string, entries: readonly Entry[]): Promise<void> {
    return this.write(
      entries.map(({ seq, line }) => `id: ${formatCursor({ epoch, seq })}\ndata: ${line}\n\n`).join(""),
    );
  }

  sendSignal(signal: StreamSignal): Promise<void> {
    return this.sendData(JSON.stringify(signal));
  }

  sendData(data: string): Promise<void> {
    return this.write(`data: ${data}\n\n`);
  }

  end(): void {
    this.abort.abort();
    this.response.end();
  }

  private async write(text: string): Promise<void> {
    if (this.closed.aborted || text === "" || this.response.write(text)) return;
    await new Promise<void>((resolve) => {
      const proceed = (): void => {
        this.response.off("drain", proceed);
        this.closed.removeEventListener("abort", proceed);
        resolve();
      };
      this.response.on("drain", proceed);
      this.closed.addEventListener("abort", proceed);
    });
  }
}
