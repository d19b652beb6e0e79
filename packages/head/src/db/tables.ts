import type { Intent, Mode } from "@farhand/protocol";
import type { Generated, Kysely } from "kysely";

// Times are milliseconds since 1970, flags are 0 or 1, and a chat or a user is `platform:id`.

export const TOOL_DISPLAYS = ["buffer", "append", "batch", "timer"] as const;
export type ToolDisplay = (typeof TOOL_DISPLAYS)[number];

/** The core's tables. A feature adds its own by declaration merging. */
export interface Tables {
  meta: { key: string; value: string };
  inbox: {
    id: Generated<number>;
    chat: string;
    platform_id: string;
    state: "waiting" | "started" | "done";
    /** JSON, dropped when done. The row stays, so that a second delivery is known. */
    payload: string | null;
    created_at: number;
  };
  chats: {
    chat: string;
    awaiting: string | null;
    tool_display: ToolDisplay | null;
    /** The last message seen, on a platform that keeps no events for an absent bot. */
    cursor: string | null;
    /** A message that the next head sends here when it starts. */
    report: string | null;
  };
  sessions: {
    /** The daemon's id for it. */
    id: string;
    name: string;
    machine: string;
    /** People use an `interactive` session. A feature drives a `managed` one, such as a workflow step, which is not listed. */
    kind: Generated<"interactive" | "managed">;
    /** Something other than a turn, such as a job, is unfinished, so its machine must be followed. */
    has_open_work: Generated<number>;
    /** The host that answered for the machine. Each host has a daemon of its own. */
    host: string;
    /** The agent's own id for the conversation, with which it can be continued under another daemon. */
    conversation_id: string | null;
    path: string;
    cli: string;
    mode: Mode;
    model: string | null;
    /** The issue whose text the agent has been given. That limits the session's mode in every chat. */
    issue: string | null;
    /** Where it is attached, or last was. */
    chat: string;
    attached: number;
    attached_at: Generated<number>;
    /** A destroyed session's row and its turns' rows are kept, since their cost still counts. */
    destroyed: Generated<number>;
    /** Its prompts and events have been deleted. */
    erased: Generated<number>;
    /** It has been recovered from its machine, and its events have not been read from the journal yet. */
    needs_replay: Generated<number>;
    /** The last turn that a `/stop` covers. It is cleared once the machine has been told. */
    stop_through: number | null;
    created_at: number;
    used_at: number;
  };
  /** A session that a machine has been asked to create, and that is not in `sessions` yet. */
  session_starts: {
    id: string;
    machine: string;
    /** The head that is creating it. The start is abandoned once it has failed, or that head is gone. */
    head_id: string;
    failed: Generated<number>;
    path: string;
    /** The name of the worktree that is made for it, from the checkout at `path`. */
    worktree: string | null;
  };
  turns: {
    id: Generated<number>;
    session_id: string;
    /** Null, like the prompt and its author, for a turn that did not begin in this store. */
    message_id: string | null;
    prompt: string | null;
    author: string | null;
    author_name: string | null;
    /** JSON: the files that go with the prompt. */
    files: string | null;
    intent: Generated<Intent>;
    is_first: number;
    remote_id: string | null;
    /** `pending` until the machine has it. */
    state: "pending" | "open" | "ended";
    /** A send was attempted, so a pending prompt may already have reached the machine. */
    attempted: Generated<number>;
    resent: Generated<number>;
    /** How far the upload of its files is, in words, while that is under way. */
    upload_progress: string | null;
    last_event: Generated<number>;
    created_at: number;
    /** Where its events are. An `erased` turn has none, and no prompt. */
    storage: Generated<"rows" | "compacted" | "erased">;
    /**
     * The remaining columns say how it is shown. `chat` is where, and `showing` counts the times that it has moved.
     * `parked` is set while its session is detached, and `drawn_event` is the last event that has been rendered.
     */
    chat: string;
    showing: Generated<number>;
    parked: Generated<number>;
    asking: Generated<number>;
    drawn_event: Generated<number>;
  };
  events: { id: Generated<number>; turn_id: number; block_id: string | null; data: string };
  /** `data` is all of a finished turn's events, compressed. */
  compacted_events: { turn_id: number; data: Buffer };
  /** `data` is JSON: what is to be run, for whom, and when again. */
  timers: { id: Generated<number>; chat: string; data: string; due_at: number };
  machines: { name: string; problem: string | null };
  cursors: { machine: string; host: string; cursor: string };
  outbox: {
    id: Generated<number>;
    chat: string;
    group_key: string;
    part_key: string;
    /** JSON of what should be shown, dropped once it is. */
    content: string | null;
    /** The hash of the content. Null when the message should be deleted. */
    hash: string | null;
    /** The platform's id for the message, once sent. */
    ref: string | null;
    /** How many of its messages have been deleted. Each new one needs a retry key of its own. */
    generation: Generated<number>;
    live: number;
    /** It is not a reply to a recent input, so replies are sent before it. */
    is_notice: Generated<number>;
    dirty: number;
    updated_at: number;
  };
  buttons: { id: string; chat: string; code: string; invocation: string; created_at: number };
  users: { id: string; name: string; is_admin: number; invited_by: string | null; created_at: number };
  audit: {
    id: Generated<number>;
    at: number;
    user_id: string;
    user_name: string;
    chat: string;
    action: string;
    /** JSON. */
    details: string;
    outcome: string;
  };
  /** The messages sent to the dashboard, which has no platform to keep them. An edit makes a new row. */
  page_messages: {
    revision: Generated<number>;
    ref: string;
    page: string;
    after_turn: number;
    /** For an edited message, its first revision. */
    position: number | null;
    /** JSON. Null once it has been removed. */
    data: string | null;
    created_at: number;
  };
  /** An unused sign-in link has no key. A signed-in browser has one. */
  sign_ins: { hash: string; key_hash: string | null; expires_at: number };
  pairing_codes: { hash: string; is_admin: number; invited_by: string | null; expires_at: number };
  // The rest is used only where several heads share the store.
  /** The leases. `epoch` rises with each new holder, and `head` is null after a clean release. */
  duties: { id: Generated<number>; name: string; epoch: Generated<number>; head: string | null };
  /** `fields` is JSON: its keys, as the config would have them. */
  added_machines: { name: string; fields: string };
  host_keys: { host: string; key: string };
  /** The last part of a file is empty. */
  file_parts: { name: string; part: number; data: Buffer; created_at: number };
}

/**
 * The topics of the change bus, each with what its key names. A topic states a fact, and each subscriber decides what
 * to do about it. A feature adds its own by declaration merging.
 *
 * @public
 */
export interface Topics {
  "inbox.changed": "chat";
  "outbox.changed": "chat";
  "timer.added": "chat";
  /** The command line has called an operation. */
  "call.received": "nothing";
  /** A machine has been asked to create the session. */
  "session.starting": "session";
  /** Its chat, mode, stop request or open work has changed, or whether its machine can be reached. */
  "session.changed": "session";
  "session.destroyed": "session";
  "prompt.added": "session";
  "turn.changed": "session";
  /** A turn has only gained streamed text. */
  "turn.streamed": "session";
  "page.changed": "session";
  "fleet.changed": "machine";
  /** Another head may have changed anything without announcing it. */
  "changes.missed": "nothing";
}
export type Topic = keyof Topics;

declare const IN_TRANSACTION: unique symbol;

/** Marks a repository of a transaction. A method that makes several writes requires it as its `this` type. */
export interface InTransaction {
  readonly [IN_TRANSACTION]: true;
}

/** The database, or one transaction on it. */
export interface Scope {
  readonly db: Kysely<Tables>;
  /** Tells the listeners, once the change is committed. */
  announce(topic: Topic, key: string): void;
}
