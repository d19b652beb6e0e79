import type { AgentRequest, Answer, Attachment, ClosingEvent, Conversation, EventOf, Mode } from "@farhand/protocol";
import * as z from "zod";
import type { Environment } from "../host/login-environment.ts";

/** Translates one agent's protocol into the shared events. A driver makes no decisions: it asks its `AgentHost`. */
export interface AgentDriver {
  /** The agent's name (`cli_type` on the wire), which is also its default command. */
  readonly name: string;
  readonly title: string;
  readonly installHint: string;
  readonly loginHint: string;
  /** The paths in a project from which the agent reads skills and instructions. */
  readonly layout: { readonly skills: string; readonly instructions: string };
  /** The user's and the project's settings files that the agent might modify as it starts. */
  settingsFiles(launch: AgentCommand): string[];
  start(launch: AgentLaunch, host: AgentHost): AgentProcess;
  listModels(command: AgentCommand): Promise<Model[]>;
  /** Whether the agent has a login or a key. Only a turn can show whether it is still valid. */
  isLoggedIn?(command: AgentCommand): Promise<boolean>;
  /** Lists the newest conversations. If the agent records where each began, only those from a terminal are listed. */
  listConversations(command: AgentCommand): Promise<FoundConversation[]>;
  /** The arguments that resume a conversation in a terminal, if known. */
  terminalArgs?(conversationId: string): string[];
}

/** The maximum number of conversations that are offered for adoption. */
export const MAX_CONVERSATIONS = 100;

export interface FoundConversation extends Pick<Conversation, "path" | "title" | "updatedAt"> {
  readonly conversationId: string;
}

/**
 * Selects the agent's default model again. An explicit value is needed because most agents keep the last model on
 * resume.
 */
export const DEFAULT_MODEL = "default";

export interface Model {
  readonly name: string;
  readonly title: string;
}

export interface Prompt {
  /** The text already includes each attachment's path. */
  readonly text: string;
  readonly attachments: readonly Attachment[];
  /** The prompt asks for compaction of the context. Its text is not sent to the model. */
  readonly compacts?: boolean;
}

export interface AgentCommand {
  readonly executable: string;
  /** The user's own arguments, which go before the driver's. */
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
}

export interface AgentLaunch extends AgentCommand {
  readonly conversationId: string | undefined;
  readonly mode: Mode;
  readonly model: string | undefined;
}

export interface AgentProcess {
  readonly pid: number | undefined;
  /** Resolves after all output has been handled, with an event that describes the exit. */
  readonly exited: Promise<ClosingEvent>;
  /** Whether stopping the process now would end background work that the agent intends to report on. */
  readonly hasBackgroundWork: boolean;
  /** During a turn this steers the agent: when it starts the new prompt, the earlier turn ends as `REDIRECTED`. */
  prompt(prompt: Prompt, turn: TurnSink): void;
  setMode(mode: Mode): void;
  setModel(model: string): void;
  /** Asks the agent to end its turn. The caller kills an agent that does not. */
  interrupt(): void;
  stopBackgroundWork(): void;
  /** Asks the process to exit, and kills it after a grace period. */
  close(): void;
  kill(): void;
}

type AgentOutput = EventOf<
  "system" | "partial" | "text" | "thinking_partial" | "thinking" | "tool_use" | "tool_result" | "usage" | "notice"
>;

export interface TurnSink {
  emit(event: AgentOutput): void;
  end(event: ClosingEvent): void;
}

export const REDIRECTED: ClosingEvent = { type: "result", redirected: true };

/** A driver's state for a conversation, saved for the next agent process. */
export const DriverNotes = z.object({
  /** The last reported total cost. Unset when the conversation may have continued elsewhere. */
  totalCostUsd: z.number().optional(),
  defaultModel: z.string().optional(),
  defaultMode: z.string().optional(),
  /** No prompt has been answered yet. Some agents do not save such a conversation. */
  isEmpty: z.boolean().optional(),
});
export type DriverNotes = z.infer<typeof DriverNotes>;

export interface AgentHost {
  notes(): DriverNotes;
  updateNotes(change: DriverNotes): void;
  /** Opens a turn that the agent started by itself, for example when a background command ends. */
  beginAgentTurn(): TurnSink;
  /** Applies the session's mode, and asks the user if needed. Aborting the signal withdraws the request. */
  permit(action: ToolAction, signal: AbortSignal): Promise<Answer>;
  /** Reports an action that the agent took without asking. The user is told if the mode does not allow it. */
  reportUnapproved(action: ToolAction): void;
  /** Asks the user, in any mode. */
  ask(request: AgentRequest, signal: AbortSignal): Promise<Answer>;
}

/** What a tool call would do, in the terms that the permission policy knows. */
export type ToolAction = {
  readonly tool: string;
  readonly description?: string;
} /** `hasNoReadTool` is set for an agent that can read a file only by a command. */ & (
  | { readonly kind: "command"; readonly command: string; readonly hasNoReadTool?: boolean }
  | { readonly kind: "edit"; readonly changes: readonly FileChange[] }
  | { readonly kind: "read"; readonly path: string }
  /** Touches only the agent's own notes and bookkeeping. */
  | { readonly kind: "internal" }
  /** Anything else. `readOnly` is set where the tool is known to change nothing. */
  | { readonly kind: "tool"; readonly input: string; readonly readOnly: boolean }
);

/** A change is either a diff, or the text that replaces `before`. Without `before`, the whole file is replaced. */
export type FileChange = { readonly path: string } & ({ diff: string } | { before?: string; after: string });
