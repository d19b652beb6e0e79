import type { ClosingEvent, EventOf, Mode } from "@farhand/protocol";
import { type AgentProcess, DEFAULT_MODEL, type Prompt, REDIRECTED, type TurnSink } from "../driver.ts";
import { COMPACTED, exitFailure, failure, lineTooLong, notice, TurnFailure } from "../messages.ts";
import { RpcPeer } from "../rpc-peer.ts";
import { notify, request } from "./calls.ts";
import { SLASH_COMMAND, toContent, withCancelledPrompts } from "./content.ts";
import { pollUntil } from "./poll-until.ts";
import { prepareCommand } from "./profile.ts";
import { CANCELLED, PermissionRequests } from "./requests.ts";
import { AcpSession, failureOf, initialize } from "./session.ts";
import { type AcpContext, TurnReader } from "./turn-reader.ts";
import { CancelRequest, type Capabilities, Notification, PermissionRequest, PromptResult } from "./wire.ts";

/** The cancel is repeated, because one that arrives just after its prompt can find nothing to cancel yet. */
const REPEAT_CANCEL_MS = 1000;
const STOP_REASONS: Readonly<Record<string, string>> = {
  max_tokens: "its answer reached the model's length limit",
  max_turn_requests: "it reached its step limit or was stuck in a loop",
  refusal: "the model refused",
};
const NO_ANSWER = "the model gave no answer, or its API blocked it";

interface PendingPrompt {
  readonly prompt: Prompt;
  readonly sink: TurnSink;
}

interface RunningPrompt extends PendingPrompt {
  readonly sessionId: string;
  readonly mode: Mode;
  readonly reader: TurnReader;
  readonly requests: PermissionRequests;
  cancelling?: NodeJS.Timeout;
}

/**
 * ACP allows one prompt at a time, so a prompt that arrives during a turn cancels the running prompt and then continues
 * the conversation.
 */
export class AcpProcess implements AgentProcess {
  readonly exited: Promise<ClosingEvent>;
  readonly hasBackgroundWork = false;
  private readonly peer: RpcPeer;
  private readonly initialized: Promise<Capabilities>;
  private session: AcpSession | undefined;
  private commands: string[] | undefined;
  private mode: Mode;
  private model: string | undefined;
  private readonly waiting: PendingPrompt[] = [];
  private running: RunningPrompt | undefined;
  /** Prompts that were cancelled to make way for the next one, and that the agent may have forgotten. */
  private cancelledPrompts: Prompt[] = [];
  private isWorking = false;

  constructor(private readonly acp: AcpContext) {
    const { profile, launch } = acp;
    this.mode = launch.mode;
    this.model = launch.model;
    this.peer = new RpcPeer(...prepareCommand(profile, launch), {
      onNotification: (message) => {
        const cancellation = CancelRequest.safeParse(message).data;
        if (cancellation) return this.peer.cancelRequest(cancellation.params.requestId);
        const { update } = Notification.safeParse(message).data?.params ?? {};
        if (update?.sessionUpdate === "available_commands_update") {
          this.commands = update.availableCommands.map(({ name }) => name);
        }
        // Updates outside a prompt are ignored: they are the replay of a conversation that is being loaded.
        else if (update) this.running?.reader.read(update);
      },
      onRequest: async (message, signal) => {
        const permission = PermissionRequest.safeParse(message).data;
        if (!permission) return undefined;
        const { running } = this;
        return running && !running.cancelling ? running.requests.replyTo(permission, signal) : CANCELLED;
      },
      lineTooLong: () => this.running?.sink.emit(lineTooLong(profile)),
    });
    this.initialized = initialize(this.peer, profile);
    // If initialization fails, the first prompt reports the error.
    this.initialized.catch(() => {});
    this.exited = this.peer.child.exited.then((exit) => {
      clearInterval(this.running?.cancelling);
      return exitFailure(profile, exit);
    });
  }

  get pid(): number | undefined {
    return this.peer.child.pid;
  }

  prompt(prompt: Prompt, sink: TurnSink): void {
    this.waiting.push({ prompt, sink });
    if (this.running && this.running.sink !== sink) {
      const message = `${this.acp.profile.title} cannot take a message while it works, so it was interrupted. It now continues with your message.`;
      sink.emit(notice("interrupted_to_steer", message));
    }
    this.cancel();
    if (!this.isWorking) void this.work();
  }

  setMode(mode: Mode): void {
    this.mode = mode;
    const { running } = this;
    if (!running) return;
    const { profile } = this.acp;
    // In `auto` the policy approves every request, so a turn in a mode that asks can continue without a restart.
    const canContinue =
      profile.modeIds(running.mode)[0] === profile.modeIds(mode)[0] || (mode === "auto" && running.mode !== "plan");
    if (!profile.fixesModePerPrompt) void this.selectMode(mode).catch(() => this.cancel());
    else if (!canContinue && !running.cancelling && !running.prompt.compacts) {
      running.sink.emit(
        notice("interrupted_for_mode", `${this.acp.profile.title} was interrupted and now continues in the new mode.`),
      );
      this.prompt(
        { text: "You were interrupted because your permissions changed. Continue.", attachments: [] },
        running.sink,
      );
    }
  }

  setModel(model: string): void {
    this.model = model;
  }

  interrupt(): void {
    for (const { sink } of this.waiting.splice(0)) if (sink !== this.running?.sink) sink.end({ type: "interrupted" });
    this.cancelledPrompts = [];
    this.cancel();
  }

  stopBackgroundWork(): void {}

  close(): void {
    this.peer.child.close();
  }

  kill(): void {
    this.peer.child.kill();
  }

  private async selectMode(mode: Mode): Promise<void> {
    const { profile, host } = this.acp;
    const { defaultMode } = host.notes();
    const fallback = profile.needsMode || defaultMode === undefined ? [] : [defaultMode];
    const isSet = await this.session?.setMode([...profile.modeIds(mode), ...fallback]);
    if (!isSet && profile.needsMode) throw new Error(`it does not accept the settings that ${mode} mode needs`);
  }

  private cancel(): void {
    const { running } = this;
    if (!running || running.cancelling) return;
    const cancel = (): void => notify(this.peer, "session/cancel", { sessionId: running.sessionId });
    running.cancelling = setInterval(cancel, REPEAT_CANCEL_MS);
    cancel();
    // Gemini does not end a turn while one of its requests is open.
    this.peer.cancelAllRequests();
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    while (this.waiting.length > 0) {
      try {
        await this.runNext();
      } catch (error) {
        for (const { sink } of this.waiting.splice(0)) sink.end(failureOf(this.acp.profile, error));
      }
    }
    this.isWorking = false;
  }

  private async runNext(): Promise<void> {
    const { profile, host } = this.acp;
    const capabilities = await this.initialized;
    // Open the conversation only when there is a prompt: Gemini deletes empty conversations whenever another Gemini
    // starts.
    if (this.waiting.length === 0) return;
    this.session ??= await this.open(capabilities);
    const { session, mode } = this;
    if (this.waiting.some(({ prompt }) => SLASH_COMMAND.test(prompt.text))) {
      await pollUntil(() => this.commands !== undefined);
    }
    await this.selectMode(mode);
    await session.setModel(this.model === DEFAULT_MODEL ? host.notes().defaultModel : this.model);
    const sink = this.waiting.at(-1)?.sink;
    if (!sink || mode !== this.mode) return;

    // Steering messages that arrived before the first prompt was sent are merged into it.
    const prompt = {
      text: this.waiting.map((each) => each.prompt.text).join("\n\n"),
      attachments: this.waiting.flatMap((each) => each.prompt.attachments),
      compacts: this.waiting.every((each) => each.prompt.compacts),
    };
    const content = toContent(withCancelledPrompts(prompt, this.cancelledPrompts), sink, {
      profile,
      capabilities,
      mode,
      commands: this.commands ?? [],
    });
    for (const earlier of this.waiting.splice(0)) if (earlier.sink !== sink) earlier.sink.end(REDIRECTED);
    const reader = new TurnReader(sink, this.acp, { compacts: prompt.compacts, mode });
    const requests = new PermissionRequests(reader, this.acp, (text) => this.prompt({ text, attachments: [] }, sink));
    const running: RunningPrompt = { prompt, sink, sessionId: session.id, mode, reader, requests };
    this.running = running;
    sink.emit({ type: "system", subtype: "init", session_id: session.id, model: session.model.current });
    const result = await request(
      this.peer,
      "session/prompt",
      { sessionId: session.id, prompt: content },
      PromptResult,
    ).catch((error: unknown) => failureOf(profile, error));
    this.running = undefined;
    clearInterval(running.cancelling);
    this.peer.cancelAllRequests();
    this.finishPrompt(running, result);
  }

  private finishPrompt({ prompt, sink, reader, cancelling }: RunningPrompt, result: PromptResult | ClosingEvent): void {
    const isAnswered = reader.hasAnswered || SLASH_COMMAND.test(prompt.text);
    const outcome: ClosingEvent = cancelling ? { type: "interrupted" } : this.outcomeOf(result, isAnswered);
    const compacted = prompt.compacts === true && outcome.type === "result";
    reader.finish("usage" in result ? result.usage : undefined, { compacted });
    if (compacted) sink.emit(COMPACTED);
    const { profile, host } = this.acp;
    if (outcome.type === "result" && host.notes().isEmpty) host.updateNotes({ isEmpty: false });
    this.cancelledPrompts =
      profile.forgetsCancelled && cancelling && this.waiting.length > 0 ? [...this.cancelledPrompts, prompt] : [];
    if (this.waiting.some((next) => next.sink === sink)) return;
    sink.end(this.waiting.length > 0 ? REDIRECTED : outcome);
  }

  private outcomeOf(result: PromptResult | ClosingEvent, isAnswered: boolean): ClosingEvent {
    if ("type" in result) return result;
    const { profile } = this.acp;
    const { stopReason } = result;
    if (stopReason === "cancelled") return { type: "interrupted" };
    if (stopReason === "max_tokens" && profile.maxTokensMeansContextFull) return failure(profile, "context_full");
    const cause = STOP_REASONS[stopReason];
    if (cause) return failure(profile, "agent_failed", cause);
    if (!isAnswered && profile.hidesEmptyAnswers) return failure(profile, "agent_failed", NO_ANSWER);
    return { type: "result", session_id: this.session?.id };
  }

  private async open(capabilities: Capabilities): Promise<AcpSession> {
    const { profile, launch, host } = this.acp;
    const { cwd, conversationId } = launch;
    const emit = (event: EventOf<"notice"> | undefined): void => {
      if (event) this.waiting.at(-1)?.sink.emit(event);
    };
    const canResume = capabilities.loadSession || capabilities.sessionCapabilities?.resume;
    if (conversationId && canResume) {
      const resumed = await AcpSession.resume(this.peer, profile, cwd, conversationId, capabilities);
      if (resumed) {
        host.updateNotes({ defaultModel: host.notes().defaultModel ?? resumed.model.current });
        return resumed;
      }
      if (!host.notes().isEmpty) throw new TurnFailure(failure(profile, "conversation_missing"));
    }
    if (conversationId && !canResume) {
      emit(
        notice("conversation_lost", `${profile.title} cannot resume an earlier conversation, so it started a new one.`),
      );
    }
    const created = await AcpSession.create(this.peer, profile, cwd);
    const { current, choices } = created.model;
    // A current model with no choices is how OpenCode shows that it has no key for its configured model.
    if (current !== undefined && choices.length === 0) throw new TurnFailure(failure(profile, "not_logged_in"));
    host.updateNotes({ totalCostUsd: 0, defaultModel: current, defaultMode: created.mode.current, isEmpty: true });
    if (current && (this.model ?? DEFAULT_MODEL) === DEFAULT_MODEL) emit(profile.modelWarning?.(current));
    return created;
  }
}
