import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { errorCode, messageOf, UserError } from "../lib/errors.ts";
import { duration } from "../lib/format.ts";

/** Everything that failed is tried again within half a minute, so a fault that lasts is seen again within this time. */
const FAULT_LASTS_MS = 60_000;

/** How often an input that the store did not take is offered again. */
export const STORE_RETRY_MS = 2000;

type FaultKind = "full" | "damaged" | "unwritable";

/** SQLite's result codes, and PostgreSQL's SQLSTATEs. */
const FAULT_CODES: readonly [FaultKind, RegExp][] = [
  ["full", /^(SQLITE_FULL|SQLITE_IOERR_SHMSIZE|53100)$/],
  ["damaged", /^(SQLITE_CORRUPT|SQLITE_NOTADB|XX001|XX002)/],
  ["unwritable", /^(SQLITE_IOERR|SQLITE_READONLY|SQLITE_CANTOPEN|SQLITE_BUSY|58030|25006)/],
];

/** The head's own store has failed. It says nothing about a machine or a chat platform. */
export class StoreError extends UserError {
  constructor(
    readonly kind: FaultKind,
    place: string,
    cause: unknown,
  ) {
    super("store_failed", { ...describeFault(kind, place, cause), cause });
  }
}

/** Recognises the store's own faults among the errors of queries, and remembers the last. */
export class StoreHealth {
  private last: { error: StoreError; at: number } | undefined;
  private readonly listeners: ((error: StoreError) => void)[] = [];

  /** `place` describes the store in messages. */
  constructor(private readonly place: string) {}

  static ofFile(file: string): StoreHealth {
    return new StoreHealth(`${file} on ${hostname()}`);
  }

  /** Damage does not go away by itself, even when other queries work. */
  get fault(): { message: string; next?: string } | undefined {
    if (!this.last) return undefined;
    const { error, at } = this.last;
    if (error.kind === "damaged") return error;
    const ageMs = performance.now() - at;
    if (ageMs > FAULT_LASTS_MS) return undefined;
    const cause = error.kind === "full" ? "its disk was full" : messageOf(error.cause);
    return {
      message: `Farhand's database (${this.place}) last failed ${duration(ageMs)} ago: ${cause}.`,
      next: "If you have fixed that, this warning ends within a minute.",
    };
  }

  onFault(listener: (error: StoreError) => void): void {
    this.listeners.push(listener);
  }

  /** Returns the error to throw in its place. */
  explain(cause: unknown): unknown {
    const [kind] = FAULT_CODES.find(([, codes]) => codes.test(errorCode(cause) ?? "")) ?? [];
    if (!kind) return cause;
    const error = new StoreError(kind, this.place, cause);
    if (this.last?.error.kind !== "damaged") this.last = { error, at: performance.now() };
    for (const listener of this.listeners) listener(error);
    return error;
  }
}

function describeFault(kind: FaultKind, place: string, cause: unknown): { message: string; next: string } {
  switch (kind) {
    case "full":
      return {
        message: `Farhand cannot save anything: the disk that holds its database (${place}) is full.`,
        next: "Free some space there. Work on the machines continues.",
      };
    case "damaged":
      return {
        message: `Farhand's database (${place}) is damaged: ${messageOf(cause)}.`,
        next: "Stop Farhand, and restore a backup with `farhand db restore`. Without one, move the database away, start Farhand and send /recover. Work on the machines continues.",
      };
    case "unwritable":
      return {
        message: `Farhand cannot use its database (${place}): ${messageOf(cause)}.`,
        next: "Check the disk, its quota and its permissions there. Work on the machines continues.",
      };
  }
}

/** Repeats a write while the store fails, for as long as `isWanted` says so. */
export async function retryWhileStoreFails<T>(write: () => Promise<T>, isWanted = (): boolean => true): Promise<T> {
  for (;;) {
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof StoreError) || !isWanted()) throw error;
      await sleep(STORE_RETRY_MS, undefined, { ref: false });
    }
  }
}
