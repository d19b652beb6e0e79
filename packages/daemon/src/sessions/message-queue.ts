import { randomUUID } from "node:crypto";
import { type AgentSettings, LIMITS, RpcError, type TurnEvent } from "@farhand/protocol";
import type { Prompt } from "../agents/driver.ts";
import { type AcceptedMessage, clientMessageId, type SessionFiles, type SessionState } from "./session-state.ts";

const REMEMBERED_MESSAGES = 500;

export interface QueueOwner {
  write(turnId: string, event: TurnEvent): void;
  record(change: Partial<SessionState>): void;
}

/** An accepted message, and the state change that must be saved before it counts as accepted. */
export interface Admission {
  readonly message: AcceptedMessage;
  readonly change: Partial<SessionState>;
}

/** A session's messages, from their arrival until they run. */
export class MessageQueue {
  /** The turns that were moved to the front of the queue, where they keep their order. */
  private prioritized: string[] = [];

  constructor(
    private readonly files: SessionFiles,
    private readonly owner: QueueOwner,
  ) {}

  admit(messageId: string, afterSeq: number, prompt: Prompt, settings: AgentSettings | undefined): Admission {
    const { state } = this.files;
    if (Buffer.byteLength(prompt.text) > LIMITS.promptBytes) {
      const next = "Put the text in a file on this machine, and send the file's path instead.";
      throw new RpcError("prompt_too_large", "The message is larger than the limit of 1 MiB.", next);
    }
    if (state.queue.length >= LIMITS.queuedMessages) {
      const message = `This session already has ${LIMITS.queuedMessages} messages waiting.`;
      throw new RpcError("queue_full", message, "Wait for some to finish, or stop the turn to empty the queue.");
    }
    const message = { turnId: randomUUID(), messageId, afterSeq };
    const change = {
      seen: [...state.seen, message].slice(-REMEMBERED_MESSAGES),
      attached: [...state.attached, ...prompt.attachments.map(({ path }) => path)].slice(-REMEMBERED_MESSAGES),
      settings: settings ?? state.settings,
      wakeUps: clientMessageId(message) ? 0 : state.wakeUps + 1,
    };
    return { message, change };
  }

  add({ message, change }: Admission, prompt: Prompt): void {
    const { turnId } = message;
    this.files.savePrompt(turnId, prompt);
    this.files.commit({ ...change, queue: [...this.files.state.queue, message] });
    this.owner.write(turnId, {
      type: "queued",
      messageId: clientMessageId(message),
      position: this.files.state.queue.length,
    });
  }

  moveToFront(message: AcceptedMessage): void {
    const others = this.without(message);
    const place = others.filter(({ turnId }) => this.prioritized.includes(turnId)).length;
    this.files.commit({ queue: others.toSpliced(place, 0, message) });
    this.prioritized = [...others.slice(0, place), message].map(({ turnId }) => turnId);
    this.owner.write(message.turnId, { type: "queued", messageId: clientMessageId(message), position: place + 1 });
  }

  without({ turnId }: AcceptedMessage): AcceptedMessage[] {
    return this.files.state.queue.filter((each) => each.turnId !== turnId);
  }

  clear(): void {
    const { queue, open } = this.files.state;
    if (queue.length === 0) return;
    // Move the messages to `open` first, so that after a crash halfway each one is still ended exactly once and none
    // runs.
    this.owner.record({
      queue: [],
      open: [...open, ...queue.map((message) => ({ ...message, startedAt: Date.now() }))],
    });
    for (const { turnId } of queue) {
      this.owner.write(turnId, { type: "interrupted" });
      this.files.removePrompt(turnId);
    }
    this.owner.record({ open });
  }
}
