import type { Readable } from "node:stream";
import type { RootContent } from "mdast";
import type { Args, ButtonStyle, Invocation } from "../lib/invocation.ts";
import type { ConnectionHealth } from "./connection-health.ts";
import type { IssueTracker } from "./issue-tracker.ts";

export interface IncomingFile {
  /** What `download` takes. */
  readonly ref: string;
  readonly name: string;
  readonly type?: string;
  readonly size?: number;
  /** A paste is long text that the platform has turned into a file. */
  readonly role?: "voice" | "paste";
}

/** Its content is given, or lies on the head's disk. */
export type OutgoingFile = { readonly name: string; readonly type: string } & (
  | { readonly text: string }
  | { readonly path: string }
);

/** What a platform delivered, by that platform's own ids. */
export interface Incoming {
  /** The same whenever the platform delivers this input again. */
  readonly id: string;
  /** A thread or topic is a chat of its own, with its channel as the parent. */
  readonly chat: {
    readonly id: string;
    readonly parentId?: string;
    readonly isPrivate: boolean;
    readonly mayOpenThread?: boolean;
  };
  /** It mentions the bot, or replies to it. */
  readonly addressesBot?: boolean;
  /** The chat's position after this input. It is stored, and `attachedChats` returns it. */
  readonly cursor?: string;
  readonly user: { readonly id: string; readonly name: string };
  /** The sender's working folder, when they sit at the head's own machine. */
  readonly cwd?: string;
  readonly content:
    | {
        readonly kind: "text";
        readonly text: string;
        readonly files?: readonly IncomingFile[];
        /** It is for the agent even if it reads like a command. */
        readonly literal?: boolean;
        /** The platform may have cut a long paste or an album here. */
        readonly continues?: boolean;
      }
    | { readonly kind: "command"; readonly command: string; readonly args: Args }
    | { readonly kind: "button"; readonly buttonId: string; readonly text?: string }
    /**
     * A button that the platform rendered from the store itself. Only the head's owner may send an arbitrary
     * invocation.
     */
    | { readonly kind: "action"; readonly invocation: Invocation }
    /** `what` is a plural, such as "stickers". */
    | { readonly kind: "unsupported"; readonly what: string };
}

export interface Button {
  readonly id: string;
  readonly label: string;
  readonly stance?: ButtonStyle;
  /** The label of a form that asks for text, on platforms that have forms. */
  readonly asksFor?: string;
}

/** One chat message. */
export interface Outgoing {
  /** Holds no HTML, image or reference, and only links to the web or to mail. */
  readonly body: readonly RootContent[];
  /** One small line under the body. */
  readonly status?: string;
  readonly buttons: readonly (readonly Button[])[];
  /** A message with a file has nothing else. */
  readonly file?: OutgoingFile;
  /** The one person whom it may mention. */
  readonly notify?: { readonly id: string; readonly name: string };
  /** It is still growing. */
  readonly live?: boolean;
  readonly isError?: boolean;
  /** Work waits until one of its buttons is pressed. */
  readonly asks?: boolean;
  /** The id of the session whose chat the client should open, where each session has one. */
  readonly opens?: string;
  readonly isPublic?: boolean;
}

export interface Budget {
  /** Chats with one key, such as the topics of a group, draw on one budget. */
  readonly key: string;
  /** Over time, one call per interval; at once, up to `burst`. */
  readonly intervalMs: number;
  readonly burst: number;
}

export interface CommandInfo {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly summary: string;
  readonly options: readonly {
    readonly name: string;
    readonly hint: string;
    readonly kind: "text" | "completed" | "switch";
  }[];
}

/** Someone is typing a command's option, and may be offered values. */
export interface Completion extends Pick<Incoming, "chat" | "user"> {
  readonly command: string;
  readonly option: string;
  readonly args: Args;
}

/** Missed messages older than this are not run, since their senders no longer expect that. */
export const BACKLOG_MS = 24 * 60 * 60 * 1000;

export interface AdapterHost {
  readonly commands: readonly CommandInfo[];
  /** Resolves once the input is stored, and only then may the platform be told that it has arrived. */
  receive(incoming: Incoming): Promise<"accepted" | "refused">;
  complete(request: Completion): Promise<{ value: string; label?: string }[]>;
  /** For a platform that keeps no events for an absent bot: where to look for what was missed. */
  attachedChats(): Promise<{ chatId: string; cursor?: string; attachedAt: number }[]>;
  /** A chat that was `away` can be reached again. */
  chatReturned(chatId: string): void;
  /** The platform has given a chat a new id. */
  chatMoved(from: string, to: string): Promise<void>;
}

/** Prints messages in one platform's dialect, and declares its limits. It holds no features. */
export interface ChatAdapter {
  readonly limits: {
    /** The shortest useful interval between updates of a growing reply. */
    readonly redrawMs: number;
    /** Sends and edits, over all its chats. */
    readonly callsPerSecond: number;
    /** Redraws of growing replies, where they have a limit of their own. */
    readonly progressPerSecond?: number;
    /** How long the typing signal shows. */
    readonly typingMs: number;
    /** The largest file that a bot may send. */
    readonly uploadBytes: number;
    /** An edit is printed again in full, so content that keeps changing for hours is left out. */
    readonly appendOnly?: boolean;
    /** Strangers can read and write in its chats, so it is sent only the replies that are marked as public. */
    readonly isPublic?: boolean;
    /** Each session has a chat of its own, whose id is the session's. That chat acts on it wherever it is attached. */
    readonly hasChatPerSession?: boolean;
    /** It reads turns from the store and keeps its messages there, so it is sent no turns. */
    readonly readsFromStore?: boolean;
    /** A sender sees when an input was not stored, and sends it again. */
    readonly reportsFailedInput?: boolean;
    /**
     * Inputs arrive as requests, which any of several heads can accept. Only the head with the platform's lease
     * replies.
     */
    readonly listensOnEveryHead?: boolean;
    /** What a command begins with, where the platform keeps `/` for itself. */
    readonly commandPrefix?: string;
    readonly downloadBytes: number;
    /** Whether a new message reaches a person who is not looking. */
    readonly notifies: boolean;
    /** Whether the platform ignores a second send with the same `retryKey`. */
    readonly deduplicatesSends: boolean;
  };
  readonly health?: ConnectionHealth;
  /** Set when its chats are the threads of issues. */
  readonly issues?: IssueTracker;
  /** Resolves at once. Connecting and reconnecting happen in the background. */
  start(host: AdapterHost): Promise<void>;
  /** Called after `start`, once this head holds the platform's lease. */
  onLeaseAcquired?(): void;
  budget(chatId: string): Budget;
  fits(message: Outgoing): boolean;
  /** Returns the platform's id for the message. A repeat of one send has the same `retryKey`. */
  send(chatId: string, message: Outgoing, retryKey: string): Promise<string>;
  edit(chatId: string, ref: string, message: Outgoing): Promise<void>;
  remove(chatId: string, ref: string): Promise<void>;
  typing(chatId: string): Promise<void>;
  download?(ref: string): Promise<Readable>;
  /** Returns the new chat's id. */
  openThread?(chatId: string, name: string): Promise<string>;
  stop(): Promise<void>;
}

/**
 * Why a message did not get through. Any other error is taken for a passing fault, and tried again.
 *
 * - `rate_limited`: wait `retryAfterMs`.
 * - `away`: the chat cannot be reached until its user comes back.
 * - `gone`: the message has been deleted.
 * - `refused`: the platform will never take this message.
 */
export class DeliveryError extends Error {
  constructor(
    readonly kind: "rate_limited" | "away" | "gone" | "refused",
    message: string,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }
}
