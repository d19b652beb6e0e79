import { randomUUID } from "node:crypto";
import type { AgentRequest, Answer, ClosingEvent, EventOf, TurnEvent } from "@farhand/protocol";
import type { TurnSink } from "../agents/driver.ts";
import { UNKNOWN_USAGE } from "../agents/messages.ts";

export const WITHDRAWN: Answer = { decision: "deny" };

export interface PendingRequest {
  /** Runs before the agent gets the answer; if it throws, the request stays open. */
  readonly onAnswer?: (answer: Answer) => void;
  /** The policy's answer as things stand now, if it no longer needs a person. */
  readonly reevaluate?: () => Answer | undefined;
}

/** A running turn. It keeps the promise that each request is closed once, and then the turn is. */
export class Turn implements TurnSink {
  /** Set when the turn is being ended on purpose. The agent's failure is then reported as this. */
  abortOutcome: ClosingEvent | undefined;
  /** No agent can be steered while it compacts. */
  compacts = false;
  /** Its message was sent into an earlier turn. */
  steers = false;
  usage: EventOf<"usage"> | undefined;
  private hasModelWorked = false;
  private ended = false;
  private readonly requests = new Map<string, PendingRequest & { resolve: (answer: Answer | undefined) => void }>();

  constructor(
    private readonly write: (event: TurnEvent) => void,
    private readonly onEnd: (event: ClosingEvent) => void,
  ) {}

  get isOpen(): boolean {
    return !this.ended;
  }

  get isAsking(): boolean {
    return this.requests.size > 0;
  }

  emit(event: TurnEvent): void {
    if (event.type === "usage") this.usage = event;
    this.hasModelWorked ||= "blockId" in event || event.type === "tool_use";
    if (!this.ended) this.write(event);
  }

  /** Resolves with nothing when the turn finishes first, as it can while a sub-agent in the background is asking. */
  ask(request: AgentRequest, signal: AbortSignal, hooks: PendingRequest): Promise<Answer | undefined> {
    if (this.ended || signal.aborted) return Promise.resolve(WITHDRAWN);
    const requestId = randomUUID();
    return new Promise((resolve) => {
      this.requests.set(requestId, { ...hooks, resolve });
      signal.addEventListener("abort", () => this.close(requestId), { once: true });
      this.write({ type: "request", requestId, request });
    });
  }

  /** False when the request is not open in this turn. */
  answer(requestId: string, answer: Answer, by: string | undefined): boolean {
    this.requests.get(requestId)?.onAnswer?.(answer);
    return this.close(requestId, answer, by);
  }

  /** The agent would not hear a message that steers it while it waits for an answer. */
  withdrawRequests(): void {
    for (const requestId of this.requests.keys()) this.close(requestId);
  }

  /** Settles the open requests that a new mode or grant has decided. */
  reevaluate(): void {
    for (const [requestId, request] of this.requests) {
      const answer = request.reevaluate?.();
      if (answer) this.close(requestId, answer);
    }
  }

  end(event: ClosingEvent): void {
    if (this.ended) return;
    this.ended = true;
    for (const [requestId, request] of this.requests) {
      if (event.type === "result" && !this.abortOutcome) request.resolve(undefined);
      this.close(requestId);
    }
    const closing = event.type === "error" ? (this.abortOutcome ?? event) : event;
    // A redirected turn's tokens are counted with the turn that takes over.
    const isRedirected = closing.type === "result" && closing.redirected;
    if (this.hasModelWorked && !this.usage && !isRedirected) this.write(UNKNOWN_USAGE);
    this.write(closing);
    this.onEnd(closing);
  }

  private close(requestId: string, answer?: Answer, by?: string): boolean {
    const request = this.requests.get(requestId);
    if (!request) return false;
    this.requests.delete(requestId);
    this.write({ type: "request_closed", requestId, answer, by });
    request.resolve(answer ?? WITHDRAWN);
    return true;
  }
}
