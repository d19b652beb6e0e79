import type { JournalEvent, JournalledSessionEvent, Mode, StreamSignal } from "@farhand/protocol";
import type { Incoming } from "../chat/adapter.ts";
import type { Platform } from "../chat/platform.ts";
import type { Reply } from "../chat/reply.ts";
import type { Config } from "../config/config.ts";
import type { Records, Transaction } from "../db/records.ts";
import type { JournalSource } from "../db/repositories/machines.ts";
import type { Session } from "../db/repositories/sessions.ts";
import type { Turn } from "../db/repositories/turns.ts";
import type { Action } from "../lib/invocation.ts";
import type { Machine } from "../machines/machines.ts";
import type { OperationContext } from "./operation.ts";
import type { Services } from "./services.ts";

/** Work that `/stop` leaves running, with buttons that would stop it. */
export interface OtherWork {
  readonly message: string;
  readonly offers: readonly Action[];
}

/** What a feature still needs, and maintenance must therefore keep. */
export interface RecordsInUse {
  /** Their turns do not expire. */
  readonly sessionIds?: readonly string[];
  /** Their buttons do not expire. */
  readonly chats?: readonly string[];
}

/**
 * The points at which the core calls features, which it never imports. Hooks of one name run in the order of the
 * features. A feature that others extend adds its own hooks by declaration merging.
 */
export interface Hooks {
  /** Answers a private message from someone who is not admitted. Nothing of theirs is stored or run. */
  answerStranger(
    services: Services,
    platform: Platform,
    incoming: Incoming,
  ): Promise<{ group: string; reply: Reply } | undefined>;
  /** A message for the agent has arrived. The chat may have no session yet. */
  beforePrompt(context: OperationContext): Promise<void>;
  /** Returns the text that the agent is to get instead. */
  rewritePrompt(context: OperationContext, session: Session, text: string): Promise<string>;
  /** Names that a new worktree must not take. */
  listReservedNames(records: Records): Promise<string[]>;
  /** Throws if the session may not have this mode. */
  checkMode(context: OperationContext, session: Session, mode: Mode): void;
  /** Returns why a person should confirm before the session is destroyed, as a sentence. */
  warnBeforeDestroy(records: Records, session: Session): Promise<string | undefined>;
  /** `/stop` found no turn. Stops the feature's own work in the chat, and returns whether there was any. */
  stopChatWork(context: OperationContext): Promise<boolean>;
  /** `/stop` found nothing to stop. The last feature that answers is shown. */
  describeOtherWork(context: OperationContext, session: Session | undefined): Promise<OtherWork | undefined>;
  /** Whether the feature will say more in the chat without anyone's input. A script waits for that. */
  hasPendingOutput(records: Records, chat: string): Promise<boolean>;

  /** A journal event that belongs to no turn, such as news of a job. */
  onSessionEvent(transaction: Transaction, session: Session, event: JournalledSessionEvent): Promise<void>;
  /** A turn's events, other than streamed text, have been stored. */
  onTurnEvents(transaction: Transaction, turn: Turn, events: readonly JournalEvent[]): Promise<void>;
  /** A turn has succeeded, and its last message is in the outbox. It may be called again for the same turn. */
  onTurnCompleted(transaction: Transaction, turn: Turn, config: Config): Promise<void>;
  /** The store now holds all of a daemon's journal. */
  onJournalCaughtUp(transaction: Transaction, source: JournalSource, signal: CaughtUp): Promise<void>;
  /** Reads the feature's state from a machine whose sessions were recovered. Returns the write for each session. */
  recoverSessions(call: Machine["call"]): Promise<(transaction: Transaction, session: Session) => Promise<void>>;
  onSessionDestroyed(transaction: Transaction, sessionId: string): Promise<void>;
  /** The platform has given a chat a new id. */
  onChatMoved(transaction: Transaction, from: string, to: string): Promise<void>;

  listRecordsInUse(records: Records): Promise<RecordsInUse>;
  /** Deletes the feature's records from before the retention period. */
  deleteExpired(transaction: Transaction, before: number): Promise<void>;
}

type CaughtUp = Extract<StreamSignal, { type: "caught_up" }>;

/** Returns every feature's implementation of a hook. */
export type HookLookup = <Name extends keyof Hooks>(name: Name) => readonly Hooks[Name][];

export function createHookLookup(features: readonly { readonly hooks?: Partial<Hooks> }[]): HookLookup {
  return <Name extends keyof Hooks>(name: Name) =>
    features.flatMap(({ hooks }) => {
      const hook: Hooks[Name] | undefined = hooks?.[name];
      return hook ? [hook] : [];
    });
}
