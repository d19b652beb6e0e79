import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { AgentSettings, Attachment, ContextUse, Mode } from "@farhand/protocol";
import * as z from "zod";
import { DriverNotes, type Prompt } from "../agents/driver.ts";
import { makePrivateFolder, readJson, writeFileAtomic } from "../host/files.ts";
import { ProcessIdentity } from "../host/process-table.ts";

const Grant = z.object({ key: z.string(), label: z.string() });
export type Grant = z.infer<typeof Grant>;

/** A turn, and the journal sequence number after which its events start. */
const TurnPosition = z.object({ turnId: z.string(), afterSeq: z.number() });
export type TurnPosition = z.infer<typeof TurnPosition>;

const AcceptedMessage = TurnPosition.extend({ messageId: z.string() });
export type AcceptedMessage = z.infer<typeof AcceptedMessage>;

/** The message id of a job's wake-up. It cannot collide with a client's id, which never contains a colon. */
export const wakeUpId = (jobId: string): string => `job:${jobId}`;

/** The message id to put in events: a client's id, or undefined for a wake-up. */
export function clientMessageId({ messageId }: { messageId?: string }): string | undefined {
  return messageId?.startsWith(wakeUpId("")) ? undefined : messageId;
}

const OpenTurn = TurnPosition.extend({ messageId: z.string().optional(), startedAt: z.number() });
export type OpenTurn = z.infer<typeof OpenTurn>;

const SavedPrompt = z.object({ text: z.string(), attachments: z.array(Attachment), compacts: z.boolean().optional() });

const SessionState = z.object({
  format: z.literal(1),
  id: z.string(),
  /** The secret that identifies the session when its agent or jobs call the daemon. */
  token: z.string().default(() => randomUUID()),
  /** How many times jobs have woken the agent since the user last wrote. */
  wakeUps: z.number().default(0),
  path: z.string(),
  /** The agent's name, such as `claude`. */
  cli: z.string(),
  mode: Mode,
  model: z.string().optional(),
  conversationId: z.string().optional(),
  notes: DriverNotes.optional(),
  context: ContextUse.optional(),
  /** Notes to append to the agent's next prompt. */
  news: z.array(z.string()).optional(),
  grants: z.array(Grant),
  settings: AgentSettings,
  createdAt: z.number(),
  lastActivityAt: z.number(),
  lastTurnFailed: z.boolean(),
  /** The most recently accepted messages, used to detect duplicates. */
  seen: z.array(AcceptedMessage),
  queue: z.array(AcceptedMessage),
  /** The most recent attachments, which the agent may read without approval. */
  attached: z.array(z.string()),
  /** Saved before a turn is sent to the agent. A turn found here at start-up was aborted, and is never run again. */
  open: z.array(OpenTurn),
  /** Where disconnected `session.send` streams stopped. */
  undelivered: z.array(TurnPosition),
  agent: z.object({ marker: z.string(), process: ProcessIdentity.optional() }).optional(),
});
export type SessionState = z.infer<typeof SessionState>;

/** A session's folder: its state, and a file for the text of each queued message. */
export class SessionFiles {
  private constructor(
    readonly folder: string,
    private current: SessionState,
  ) {}

  static create(folder: string, state: SessionState): SessionFiles {
    makePrivateFolder(folder);
    const files = new SessionFiles(folder, state);
    files.commit({});
    return files;
  }

  static load(folder: string): SessionFiles | undefined {
    const state = readJson(join(folder, "session.json"), SessionState);
    return state && new SessionFiles(folder, state);
  }

  get state(): Readonly<SessionState> {
    return this.current;
  }

  /** Applies a change only if it can be saved, and throws otherwise. */
  commit(change: Partial<SessionState>): void {
    const next = { ...this.current, ...change };
    writeFileAtomic(join(this.folder, "session.json"), JSON.stringify(next));
    this.current = next;
  }

  /** Applies a change even if it cannot be saved. The next successful save includes it. */
  record(change: Partial<SessionState>, onError: (error: unknown) => void): void {
    this.current = { ...this.current, ...change };
    try {
      this.commit({});
    } catch (error) {
      onError(error);
    }
  }

  savePrompt(turnId: string, prompt: Prompt): void {
    writeFileAtomic(this.promptPath(turnId), JSON.stringify(prompt));
  }

  readPrompt(turnId: string): Prompt {
    return SavedPrompt.parse(JSON.parse(fs.readFileSync(this.promptPath(turnId), "utf8")));
  }

  removePrompt(turnId: string): void {
    fs.rmSync(this.promptPath(turnId), { force: true });
  }

  remove(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private promptPath(turnId: string): string {
    return join(this.folder, `${turnId}.prompt`);
  }
}
