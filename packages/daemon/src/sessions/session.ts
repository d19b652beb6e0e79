import { type AgentSettings, type Answer, type ClosingEvent, type Mode, RpcError } from "@farhand/protocol";
import type { Logger } from "pino";
import type { AgentCatalog } from "../agents/catalog.ts";
import type { Prompt } from "../agents/driver.ts";
import { notice } from "../agents/messages.ts";
import type { SnapshotStores } from "../git/snapshot-store.ts";
import type { Environment } from "../host/login-environment.ts";
import { SESSION_VARIABLE, TOOL_VARIABLE } from "../host/tool-variables.ts";
import type { Journal } from "../journal/journal.ts";
import { UndoHistory } from "../undo/history.ts";
import { AgentSlot } from "./agent-slot.ts";
import { MessageQueue } from "./message-queue.ts";
import { Permissions } from "./permissions.ts";
import { type AcceptedMessage, type SessionFiles, type SessionState, wakeUpId } from "./session-state.ts";
import { TurnManager } from "./turn-manager.ts";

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

/** One conversation with an agent in one folder: its settings, and the order in which its messages run. */
export class Session {
  readonly slot: AgentSlot;
  readonly history: UndoHistory;
  private readonly queue: MessageQueue;
  private readonly turns: TurnManager;
  private closed = false;

  constructor(
    private readonly files: SessionFiles,
    private readonly services: SessionServices,
  ) {
    this.queue = new MessageQueue(files, {
      write: (turnId, event) => this.turns.write(turnId, event),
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
      askUser: (request, signal, hooks) => this.turns.askUser(request, signal, hooks),
    });
    this.slot = new AgentSlot(
      {
        host: {
          notes: () => this.state.notes ?? {},
          updateNotes: (change) => this.record({ notes: { ...this.state.notes, ...change } }),
          reportUnapproved: (action) => {
            const message = permissions.describeUnapproved(action);
            if (message) this.turns.oldest?.emit(notice("ran_unasked", message));
          },
          beginAgentTurn: () => this.turns.beginAgentTurn(),
          permit: (action, signal) => this.history.afterSnapshot(action, permissions.permit(action, signal)),
          ask: (request, signal) => permissions.ask(request, signal),
        },
        state: () => this.state,
        variables: () => this.toolVariables,
        processChanged: (agent) => this.record({ agent }),
        processLost: (outcome) => this.turns.endAll(outcome),
      },
      services.catalog,
      services.log,
    );
    this.turns = new TurnManager({
      files,
      slot: this.slot,
      history: this.history,
      journal: services.journal,
      catalog: services.catalog,
      isClosed: () => this.closed,
      record: (change) => this.record(change),
      onTurnEnd: () => this.advance(),
    });
  }

  get state(): Readonly<SessionState> {
    return this.files.state;
  }

  get isBusy(): boolean {
    return this.turns.isRunning || this.state.queue.length > 0;
  }

  get hasBackgroundWork(): boolean {
    return this.slot.process?.hasBackgroundWork === true;
  }

  get toolVariables(): Record<string, string> {
    return { [TOOL_VARIABLE]: this.services.tool, [SESSION_VARIABLE]: this.state.token };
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
    if (!this.isBusy || (steers && this.turns.canBeSteered)) {
      this.turns.start(admission.message, prompt, admission.change);
    } else {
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
    const joins = this.turns.canBeSteered && !this.files.readPrompt(message.turnId).compacts;
    if (joins) this.turns.start(message, undefined, { queue: this.queue.without(message) });
    else this.queue.moveToFront(message);
    return true;
  }

  /** Starts the next queued message, unless a turn is running. */
  advance(): void {
    if (this.closed || this.turns.isRunning) return;
    const [next, ...queue] = this.state.queue;
    try {
      if (next) this.turns.start(next, undefined, { queue });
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
    this.queue.clear();
    this.turns.interrupt();
    return wasBusy;
  }

  answer(requestId: string, answer: Answer, by: string | undefined): void {
    this.turns.answer(requestId, answer, by);
  }

  setMode(mode: Mode): void {
    this.applyMode(mode);
    this.turns.reevaluateRequests();
  }

  setModel(model: string): void {
    this.files.commit({ model });
    this.slot.process?.setModel(model);
  }

  /** Makes the next message continue another of the agent's conversations. */
  continueConversation(conversationId: string): void {
    if (conversationId === this.state.conversationId) return;
    if (this.isBusy) {
      throw new RpcError("session_busy", "The agent is still working.", "Wait for it, or /stop it first.");
    }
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
    this.turns.setAbortOutcome(outcome);
    await (this.turns.isRunning ? this.slot.kill() : this.slot.stop());
    this.turns.endAll(outcome);
  }

  async destroy(): Promise<void> {
    this.queue.clear();
    await Promise.all([this.history.destroy(), this.close({ type: "interrupted" })]);
    this.files.remove();
  }

  private applyMode(mode: Mode): void {
    this.files.commit({ mode });
    this.slot.process?.setMode(mode);
    this.turns.emitToAll({ type: "mode", mode });
  }

  private becomeIdle(): void {
    this.slot.markIdle();
    this.services.onIdle();
  }
}
