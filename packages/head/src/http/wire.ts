import type { Gpu, Mode } from "@farhand/protocol";
import type { RootContent } from "mdast";
import type { Args, ButtonStyle, Invocation } from "../lib/invocation.ts";

// The JSON that the page and the head exchange. The page is built together with the head, so this is not a public API.

export type ButtonPress =
  { kind: "button"; buttonId: string; text?: string } | { kind: "action"; invocation: Invocation };

/** What a person typed or pressed on a page. */
export type PageInput =
  | ButtonPress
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
  press: ButtonPress;
}

export interface FileLink {
  name: string;
  url: string;
  isImage: boolean;
}

/** One of Farhand's own messages, with the same content and buttons as in any chat. */
export interface Card {
  body: readonly RootContent[];
  buttons: CardButton[][];
  status?: string;
  live?: boolean;
  isError?: boolean;
  /** The card waits for an answer. */
  asks?: boolean;
  /** The id of a session that the browser should open. */
  opens?: string;
  file?: FileLink;
}

export type EntryContent =
  | { kind: "prompt"; text: string; author?: string; at: number; files: FileLink[] }
  | { kind: "text"; body: readonly RootContent[] }
  | { kind: "thinking"; text: string }
  | { kind: "tool"; tool: string; summary: string; input: string; result?: string; failed?: boolean }
  | { kind: "card"; card: Card };

export type EntryPosition = readonly [turn: number, position: number];
export type Entry = EntryContent & { key: string; place: EntryPosition };

/** A change to a conversation, or a page of it. */
export interface Entries {
  put: Entry[];
  drop?: string[];
  /** Whether there are older entries. It is set for a page, and not for a change. */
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
  /** The platform of the chat that the session is attached to. */
  platform?: string;
  state: "idle" | "working" | "asking" | "closed";
  activity?: string;
  usedAt: number;
}

export interface Sample {
  at: number;
  /** This and the next two are fractions from 0 to 1. */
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

/** An approval, a question or anything else that waits for a person. */
export interface PendingRequest {
  key: string;
  title: string;
  machine: string;
  /** The page that it belongs to, without the leading `#/`. */
  link: string;
  card: Card;
}

/** Features add optional fields by declaration merging. */
export interface Overview {
  needs: PendingRequest[];
  /** The sessions that are working, and the most recently used ones. */
  sessions: SessionRow[];
  sessionCount: number;
}

/** Features add optional fields by declaration merging. */
export interface Settings {
  version: string;
  machines: Pick<MachineRow, "name" | "address" | "state">[];
  audit: { id: number; at: string; userName: string; chat: string; action: string; details: Args; outcome: string }[];
}

/**
 * The value of each feed, by the feed's name. A feed is a JSON value that the server reads again and again, sending
 * only the changes. A feed about one item is null when the item does not exist. Features add feeds by declaration merging.
 */
export interface Feeds {
  overview: Overview;
  machines: MachineRow[];
  /** One page of the session list. The argument is the page's number. */
  sessions: { rows: SessionRow[]; page: number; pageCount: number };
  /** The argument is the session's id. */
  session: SessionRow | null;
  settings: Settings;
}

export interface CommandRow {
  name: string;
  usage: string;
  summary: string;
  args: string[];
  flags: { name: string; isSwitch?: boolean }[];
}
