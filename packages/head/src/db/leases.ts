import { few } from "../lib/format.ts";
import type { Logger } from "../lib/log.ts";

/** Work that only one head may do at a time, such as serving a platform or following a machine. */
export interface Duty {
  begin(): Promise<void>;
  /** Resolves when the work has stopped. Without it, the duty stays with its head for as long as that runs. */
  handOver?(): Promise<void>;
}

export interface Duties {
  /** Comes before any `seek`. A passing head takes only what no other head seeks. */
  join(options: { isPassing: boolean; log: Logger }): void;
  /** Begins the duty if and when it falls to this head. A second call for a name does nothing. */
  seek(name: string, duty: Duty): Promise<void>;
  /** Throws unless the duty is still this head's. It comes right before what cannot be taken back. */
  confirm(name: string): Promise<void>;
  /** By duty, the head that has it. Empty where there is only ever one head. */
  holders(): Promise<Map<string, string>>;
  /** All work has stopped, so no successor need wait. */
  resign(): Promise<void>;
}

export const machineDuty = (name: string): string => `machine ${name}`;
export const platformDuty = (name: string): string => `platform ${name}`;

/** A line for each head. */
export function describeHolders(holders: ReadonlyMap<string, string>): string[] {
  return [...new Set(holders.values())].map((head) => {
    const duties = [...holders].flatMap(([duty, holder]) => (holder === head ? [duty] : []));
    const machines = duties.filter((duty) => duty.startsWith(machineDuty("")));
    const nameOf = (duty: string): string => duty.replace(/^\w+ /, "").replace(/^(terminal)-.*/, "$1");
    const followed = machines.length > 0 ? `; follows ${few(machines.map(nameOf))}` : "";
    return `${head}: ${duties
      .filter((duty) => !machines.includes(duty))
      .map(nameOf)
      .join(", ")}${followed}`;
  });
}

/** The home's lock makes a SQLite store's head the only one. */
export class SoleDuties implements Duties {
  private readonly begun = new Set<string>();

  join(): void {}

  async seek(name: string, duty: Duty): Promise<void> {
    if (this.begun.has(name)) return;
    this.begun.add(name);
    await duty.begin();
  }

  async confirm(): Promise<void> {}

  async holders(): Promise<Map<string, string>> {
    return new Map();
  }

  async resign(): Promise<void> {}
}
