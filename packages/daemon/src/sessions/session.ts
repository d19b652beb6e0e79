import { randomUUID } from "node:crypto";
import {
  type AgentRequest,
  type AgentSettings,
  type Answer,
  type ClosingEvent,
  type Mode,
  RpcError,
  type TurnEvent,
} from "@farhand/protocol";
import type { Logger } from "pino";
import type { AgentCatalog } from "../agents/catalog.ts";
import type { Prompt } from "../agents/driver.ts";
import { notice } from "../agents/messages.ts";
import type { SnapshotStores } from "../git/snapshot-store.ts";
import type { Environment } from "../host/login-environment.ts";
import { toRpcError } from "../host/to-rpc-error.ts";
import { SESSION_VARIABLE, TOOL_VARIABLE } from "../host/tool-variables.ts";
import type { Journal } from "../journal/journal.ts";
import { UndoHistory } from "../undo/history.ts";
import { AgentSlot } from "./agent-slot.ts";
import { MessageQueue } from "./message-queue.ts";
import { Permissions } from "./permissions.ts";
import {
  type AcceptedMessage,
  clientMessageId,
  type OpenTurn,
  type SessionFiles,
  type SessionState,
  wakeUpId,
} from "./session-state.ts";
import { type PendingRequest, Turn, WITHDRAWN } from "./turn.ts";

/** How long an agent gets to obey an interrupt before it is killed. */
const INTERRUPT_GRACE_MS = 3000;
const RETRY_START_MS = 1000;

export interface SessionServices {
  readonly journal: Journal;
  readonly catalog: AgentCatalog;
  readonly snapshotStores: SnapshotStores;
  readonly log: Logger;
  /** The path of the command that agents call. */
  readonly tool: string;
  /** Called when the session's agent process becomes idle. */
  onIdle(): void;
}

/** One conversation with an agent in one folder: its queue, its turns and its settings. */
export class Session {
  readonly slot: AgentSlot;
  readonly history: UndoHistory;
  private readonly queue: MessageQueue;
  /**
   * Usually one turn. There are more until the agent starts a steering message, or a message that arrived just as it
   * began a turn by itself.
   */
  private readonly turns = new Set<Turn>();
  private askingTurn: Turn | undefined;
  private closed = false;

  constructor(
    private readonly files: SessionFiles,
    private readonly services: SessionServices,
  ) {
    this.queue = new MessageQueue(files, {
      write: (turnId, event) => this.write(turnId, event),
      record: (change) => this.record(change),
    });
    const environment = (): Promise<Environment> => services.catalog.environmentFor(this.state.settings);
    this.history = new UndoHistory({
      sessionId: this.state.id,
      folder: files.folder,
      project: this.state.path,
      stores: services.snapshotStores,
      log: services.log,
      environment,
    });
    const permissions = new Permissions({
      context: () => this.state,
      addGrant: (grant) => this.files.commit({ grants: [...this.state.grants, grant] }),
      setMode: (mode) => this.applyMode(mode),
      askUser: (request, signal, hooks) => this.askUser(request, signal, hooks),
    });
    this.slot = new AgentSlot(
      {
        host: {
          notes: () => this.state.notes ?? {},
          updateNotes: (change) => this.record({ notes: { ...this.state.notes, ...change } }),
          reportUnapproved: (action) => {
            const words = permissions.describeUnapproved(action);
            if (words) this.oldestTurn?.emit(notice("ran_unasked", words));
          },
          beginAgentTurn: () => this.beginAgentTurn(),
          permit: (action, signal) => this.history.afterSnapshot(action, permissions.permit(action, signal)),
          ask: (request, signal) => permissions.ask(request, signal),
        },
        state: () => this.state,
        variables: () => this.toolVariables,
        processChanged: (agent) => this.record({ agent }),
        processLost: (outcome) => this.endTurns(outcome),
      },
      services.catalog,
      services.log,
    );
  }

  get state(): Readonly<SessionState> {
    return this.files.state;
  }

  get isBusy(): boolean {
    return this.turns.size > 0 || this.state.queue.length > 0;
  }

  get hasBackgroundWork(): boolean {
    return this.slot.process?.hasBackgroundWork === true;
  }

  get toolVariables(): Record<string, string> {
    return { [TOOL_VARIABLE]: this.services.tool, [SESSION_VARIABLE]: this.state.token };
  }

  private get oldestTurn(): Turn | undefined {
    return [...this.turns][0];
  }

  /** Starts the agent before the first message, which then skips most of its start-up time. */
  async prestartAgent(): Promise<void> {
    if (this.state.settings.lingerMs === 0) return;
    await this.slot.acquire(() => !this.closed && !this.isBusy);
    if (!this.isBusy) this.becomeIdle();
  }

  /** Returns only when the message is on disk. */
  enqueue(
    messageId: string,
    prompt: Prompt,
    { settings, steers }: { settings?: AgentSettings; steers?: boolean } = {},
  ): AcceptedMessage & { duplicate: boolean } {
    const earlier = this.state.seen.find((message) => message.messageId === messageId);
    if (earlier) return { ...earlier, duplicate: true };
    if (this.closed) throw new RpcError("shutting_down", "The daemon is shutting down.", "Try again in a moment.");
    const admission = this.queue.admit(messageId, this.services.journal.end.seq, prompt, settings);
    if (!this.isBusy || (steers && this.canBeSteered)) this.startTurn(admission.message, prompt, admission.change);
    else {
      this.queue.add(admission, prompt);
      if (steers) this.queue.moveToFront(admission.message);
    }
    return { ...admission.message, duplicate: false };
  }

  mayBeWokenBy(jobId: string): boolean {
    const { wakeUps, settings, seen } = this.state;
    return wakeUps < settings.maxWakeUps || seen.some(({ messageId }) => messageId === wakeUpId(jobId));
  }

  wake(jobId: string, text: string): void {
    this.enqueue(wakeUpId(jobId), { text, attachments: [] });
  }

  /** Sends a queued message into the running turn, or else moves it to the front. Returns false if it is not queued. */
  steer(messageId: string): boolean {
    const message = this.state.queue.find((each) => each.messageId === messageId);
    if (!message) return false;
    const joins = this.canBeSteered && !this.files.readPrompt(message.turnId).compacts;
    if (joins) this.startTurn(message, undefined, { queue: this.queue.without(message) });
    else this.queue.moveToFront(message);
    return true;
  }

  /** Starts the next queued message, unless a turn is running. */
  advance(): void {
    if (this.closed || this.turns.size > 0) return;
    const [next, ...queue] = this.state.queue;
    try {
      if (next) this.startTurn(next, undefined, { queue });
      else this.becomeIdle();
    } catch (error) {
      this.services.log.error({ err: error, sessionId: this.state.id }, "cannot start a queued message yet");
      setTimeout(() => this.advance(), RETRY_START_MS).unref();
    }
  }

  /**
   * Interrupts the turn and clears the queue, or stops background work if no turn runs. Returns whether there was
   * anything to stop.
   */
  interrupt(): boolean {
    const wasBusy = this.isBusy || this.hasBackgroundWork;
    const running = [...this.turns];
    this.queue.clear();
    for (const turn of running) turn.abortOutcome = { type: "interrupted" };
    if (running.every((turn) => turn === this.askingTurn)) this.slot.process?.stopBackgroundWork();
    if (running.length === 0) return wasBusy;
    if (!this.slot.process) this.endTurns({ type: "interrupted" });
    this.slot.process?.interrupt();
    setTimeout(() => {
      if (running.some((turn) => turn.isOpen)) void this.slot.kill();
    }, INTERRUPT_GRACE_MS).unref();
    return true;
  }

  answer(requestId: string, answer: Answer, by: string | undefined): void {
    if (![...this.turns].some((turn) => turn.answer(requestId, answer, by))) {
      throw new RpcError("request_closed", "That request has already been answered or withdrawn.");
    }
    for (const turn of this.turns) turn.reevaluate();
  }

  setMode(mode: Mode): void {
    this.applyMode(mode);
    for (const turn of this.turns) turn.reevaluate();
  }

  setModel(model: string): void {
    this.files.commit({ model });
    this.slot.process?.setModel(model);
  }

  /** Makes the next message continue another of the agent's conversations. */
  continueConversation(conversationId: string): void {
    if (conversationId === this.state.conversationId) return;
    if (this.isBusy)
      throw new RpcError("session_busy", "The agent is still working.", "Wait for it, or /stop it first.");
    this.files.commit({ conversationId, notes: undefined, context: undefined });
    void this.slot.stop();
  }

  /**
   * Stops the agent process, so that a terminal can take over the conversation. The next message loads the conversation
   * again.
   */
  async release(): Promise<void> {
    if (this.isBusy || this.hasBackgroundWork) {
      throw new RpcError("session_busy", "The agent is still working.", "Wait for it, or /stop it first.");
    }
    this.files.commit({ notes: { ...this.state.notes, totalCostUsd: undefined }, context: undefined });
    await this.slot.stop();
  }

  record(change: Partial<SessionState>): void {
    this.files.record(change, (err) => this.services.log.error({ err, sessionId: this.state.id }, "cannot save"));
  }

  /** Ends the agent and any open turn. Queued messages stay on disk for the next daemon. */
  async close(outcome: ClosingEvent): Promise<void> {
    this.closed = true;
    for (const turn of this.turns) turn.abortOutcome = outcome;
    await (this.turns.size > 0 ? this.slot.kill() : this.slot.stop());
    this.endTurns(outcome);
  }

  async destroy(): Promise<void> {
    this.queue.clear();
    await Promise.all([this.history.destroy(), this.close({ type: "interrupted" })]);
    this.files.remove();
  }

  private get canBeSteered(): boolean {
    return !this.closed && this.turns.size > 0 && [...this.turns].every((turn) => !turn.abortOutcome && !turn.compacts);
  }

  /** If `given` is undefined, the prompt is read from the queue's files. */
  private startTurn(message: AcceptedMessage, given: Prompt | undefined, change: Partial<SessionState>): void {
    const record = { ...message, startedAt: Date.now() };
    this.files.commit({ ...change, open: [...this.state.open, record], lastActivityAt: record.startedAt });
    const steered = [...this.turns];
    const turn = this.open(record, steered.length > 0);
    const prompt = async (): Promise<void> => {
      const words = given ?? this.files.readPrompt(message.turnId);
      this.files.removePrompt(message.turnId);
      turn.compacts = words.compacts === true;
      if (turn.compacts && !this.state.conversationId) {
        throw new RpcError("no_conversation", "There is nothing to compact yet.");
      }
      if (steered.length === 0) this.history.beginTurn(words.text);
      const process = await this.slot.acquire(() => turn.isOpen && !this.closed);
      if (turn.abortOutcome) turn.end(turn.abortOutcome);
      if (turn.isOpen) process?.prompt(this.withPendingNotes(words), turn);
      for (const earlier of steered) earlier.withdrawRequests();
    };
    prompt().catch((error: unknown) => {
      const { reason, message: words, next } = toRpcError(error);
      turn.end({ type: "error", reason, message: words, next });
    });
  }

  /** The notes go after the text, because the text may start with a slash command. */
  private withPendingNotes(prompt: Prompt): Prompt {
    const { news } = this.state;
    if (!news || prompt.compacts) return prompt;
    this.record({ news: undefined });
    return { ...prompt, text: [prompt.text, ...news].join("\n\n") };
  }

  private beginAgentTurn(): Turn {
    if (this.turns.size === 0) this.history.beginTurn("");
    const record = { turnId: randomUUID(), afterSeq: this.services.journal.end.seq, startedAt: Date.now() };
    this.slot.markBusy();
    this.record({ open: [...this.state.open, record] });
    return this.open(record);
  }

  private open(record: OpenTurn, steers = false): Turn {
    const turn = new Turn(
      (event) => this.write(record.turnId, event),
      (outcome) => {
        this.turns.delete(turn);
        if (this.turns.size === 0) this.history.endTurn();
        const open = this.state.open.filter(({ turnId }) => turnId !== record.turnId);
        const context = turn.usage?.context ?? (turn.compacts ? undefined : this.state.context);
        this.record({ open, context, lastTurnFailed: outcome.type === "error", lastActivityAt: Date.now() });
        if (outcome.type === "error" && outcome.reason === "not_logged_in") {
          // Only a new process sees the login or the key that the user is about to set up.
          this.services.catalog.environment.invalidate();
          void this.slot.stop();
          this.endTurns(outcome);
        }
        this.advance();
      },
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

  private async askUser(request: AgentRequest, signal: AbortSignal, hooks: PendingRequest): Promise<Answer> {
    let answer: Answer | undefined;
    while (!answer) {
      const isSteered = [...this.turns].some((turn, index) => index > 0 && turn.steers);
      if (this.closed || signal.aborted || isSteered) return WITHDRAWN;
      // A background sub-agent can need an answer between turns. The turn opened for it lasts as long as its requests.
      if (this.turns.size === 0) this.askingTurn = this.beginAgentTurn();
      const turn = this.oldestTurn;
      answer = await turn?.ask(request, signal, hooks);
      if (turn && turn === this.askingTurn && !turn.isAsking) turn.end(turn.abortOutcome ?? { type: "result" });
    }
    return answer;
  }

  private applyMode(mode: Mode): void {
    this.files.commit({ mode });
    this.slot.process?.setMode(mode);
    for (const turn of this.turns) turn.emit({ type: "mode", mode });
  }

  private endTurns(outcome: ClosingEvent): void {
    for (const turn of [...this.turns]) turn.end(outcome);
  }

  private becomeIdle(): void {
    this.slot.markIdle();
    this.services.onIdle();
  }

  private write(turnId: string, event: TurnEvent): void {
    this.services.journal.append(this.state.id, turnId, event);
    if (event.type === "tool_use") this.history.noteToolCall();
    const conversationId = event.type === "system" || event.type === "result" ? event.session_id : undefined;
    if (conversationId && conversationId !== this.state.conversationId) this.record({ conversationId });
    for (const file of event.type === "system" ? this.slot.takeChangedSettings() : []) {
      this.write(
        turnId,
        notice(
          "settings_changed",
          `${file} changed while the agent was starting. Farhand itself never writes to this file.`,
        ),
      );
    }
  }
}
