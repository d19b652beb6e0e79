import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { ClosingEvent, Mode } from "@farhand/protocol";
import { readAgentOutput } from "../agent-output.ts";
import { clip } from "../clip.ts";
import {
  type AgentDriver,
  type AgentHost,
  type AgentLaunch,
  type AgentProcess,
  type Prompt,
  REDIRECTED,
  type TurnSink,
} from "../driver.ts";
import { imagesOf } from "../images.ts";
import { JsonProcess } from "../json-process.ts";
import { exitFailure, lineTooLong, notice } from "../messages.ts";
import { claudeFolder, listConversations } from "./conversations.ts";
import { CLAUDE } from "./identity.ts";
import { listModels } from "./models.ts";
import { replyTo } from "./permissions.ts";
import { outcomeOf, TurnReader } from "./turn-reader.ts";
import { ClaudeLine, type ToolRequest } from "./wire.ts";

export const claudeDriver: AgentDriver = {
  ...CLAUDE,
  layout: { skills: ".claude/skills", instructions: "CLAUDE.md" },
  settingsFiles: ({ env, cwd }) => [
    join(claudeFolder(env), "settings.json"),
    join(cwd, ".claude", "settings.local.json"),
  ],
  isLoggedIn: async (command) => /"loggedIn":\s*true/.test(await readAgentOutput(command, ["auth", "status"])),
  listModels,
  listConversations,
  terminalArgs: (conversationId) => ["--resume", conversationId],
  start: (launch, host) => new ClaudeProcess(launch, host),
};

/**
 * An `ask` rule overrides every `allow` rule, so each tool call reaches the daemon's policy whatever the project's
 * settings say. The rule also makes commands embedded in a skill fail, because Claude Code never asks about those, so
 * `auto` omits it. `auto` does not use Claude Code's bypass mode, which is refused to root: the policy approves every
 * request instead.
 */
const settingsFor = (mode: Mode): object => ({
  permissions: { ask: mode === "auto" ? [] : ["*"] },
  useAutoModeDuringPlan: false,
});

/** The policy enforces every mode. Claude Code is told about `plan` only so that it instructs the model to plan. */
const claudeMode = (mode: Mode): string => (mode === "plan" ? "plan" : "default");

function argumentsFor({ mode, model, conversationId }: AgentLaunch): string[] {
  return [
    "-p",
    "--input-format",
    "stream-json",
    "--output-format",
    "stream-json",
    "--verbose",
    "--include-partial-messages",
    "--permission-prompt-tool",
    "stdio",
    "--permission-mode",
    claudeMode(mode),
    "--settings",
    JSON.stringify(settingsFor(mode)),
    ...(conversationId ? ["--resume", conversationId] : []),
    ...(model ? ["--model", model] : []),
  ];
}

function toContent(prompt: Prompt): string | object[] {
  if (prompt.compacts) return "/compact";
  const images = imagesOf(prompt).map(({ type, base64 }) => ({
    type: "image",
    source: { type: "base64", media_type: type, data: base64 },
  }));
  return images.length === 0 ? prompt.text : [...images, { type: "text", text: prompt.text }];
}

class ClaudeProcess implements AgentProcess {
  readonly exited: Promise<ClosingEvent>;
  private backgroundTasks: string[] = [];
  private readonly child: JsonProcess;
  private readonly requests = new Map<string, AbortController>();
  private turn: TurnReader | undefined;
  /**
   * Prompts that were sent but have not started. Until one starts, output belongs to the previous turn or to a turn
   * that the agent began itself.
   */
  private readonly waiting: { uuid: string; sink: TurnSink; interrupted: boolean }[] = [];
  /** The id of the latest `set_model` request, to recognise its response. */
  private modelRequestId: string | undefined;
  /** Why the model change failed. It is kept until there is a turn in which to report it. */
  private modelError: string | undefined;
  /** Older versions do not report when they start a prompt. */
  private reportsLifecycle = false;
  private startupFailure: ClosingEvent | undefined;

  constructor(
    private readonly launch: AgentLaunch,
    private readonly host: AgentHost,
  ) {
    this.child = new JsonProcess(launch, argumentsFor(launch), {
      message: (data) => {
        const line = ClaudeLine.safeParse(data);
        if (line.success) this.read(line.data);
      },
      lineTooLong: () => this.turn?.sink.emit(lineTooLong(CLAUDE)),
    });
    this.exited = this.child.exited.then((exit) => {
      for (const request of this.requests.values()) request.abort();
      return this.startupFailure ?? exitFailure(CLAUDE, exit);
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get hasBackgroundWork(): boolean {
    return this.backgroundTasks.length > 0;
  }

  prompt(prompt: Prompt, sink: TurnSink): void {
    const uuid = randomUUID();
    this.waiting.push({ uuid, sink, interrupted: false });
    this.child.send({ type: "user", uuid, message: { role: "user", content: toContent(prompt) } });
  }

  setMode(mode: Mode): void {
    // This can add the `ask` rule, but cannot remove one that the process was started with.
    this.control({ subtype: "apply_flag_settings", settings: settingsFor(mode) });
    this.control({ subtype: "set_permission_mode", mode: claudeMode(mode) });
  }

  setModel(model: string): void {
    this.modelRequestId = this.control({ subtype: "set_model", model });
  }

  interrupt(): void {
    // An interrupt does not clear Claude Code's own queue, so each queued prompt is cancelled. If one starts before the
    // cancel arrives, `startNextPrompt` interrupts again.
    for (const prompt of this.waiting) {
      prompt.interrupted = true;
      this.control({ subtype: "cancel_async_message", message_uuid: prompt.uuid });
    }
    if (this.turn) this.control({ subtype: "interrupt" });
  }

  stopBackgroundWork(): void {
    for (const task_id of this.backgroundTasks) this.control({ subtype: "stop_task", task_id });
  }

  close(): void {
    this.child.close();
  }

  kill(): void {
    this.child.kill();
  }

  private read(line: ClaudeLine): void {
    switch (line.type) {
      case "command_lifecycle":
        this.reportsLifecycle = true;
        while (line.state === "started" && this.waiting.some(({ uuid }) => uuid === line.command_uuid)) {
          this.startNextPrompt();
        }
        if (line.state === "cancelled") this.dropPrompt(line.command_uuid);
        return;
      case "control_request":
        void this.answer(line.request_id, line.request);
        return;
      case "control_response":
        if (line.response.request_id === this.modelRequestId) this.modelError = line.response.error;
        break;
      case "control_cancel_request":
        this.requests.get(line.request_id)?.abort();
        return;
      case "result": {
        const { turn } = this;
        this.turn = undefined;
        if (turn) turn.finish(line);
        else if (line.is_error) this.startupFailure = outcomeOf(line);
        return;
      }
      case "system":
        if (line.subtype === "background_tasks_changed") {
          this.backgroundTasks = line.tasks.map(({ task_id }) => task_id);
        }
        if (line.subtype === "init" && !this.turn) {
          if (this.waiting.length > 0 && !this.reportsLifecycle) this.startNextPrompt();
          else this.turn = new TurnReader(this.host.beginAgentTurn(), this.launch.cwd);
        }
    }
    if (this.turn && this.modelError) {
      const message = `Claude Code did not change its model: ${this.modelError} Use /model to choose another model.`;
      this.turn.sink.emit({ type: "notice", reason: "model_refused", message });
      this.modelError = undefined;
    }
    if (line.type !== "control_response") this.turn?.read(line);
  }

  private dropPrompt(uuid: string): void {
    const index = this.waiting.findIndex((prompt) => prompt.uuid === uuid);
    if (index >= 0) this.waiting.splice(index, 1)[0]?.sink.end({ type: "interrupted" });
  }

  private startNextPrompt(): void {
    const prompt = this.waiting.shift();
    if (!prompt) return;
    // A prompt that arrives during a tool call joins that turn, and the two share one result.
    this.turn?.sink.end(REDIRECTED);
    this.turn = new TurnReader(prompt.sink, this.launch.cwd);
    if (prompt.interrupted) this.interrupt();
  }

  private async answer(id: string, request: ToolRequest | undefined): Promise<void> {
    const respond = (fields: object): void =>
      this.child.send({ type: "control_response", response: { request_id: id, ...fields } });
    // Claude Code blocks on every request, so even an unknown one needs a response.
    if (!request) return respond({ subtype: "error", error: "Farhand does not handle this request." });
    const abort = new AbortController();
    this.requests.set(id, abort);
    const response = await replyTo(request, this.launch, this.host, abort.signal).catch((error: unknown) => {
      const message = `Farhand could not check ${request.tool_name}, so it was denied: ${clip(String(error), 200)}`;
      this.turn?.sink.emit(notice("permission_failed", message));
      return { behavior: "deny", message };
    });
    this.requests.delete(id);
    if (!abort.signal.aborted) respond({ subtype: "success", response });
  }

  /** Returns the request's id. */
  private control(request: object): string {
    const request_id = randomUUID();
    this.child.send({ type: "control_request", request_id, request });
    return request_id;
  }
}
