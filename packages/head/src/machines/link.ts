import type { ChildProcessWithoutNullStreams } from "node:child_process";
import type { Duplex, Readable, Writable } from "node:stream";
import { withTimeout } from "../lib/timing.ts";

/** A running `sh` on the machine, which reads its script from `stdin`. */
export interface Shell {
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Resolves when it has ended and its output has been read, or when the link is lost. */
  readonly ended: Promise<void>;
  close(): void;
}

/** One connection to a machine. It never reconnects: when it is lost, a new link is opened. */
export interface Link {
  /** Whether the link leads to the head's own computer and account. */
  readonly isLocal: boolean;
  readonly closed: Promise<void>;
  openShell(): Promise<Shell>;
  /** Resolves with nothing where sockets cannot be forwarded. */
  openSocket(path: string): Promise<Duplex | undefined>;
  close(): void;
}

export function shellOf(child: ChildProcessWithoutNullStreams): Shell {
  const ended = new Promise<void>((resolve) => child.once("close", () => resolve()));
  return {
    stdin: child.stdin,
    stdout: child.stdout,
    stderr: child.stderr,
    ended,
    close: () => {
      child.kill();
    },
  };
}

/** Reads past whatever the login prints, up to and including `marker`. False if that never comes. */
export async function skipPast({ stdout, ended }: Shell, marker: string, timeoutMs: number): Promise<boolean> {
  let tail = Buffer.alloc(0);
  const seen = new Promise<boolean>((resolve) => {
    const read = (chunk: Buffer): void => {
      tail = Buffer.concat([tail.subarray(-marker.length), chunk]);
      if (!tail.includes(marker)) return;
      // The shell prints nothing after the marker until it gets more input, so no data is lost here.
      stdout.off("data", read).pause();
      resolve(true);
    };
    stdout.on("data", read).resume();
    void ended.then(() => resolve(false));
  });
  return (await withTimeout(timeoutMs, seen)) === true;
}
