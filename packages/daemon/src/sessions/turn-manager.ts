import { randomUUID } from "node:crypto";
import { type AgentRequest, type Answer, type ClosingEvent, RpcError, type TurnEvent } from "@farhand/protocol";
import type { AgentCatalog } from "../agents/catalog.ts";
import type { Prompt } from "../agents/driver.ts";
import { notice } from "../agents/messages.ts";
import { toRpcError } from "../host/to-rpc-error.ts";
import type { Journal } from "../journal/journal.ts";
import type { UndoHistory } from "../undo/history.ts";
import type { AgentSlot } from "./agent-slot.ts";
import {
  type AcceptedMessage,
  clientMessageId,
  type OpenTurn,
  type SessionFiles,
  type SessionState,
} from "./session-state.ts";
import { type PendingRequest, Turn, WITHDRAWN } from "./turn.ts";

/** How long an agent gets to obey an interrupt before it is killed. */
const INTERRUPT_GRACE_MS = 3000;

interface TurnOwner {
  readonly files: SessionFiles;
  readonly slot: AgentSlot;
  readonly history: UndoHistory;
  readonly journal: Journal;
  readonly catalog: AgentCatalog;
  isClosed(): boolean;
  record(change: Partial<SessionState>): void;
  onTurnEnd(): void;
}

/** A session's open turns: starts them, journals their events, routes requests to them, and ends them. */
export class TurnManager {
  /**
   * Usually one turn. A second is open while a steering message waits to start, or when a prompt arrives just as the
   * agent begins a turn by itself.
   */
  private readonly turns = new Set<Turn>();
  /** The last turn that was opened only to carry the requests of background work. */
  private requestTurn: Turn | undefined;

  constructor(private readonly owner: TurnOwner) {}

  get isRunning(): boolean {
    return this.turns.size > 0;
  }

  get canBeSteered(): boolean {
    if (this.owner.isClosed() || !this.isRunning) return false;
    return [...this.turns].every((turn) => !turn.abortOutcome && !turn.compacts);
  }

  get oldest(): Turn | undefined {
    return [...this.turns][0];
  }

  private get state(): Readonly<SessionState> {
    return this.owner.files.state;
  }

  /** Starts a turn for a message, and saves `change` with it. Without `prompt`, the queued prompt is read from disk. */
  start(message: AcceptedMessage, prompt: Prompt | undefined, change: Partial<SessionState>): void {
    const record = { ...message, startedAt: Date.now() };
    this.owner.files.commit({ ...change, open: [...this.state.open, record], lastActivityAt: record.startedAt });
    const steered = [...this.turns];
    const turn = this.open(record, steered.length > 0);
    this.sendPrompt(turn, message.turnId, prompt, steered).catch((error: unknown) => {
      const failure = toRpcError(error);
      turn.end({ type: "error", reason: failure.reason, message: failure.message, next: failure.next });
    });
  }

  /** Opens a turn that the agent started by itself, without a message. */
  beginAgentTurn(): Turn {
    const { history, journal, slot } = this.owner;
    if (!this.isRunning) history.beginTurn("");
    const record = { turnId: randomUUID(), afterSeq: journal.end.seq, startedAt: Date.now() };
    slot.markBusy();
    this.owner.record({ open: [...this.state.open, record] });
    return this.open(record);
  }

  /** Interrupts the open turns. Background work is stopped only if no turn is running a prompt. */
  interrupt(): void {
    const { slot } = this.owner;
    const running = [...this.turns];
    this.setAbortOutcome({ type: "interrupted" });
    if (running.every((turn) => turn === this.requestTurn)) slot.process?.stopBackgroundWork();
    if (running.length === 0) return;
    if (!slot.process) this.endAll({ type: "interrupted" });
    slot.process?.interrupt();
    setTimeout(() => {
      if (running.some((turn) => turn.isOpen)) void slot.kill();
    }, INTERRUPT_GRACE_MS).unref();
  }

  setAbortOutcome(outcome: ClosingEvent): void {
    for (const turn of this.turns) turn.abortOutcome = outcome;
  }

  endAll(outcome: ClosingEvent): void {
    for (const turn of [...this.turns]) turn.end(outcome);
  }

  emitToAll(event: TurnEvent): void {
    for (const turn of this.turns) turn.emit(event);
  }

  /** Asks in the oldest open turn, and asks again in another if that turn ends before the user answers. */
  async askUser(request: AgentRequest, signal: AbortSignal, hooks: PendingRequest): Promise<Answer> {
    let answer: Answer | undefined;
    while (!answer) {
      const isSteered = [...this.turns].slice(1).some(({ steers }) => steers);
      if (this.owner.isClosed() || signal.aborted || isSteered) return WITHDRAWN;
      // A background sub-agent can need an answer between turns. The turn opened for it lasts as long as its requests.
      if (!this.isRunning) this.requestTurn = this.beginAgentTurn();
      const turn = this.oldest;
      answer = await turn?.ask(request, signal, hooks);
      if (turn && turn === this.requestTurn && !turn.isAsking) turn.end(turn.abortOutcome ?? { type: "result" });
    }
    return answer;
  }

  answer(requestId: string, answer: Answer, by: string | undefined): void {
    if (![...this.turns].some((turn) => turn.answer(requestId, answer, by))) {
      throw new RpcError("request_closed", "That request has already been answered or withdrawn.");
    }
    this.reevaluateRequests();
  }

  /** Answers the open requests that a new mode or grant has decided. */
  reevaluateRequests(): void {
    for (const turn of this.turns) turn.reevaluate();
  }

  /** Appends an event to the journal, and updates the session's state from it. */
  write(turnId: string, event: TurnEvent): void {
    const { history, journal, slot } = this.owner;
    journal.append(this.state.id, turnId, event);
    if (event.type === "tool_use") history.noteToolCall();
    const conversationId = event.type === "system" || event.type === "result" ? event.session_id : undefined;
    if (conversationId && conversationId !== this.state.conversationId) this.owner.record({ conversationId });
    if (event.type !== "system") return;
    for (const file of slot.takeChangedSettings()) {
      const message = `${file} changed while the agent was starting. Farhand never writes to this file, so check it if you did not change it.`;
      this.write(turnId, notice("settings_changed", message));
    }
  }

  private async sendPrompt(
    turn: Turn,
    turnId: string,
    given: Prompt | undefined,
    steered: readonly Turn[],
  ): Promise<void> {
    const { files, history, slot } = this.owner;
    const prompt = given ?? files.readPrompt(turnId);
    files.removePrompt(turnId);
    turn.compacts = prompt.compacts === true;
    if (turn.compacts && !this.state.conversationId) {
      throw new RpcError("no_conversation", "There is nothing to compact yet.");
    }
    if (steered.length === 0) history.beginTurn(prompt.text);
    const process = await slot.acquire(() => turn.isOpen && !this.owner.isClosed());
    if (turn.abortOutcome) turn.end(turn.abortOutcome);
    if (turn.isOpen) process?.prompt(this.withPendingNotes(prompt), turn);
    for (const earlier of steered) earlier.withdrawRequests();
  }

  /** The notes go after the text, because the text may start with a slash command. */
  private withPendingNotes(prompt: Prompt): Prompt {
    const { news } = this.state;
    if (!news || prompt.compacts) return prompt;
    this.owner.record({ news: undefined });
    return { ...prompt, text: [prompt.text, ...news].join("\n\n") };
  }

  private open(record: OpenTurn, steers = false): Turn {
    const turn: Turn = new Turn(
      (event) => this.write(record.turnId, event),
      (outcome) => this.finish(turn, record.turnId, outcome),
    );
    turn.steers = steers;
    this.turns.add(turn);
    turn.emit({
      type: "turn_start",
      messageId: clientMessageId(record),
      mode: this.state.mode,
      steers: steers || undefined,
    });
    return turn;
  }

  private finish(turn: Turn, turnId: string, outcome: ClosingEvent): void {
    const { catalog, history, slot } = this.owner;
    this.turns.delete(turn);
    if (!this.isRunning) history.endTurn();
    const open = this.state.open.filter((each) => each.turnId !== turnId);
    const context = turn.usage?.context ?? (turn.compacts ? undefined : this.state.context);
    this.owner.record({ open, context, lastTurnFailed: outcome.type === "error", lastActivityAt: Date.now() });
    if (outcome.type === "error" && outcome.reason === "not_logged_in") {
      // Only a new process sees the login or the key that the user is about to set up.
      catalog.environment.invalidate();
      void slot.stop();
      this.endAll(outcome);
    }
    this.owner.onTurnEnd();
  }
}
