import { listFirst } from "../lib/format.ts";
import type { Logger } from "../lib/log.ts";

/** Work that only one head may do at a time, such as serving a platform or following a machine. */
export interface LeasedWork {
  begin(): Promise<void>;
  /**
   * Resolves when the work has stopped, so that the lease can move. Without it, the head keeps the lease while it runs.
   */
  handOver?(): Promise<void>;
}

export interface Leases {
  /** Call it before any `acquire`. A temporary head takes only the leases that no other head wants. */
  join(options: { isTemporary: boolean; log: Logger }): void;
  /** Asks for a lease, and begins the work if and when this head gets it. A second call for a name does nothing. */
  acquire(name: string, lease: LeasedWork): Promise<void>;
  /** Throws unless this head still holds the lease. Call it right before an action that cannot be undone. */
  confirm(name: string): Promise<void>;
  /** By lease name, the head that holds it. Empty on SQLite, which has only one head. */
  holders(): Promise<Map<string, string>>;
  /** Releases all leases once their work has stopped, so that the next holder need not wait. */
  release(): Promise<void>;
}

export const machineLease = (name: string): string => `machine ${name}`;
export const platformLease = (name: string): string => `platform ${name}`;

/** One line for each head, with the leases that it holds. */
export function describeHolders(holders: ReadonlyMap<string, string>): string[] {
  return [...new Set(holders.values())].map((head) => {
    const names = [...holders].filter(([, holder]) => holder === head).map(([name]) => name);
    const machines = names.filter((name) => name.startsWith(machineLease("")));
    const others = names.filter((name) => !machines.includes(name));
    const followed = machines.length > 0 ? `; follows ${listFirst(machines.map(shortName))}` : "";
    return `${head}: ${others.map(shortName).join(", ")}${followed}`;
  });
}

/** Turns `machine gpu-1` into `gpu-1`, and `platform terminal-3fa9` into `terminal`. */
function shortName(lease: string): string {
  return lease.replace(/^\w+ /, "").replace(/^(terminal)-.*/, "$1");
}

/** The lock on the home folder allows a SQLite store only one head, which therefore holds every lease. */
export class SingleHeadLeases implements Leases {
  private readonly begun = new Set<string>();

  join(): void {}

  async acquire(name: string, lease: LeasedWork): Promise<void> {
    if (this.begun.has(name)) return;
    this.begun.add(name);
    await lease.begin();
  }

  async confirm(): Promise<void> {}

  async holders(): Promise<Map<string, string>> {
    return new Map();
  }

  async release(): Promise<void> {}
}
