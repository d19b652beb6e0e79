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

/** A turn, and the place in the journal after which its events lie. */
const TurnPosition = z.object({ turnId: z.string(), afterSeq: z.number() });
export type TurnPosition = z.infer<typeof TurnPosition>;

const AcceptedMessage = TurnPosition.extend({ messageId: z.string() });
export type AcceptedMessage = z.infer<typeof AcceptedMessage>;

/** No caller's id can hold a colon. */
export const wakeUpId = (jobId: string): string => `job:${jobId}`;

/** Events name only a caller's message. */
export function clientMessageId({ messageId }: { messageId?: string }): string | undefined {
  return messageId?.startsWith(wakeUpId("")) ? undefined : messageId;
}

const OpenTurn = TurnPosition.extend({ messageId: z.string().optional(), startedAt: z.number() });
export type OpenTurn = z.infer<typeof OpenTurn>;

const SavedPrompt = z.object({ text: z.string(), attachments: z.array(Attachment), compacts: z.boolean().optional() });

const SessionState = z.object({
  format: z.literal(1),
  id: z.string(),
  /** By which its agent and its jobs are known to the daemon. */
  token: z.string().default(() => randomUUID()),
  /** How often jobs have woken the agent since a person last wrote. */
  wakeUps: z.number().default(0),
  path: z.string(),
  cli: z.string(),
  mode: Mode,
  model: z.string().optional(),
  conversationId: z.string().optional(),
  notes: DriverNotes.optional(),
  context: ContextUse.optional(),
  /** What the agent is told with its next message. */
  news: z.array(z.string()).optional(),
  grants: z.array(Grant),
  settings: AgentSettings,
  createdAt: z.number(),
  lastActivityAt: z.number(),
  lastTurnFailed: z.boolean(),
  /** The newest accepted messages, by which a repeat is known. */
  seen: z.array(AcceptedMessage),
  queue: z.array(AcceptedMessage),
  /** The newest files that were sent to the agent, which it may read unasked. */
  attached: z.array(z.string()),
  /** Saved before the agent hears of a turn: one found here at start-up was cut, and is never run again. */
  open: z.array(OpenTurn),
  /** What dropped `session.send` streams had not delivered. */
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

  /** For a change that must not happen unless it is saved. */
  commit(change: Partial<SessionState>): void {
    const next = { ...this.current, ...change };
    writeFileAtomic(join(this.folder, "session.json"), JSON.stringify(next));
    this.current = next;
  }

  /** For what has happened whether or not it can be saved. A later save takes it along. */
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
