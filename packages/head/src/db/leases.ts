import { listFirst } from "../lib/format.ts";
import type { Logger } from "../lib/log.ts";

/** Work that only one head may do at a time, such as serving a platform or following a machine. */
export interface LeasedWork {
  begin(): Promise<void>;
  /** Resolves when the work has stopped. Without it, the duty stays with its head for as long as that runs. */
  handOver?(): Promise<void>;
}

export interface Leases {
  /** Comes before any `seek`. A passing head takes only what no other head seeks. */
  join(options: { isTemporary: boolean; log: Logger }): void;
  /** Begins the duty if and when it falls to this head. A second call for a name does nothing. */
  acquire(name: string, lease: LeasedWork): Promise<void>;
  /** Throws unless the duty is still this head's. It comes right before what cannot be taken back. */
  confirm(name: string): Promise<void>;
  /** By duty, the head that has it. Empty where there is only ever one head. */
  holders(): Promise<Map<string, string>>;
  /** All work has stopped, so no successor need wait. */
  release(): Promise<void>;
}

export const machineLease = (name: string): string => `machine ${name}`;
export const platformLease = (name: string): string => `platform ${name}`;

/** A line for each head. */
export function describeHolders(holders: ReadonlyMap<string, string>): string[] {
  return [...new Set(holders.values())].map((head) => {
    const duties = [...holders].flatMap(([duty, holder]) => (holder === head ? [duty] : []));
    const machines = duties.filter((lease) => lease.startsWith(machineLease("")));
    const nameOf = (lease: string): string => lease.replace(/^\w+ /, "").replace(/^(terminal)-.*/, "$1");
    const followed = machines.length > 0 ? `; follows ${listFirst(machines.map(nameOf))}` : "";
    return `${head}: ${duties
      .filter((lease) => !machines.includes(lease))
      .map(nameOf)
      .join(", ")}${followed}`;
  });
}

/** The home's lock makes a SQLite store's head the only one. */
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
