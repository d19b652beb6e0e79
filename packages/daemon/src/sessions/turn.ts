import { randomUUID } from "node:crypto";
import type { AgentRequest, Answer, ClosingEvent, EventOf, TurnEvent } from "@farhand/protocol";
import type { TurnSink } from "../agents/driver.ts";
import { UNKNOWN_USAGE } from "../agents/messages.ts";

export const WITHDRAWN: Answer = { decision: "deny" };

export interface PendingRequest {
  /** Runs before the agent gets the answer; if it throws, the request stays open. */
  readonly onAnswer?: (answer: Answer) => void;
  /** The policy's answer under the current mode and grants, or undefined if the user must still decide. */
  readonly reevaluate?: () => Answer | undefined;
}

/** A running turn. It guarantees that each request is closed exactly once, and before the turn's closing event. */
export class Turn implements TurnSink {
  /**
   * Set when the turn is being ended on purpose. If the agent then fails, this outcome is reported instead of the
   * error.
   */
  abortOutcome: ClosingEvent | undefined;
  /** The turn compacts the context. No agent can be steered during that. */
  compacts = false;
  /** The turn's message was sent into an earlier, running turn. */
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

  /** Resolves with undefined if the turn ends first, which can happen while a background sub-agent is asking. */
  ask(request: AgentRequest, signal: AbortSignal, hooks: PendingRequest): Promise<Answer | undefined> {
    if (this.ended || signal.aborted) return Promise.resolve(WITHDRAWN);
    const requestId = randomUUID();
    return new Promise((resolve) => {
      this.requests.set(requestId, { ...hooks, resolve });
      signal.addEventListener("abort", () => this.close(requestId), { once: true });
      this.write({ type: "request", requestId, request });
    });
  }

  /** Returns false if the request is not open in this turn. */
  answer(requestId: string, answer: Answer, by: string | undefined): boolean {
    this.requests.get(requestId)?.onAnswer?.(answer);
    return this.close(requestId, answer, by);
  }

  /** An agent that is waiting for an answer does not see a steering message, so its requests are withdrawn. */
  withdrawRequests(): void {
    for (const requestId of this.requests.keys()) this.close(requestId);
  }

  /** Answers the open requests that a new mode or grant has decided. */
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
