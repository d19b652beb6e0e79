/** What one agent used on one machine in one day. */
export interface UsageRow {
  day: number;
  machine: string;
  cli: string;
  tokens: number;
  costUsd?: number;
  hasUnknownCost: boolean;
}

declare module "../../http/wire.ts" {
  interface Feeds {
    /** The argument is the time at which the browser's current day began. `days` holds the start of each day. */
    usage: { days: number[]; spent: UsageRow[] };
  }
}
