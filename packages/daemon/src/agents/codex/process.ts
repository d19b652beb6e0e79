import { randomUUID } from "node:crypto";
import type { ClosingEvent, Mode } from "@farhand/protocol";
import * as z from "zod";
import {
  type AgentHost,
  type AgentLaunch,
  type AgentProcess,
  type Prompt,
  REDIRECTED,
  type TurnSink,
} from "../driver.ts";
import { imagesOf } from "../images.ts";
import { exitFailure, failure, lineTooLong, notice, TurnFailure } from "../messages.ts";
import { RpcPeer } from "../rpc-peer.ts";
import { Activity } from "./activity.ts";
import { CODEX } from "./identity.ts";
import { completedActionOf, replyTo } from "./requests.ts";
import { initialize, openThread, resolveModel, SERVER_ARGS, type Thread, TURN_OPTIONS } from "./thread.ts";
import { failureOf, TurnReader } from "./turn-reader.ts";
import { type Item, Notification, Request, StartedTurn, type Turn } from "./wire.ts";

const CONVERSATION_COPIED = notice(
  "conversation_copied",
  "The conversation is still open in a terminal, so this session continues in a copy of it.",
);

const AUTO_MODE_REMAINS = notice(
  "mode_incomplete",
  "Codex is still doing work that started in auto mode. Until that work ends, anything that Codex's own settings allow runs without your approval.",
);

/** A prompt that Codex has not started yet. */
interface PendingPrompt {
  readonly id: string;
  readonly sink: TurnSink;
  /** Set once the prompt has been sent. */
  model?: string;
  /** The Codex turn that the prompt started or joined. */
  turnId?: string;
  isInterrupted?: boolean;
}

/**
 * One daemon turn can span several Codex turns, because Codex ends its turn to wait for an answer or a plan's approval.
 */
export class CodexProcess implements AgentProcess {
  readonly exited: Promise<ClosingEvent>;
  private readonly peer: RpcPeer;
  private readonly activity: Activity;
  private readonly initialized: Promise<void>;
  /** Prompts are sent one at a time, so that only the first one opens the thread. */
  private sending: Promise<void> = Promise.resolve();
  private thread: Thread | undefined;
  private mode: Mode;
  private model: string | undefined;
  private reader: TurnReader | undefined;
  private waiting: PendingPrompt[] = [];
  /** Unanswered questions and plans, which keep the daemon's turn open. */
  private readonly openQuestions = new Set<AbortController>();

  constructor(
    private readonly launch: AgentLaunch,
    private readonly host: AgentHost,
  ) {
    this.mode = launch.mode;
    this.model = launch.model;
    this.peer = new RpcPeer(launch, SERVER_ARGS, {
      onNotification: (message) => {
        const notification = Notification.safeParse(message).data;
        if (notification) this.read(notification);
      },
      onRequest: async (message, signal) => {
        const request = Request.safeParse(message).data;
        return request && replyTo(request, this.activity.noteAsked(request), { launch, host }, signal);
      },
      lineTooLong: () => this.reader?.sink.emit(lineTooLong(CODEX)),
    });
    this.activity = new Activity(this.peer);
    this.initialized = initialize(this.peer);
    // If initialization fails, the first prompt reports the error.
    this.initialized.catch(() => {});
    this.exited = this.peer.child.exited.then((exit) => exitFailure(CODEX, exit));
  }

  get pid(): number | undefined {
    return this.peer.child.pid;
  }

  get hasBackgroundWork(): boolean {
    const { items, turns } = this.activity;
    const subAgentTurns = this.isInTurn ? turns.size - 1 : turns.size;
    return subAgentTurns > 0 || [...items.values()].some(({ isBackground }) => isBackground);
  }

  prompt(prompt: Prompt, sink: TurnSink): void {
    const entry: PendingPrompt = { id: randomUUID(), sink };
    this.waiting.push(entry);
    this.sending = this.sending
      .then(() => this.send(prompt, entry))
      .catch((error: unknown) => {
        const detail = error instanceof Error ? error.message : String(error);
        this.abandonPrompt(
          entry,
          error instanceof TurnFailure ? error.outcome : failure(CODEX, "agent_failed", detail),
        );
      });
  }

  setMode(mode: Mode): void {
    this.mode = mode;
  }

  setModel(model: string): void {
    this.model = model;
  }

  interrupt(): void {
    for (const entry of this.waiting) {
      if (entry.model === undefined) this.abandonPrompt(entry, { type: "interrupted" });
      else entry.isInterrupted = true;
    }
    this.activity.interruptTurns();
    if (!this.isInTurn && this.openQuestions.size > 0) this.finish({ type: "interrupted" });
  }

  stopBackgroundWork(): void {
    this.activity.interruptTurns();
    this.activity.stopCommands();
  }

  close(): void {
    this.peer.child.close();
  }

  kill(): void {
    this.peer.child.kill();
  }

  private get isInTurn(): boolean {
    return this.activity.turns.has(this.thread?.thread.id ?? "");
  }

  /** During a turn, `turn/start` steers that turn. Unlike `turn/steer`, it still works if the turn has just ended. */
  private async send(prompt: Prompt, entry: PendingPrompt): Promise<void> {
    await this.initialized;
    if (!this.thread) {
      this.thread = await openThread(this.peer, this.launch);
      if (this.thread.isCopy) entry.sink.emit(CONVERSATION_COPIED);
    }
    const settings = await resolveModel(this.peer, this.model, this.thread, this.launch.cwd);
    if (!this.waiting.includes(entry)) return;
    entry.model = settings.model;
    const threadId = this.thread.thread.id;
    if (prompt.compacts) {
      await this.peer.call("thread/compact/start", { threadId }, z.unknown());
      return;
    }
    const images = imagesOf(prompt).map(({ type, base64 }) => ({
      type: "image",
      url: `data:${type};base64,${base64}`,
    }));
    const { turn } = await this.peer.call(
      "turn/start",
      {
        ...TURN_OPTIONS,
        threadId,
        clientUserMessageId: entry.id,
        input: [{ type: "text", text: prompt.text }, ...images],
        collaborationMode: { mode: this.mode === "plan" ? "plan" : "default", settings },
      },
      StartedTurn,
    );
    entry.turnId = turn.id;
  }

  private read(notification: Notification): void {
    const { method, params } = notification;
    const isSubAgent = params.threadId !== this.thread?.thread.id;
    if (method === "item/completed") this.reportIfUnapproved(params.item);
    this.activity.read(notification);
    if (method === "serverRequest/resolved") this.peer.cancelRequest(params.requestId);
    if (method === "thread/tokenUsage/updated" && this.activity.isNewUsage(params.threadId, params.tokenUsage.total)) {
      this.reader?.addUsage(params.tokenUsage.last);
    }
    this.reader?.read(notification, isSubAgent);
    if (method === "turn/completed") void this.onTurnEnd(params.threadId, params.turn, isSubAgent);
    if (isSubAgent) return;
    if (method === "turn/started") {
      this.startPrompt(this.waiting.find(({ model }) => model !== undefined));
      this.reader ??= new TurnReader(this.host.beginAgentTurn(), this.launch);
    } else if (method === "item/started" && params.item.type === "userMessage") {
      const { clientId } = params.item;
      this.startPrompt(this.waiting.find(({ id }) => id === clientId));
    } else if (method === "item/completed" && params.item.type === "agentMessage") {
      for (const { title, options } of params.item.questions ?? []) this.askQuestion(title, options);
    }
  }

  private reportIfUnapproved(item: Item): void {
    const action =
      this.activity.items.get(item.id)?.wasAsked === false ? completedActionOf(item, this.launch) : undefined;
    if (action) this.host.reportUnapproved(action);
  }

  private startPrompt(entry: PendingPrompt | undefined): void {
    if (!entry || !this.thread) return;
    this.waiting = this.waiting.filter((each) => each !== entry);
    if (this.reader?.sink !== entry.sink) {
      this.finish(REDIRECTED);
      this.reader = new TurnReader(entry.sink, this.launch);
      // The thread's id is reported only now, because a thread without a turn cannot be resumed.
      entry.sink.emit({ type: "system", subtype: "init", session_id: this.thread.thread.id, model: entry.model });
      if (this.launch.mode === "auto" && this.mode !== "auto") entry.sink.emit(AUTO_MODE_REMAINS);
    }
    if (entry.isInterrupted) this.activity.interruptTurns();
  }

  private async onTurnEnd(threadId: string, { id, status, error }: Turn, isSubAgent: boolean): Promise<void> {
    const reconciled = this.activity.reconcileItems(threadId, { endsCommands: status === "interrupted" });
    if (isSubAgent) return;
    for (const entry of this.waiting.filter(({ turnId }) => turnId === id)) this.startPrompt(entry);
    const { reader } = this;
    await reconciled;
    if (!reader || reader !== this.reader) return;
    if (status !== "completed") {
      return this.finish(status === "interrupted" ? { type: "interrupted" } : failureOf(error));
    }
    if (reader.plan !== undefined) this.proposePlan(reader.plan);
    reader.plan = undefined;
    this.finishIfDone();
  }

  private askQuestion(question: string, labels: readonly string[]): void {
    this.followUp(async (signal) => {
      const options = labels.map((label) => ({ label }));
      const { decision, text } = await this.host.ask({ kind: "question", question, options, multiple: false }, signal);
      return decision !== "deny" && text ? `${question}\n${text}` : undefined;
    });
  }

  private proposePlan(plan: string): void {
    this.followUp(async (signal) => {
      const { decision, text } = await this.host.ask({ kind: "plan", plan }, signal);
      return decision === "deny" ? text : "Implement the plan.";
    });
  }

  /** Asks the user, and sends the answer to Codex as an ordinary message. */
  private followUp(ask: (signal: AbortSignal) => Promise<string | undefined>): void {
    const { reader } = this;
    const abort = new AbortController();
    this.openQuestions.add(abort);
    void ask(abort.signal).then((text) => {
      this.openQuestions.delete(abort);
      if (!reader || reader !== this.reader) return;
      if (text) this.prompt({ text, attachments: [] }, reader.sink);
      this.finishIfDone();
    });
  }

  private abandonPrompt(entry: PendingPrompt, outcome: ClosingEvent): void {
    this.waiting = this.waiting.filter((each) => each !== entry);
    if (entry.sink === this.reader?.sink) this.finish(outcome);
    else entry.sink.end(outcome);
    this.finishIfDone();
  }

  private finishIfDone(): void {
    if (!this.isInTurn && this.waiting.length === 0 && this.openQuestions.size === 0) {
      this.finish({ type: "result", session_id: this.thread?.thread.id });
    }
  }

  private finish(outcome: ClosingEvent): void {
    const { reader } = this;
    this.reader = undefined;
    for (const abort of this.openQuestions) abort.abort();
    this.openQuestions.clear();
    reader?.finish(outcome);
  }
}
