import type { ChangedFile, Gpu, Job, Mode } from "@farhand/protocol";
import type { RootContent } from "mdast";
import type { Args, ButtonStyle, Invocation } from "../lib/invocation.ts";

// What the dashboard and the head say to each other. The page is built with the head, so none of it is a promise.

export type Press = { kind: "button"; buttonId: string; text?: string } | { kind: "action"; invocation: Invocation };
export type Said =
  | Press
  | { kind: "command"; command: string; args: Args }
  | {
      kind: "text";
      text: string;
      literal?: boolean;
      files?: { ref: string; name: string; type: string; size: number }[];
    };

export interface CardButton {
  label: string;
  stance?: ButtonStyle;
  asksFor?: string;
  press: Press;
}

export interface FileLink {
  name: string;
  url: string;
  isImage: boolean;
}

/** A reply, as any chat would get it. */
export interface Card {
  body: readonly RootContent[];
  buttons: CardButton[][];
  status?: string;
  live?: boolean;
  isError?: boolean;
  asks?: boolean;
  opens?: string;
  file?: FileLink;
}

export type Content =
  | { kind: "prompt"; text: string; author?: string; at: number; files: FileLink[] }
  | { kind: "text"; body: readonly RootContent[] }
  | { kind: "thinking"; text: string }
  | { kind: "tool"; tool: string; summary: string; input: string; result?: string; failed?: boolean }
  | { kind: "card"; card: Card };

export type Place = readonly [turn: number, position: number];
export type Entry = Content & { key: string; place: Place };

/** A change to a conversation, or a page of it. */
export interface Entries {
  put: Entry[];
  drop?: string[];
  /** Set for a page. */
  hasMore?: boolean;
}

export interface SessionRow {
  id: string;
  name: string;
  machine: string;
  path: string;
  cli: string;
  mode: Mode;
  model?: string;
  /** Where it is attached. */
  platform?: string;
  state: "idle" | "working" | "asking" | "closed";
  activity?: string;
  usedAt: number;
}

export interface Sample {
  at: number;
  /** Each from 0 to 1. */
  load?: number;
  gpuLoad?: number;
  gpuMemory?: number;
}

export interface MachineRow {
  name: string;
  address: string;
  state: "connected" | "connecting" | "unreachable" | "idle";
  problem?: string;
  host?: { load: number; cpus: number; memoryFree: number; memoryTotal: number };
  gpus: Gpu[];
  samples: Sample[];
}

export type JobRow = Job & { machine: string; createdAt: number };

export interface RunRow {
  id: string;
  name: string;
  title: string;
  task: string;
  machine: string;
  /** Its state, or once it has ended its outcome. */
  standing: string;
  fate?: string;
}

export interface StepRow {
  id: string;
  label: string;
  standing: string;
  facts: string;
  /** Whether it has a conversation to read. */
  hasSession: boolean;
  output: Card;
}

export interface Spent {
  day: number;
  machine: string;
  cli: string;
  tokens: number;
  costUsd?: number;
  hasUnknownCost: boolean;
}

/** By a feed's name, its value, of which only changes are sent. One that is about one thing is null when that is gone. */
export interface Feeds {
  overview: {
    needs: { key: string; title: string; machine: string; link: string; card: Card }[];
    /** Those at work, and the most recently used. */
    sessions: SessionRow[];
    sessionCount: number;
    jobs: JobRow[];
    runs: RunRow[];
  };
  machines: MachineRow[];
  /** One page of all of them. */
  sessions: { rows: SessionRow[]; page: number; pageCount: number };
  session: SessionRow | null;
  jobs: JobRow[];
  job: (JobRow & { bytes?: number; problem?: string }) | null;
  runs: RunRow[];
  run: (RunRow & { cards: Card[]; steps: StepRow[]; mayCancel: boolean }) | null;
  usage: { days: number[]; spent: Spent[] };
  settings: {
    version: string;
    machines: Pick<MachineRow, "name" | "address" | "state">[];
    users: { id: string; name: string; isAdmin: boolean; since: number }[];
    audit: { id: number; at: string; userName: string; chat: string; action: string; details: Args; outcome: string }[];
  };
}

export interface DiffLine {
  sign: "+" | "-" | " " | "@";
  text: string;
  before?: number;
  after?: number;
}

export interface Changes {
  files: (ChangedFile & { lines: DiffLine[] })[];
  base?: string;
  leftOut: string[];
  isCut: boolean;
}

export interface CommandRow {
  name: string;
  usage: string;
  summary: string;
  args: string[];
  flags: { name: string; isSwitch?: boolean }[];
}
