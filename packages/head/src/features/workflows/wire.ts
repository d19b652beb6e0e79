import type { Card } from "../../http/wire.ts";

export interface RunRow {
  id: string;
  name: string;
  title: string;
  task: string;
  machine: string;
  /** The status to show: the run's state, or its outcome once it has ended. */
  standing: string;
  /** What was done with the run's branch. */
  fate?: string;
}

export interface StepRow {
  id: string;
  label: string;
  /** The status to show: the step's state, or its result once it is done. */
  standing: string;
  facts: string;
  /** Whether the step has a conversation to read. */
  hasSession: boolean;
  output: Card;
}

declare module "../../http/wire.ts" {
  interface Feeds {
    runs: RunRow[];
    /** The argument is the run's id. */
    run: (RunRow & { cards: Card[]; steps: StepRow[]; mayCancel: boolean }) | null;
  }

  interface Overview {
    /** The runs that have not ended. */
    runs?: RunRow[];
  }
}
