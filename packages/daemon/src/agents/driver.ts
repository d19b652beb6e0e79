import type { AgentRequest, Answer, Attachment, ClosingEvent, Conversation, EventOf, Mode } from "@farhand/protocol";
import * as z from "zod";
import type { Environment } from "../host/login-environment.ts";

/** Turns one CLI's protocol into the shared events. A driver decides nothing: it asks its host. */
export interface AgentDriver {
  /** The `cli_type`, and the command's usual name. */
  readonly name: string;
  readonly title: string;
  readonly installHint: string;
  readonly loginHint: string;
  /** Where in a project it reads skills and instructions. */
  readonly layout: { readonly skills: string; readonly instructions: string };
  /** The settings of the user and of the project that it might write to as it starts. */
  settingsFiles(launch: AgentCommand): string[];
  start(launch: AgentLaunch, host: AgentHost): AgentProcess;
  listModels(command: AgentCommand): Promise<Model[]>;
  /** Whether it has a login or a key. Only a turn shows whether that is still good. */
  isLoggedIn?(command: AgentCommand): Promise<boolean>;
  /** The newest ones. Where the agent records it, only those begun in a terminal. */
  listConversations(command: AgentCommand): Promise<FoundConversation[]>;
  /** The arguments that continue a conversation in a terminal, where they are known. */
  terminalArgs?(conversationId: string): string[];
}

/** The most that are offered for adopting. */
export const MAX_CONVERSATIONS = 100;

export type FoundConversation = Omit<Conversation, "cliType">;

/** Stands for the agent's own choice, once another has been made: most agents keep the last one on resuming. */
export const DEFAULT_MODEL = "default";

export interface Model {
  readonly name: string;
  readonly title: string;
}

export interface Prompt {
  /** It names each attachment's path already. */
  readonly text: string;
  readonly attachments: readonly Attachment[];
  /** It asks for the context to be shrunk, and its text is not for the model. */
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
  /** Resolves once all its output has been handled, with words for how it ended. */
  readonly exited: Promise<ClosingEvent>;
  /** Whether ending the process now would end work that the agent means to report on. */
  readonly hasBackgroundWork: boolean;
  /** During a turn this steers: when the agent takes the prompt up, the earlier turn ends as `REDIRECTED`. */
  prompt(prompt: Prompt, turn: TurnSink): void;
  setMode(mode: Mode): void;
  setModel(model: string): void;
  /** Asks the agent to end its turn. One that does not is killed by the caller. */
  interrupt(): void;
  stopBackgroundWork(): void;
  /** Asks the process to leave, and insists after a moment. */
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

/** What a driver has to know of a conversation in the next process. */
export const DriverNotes = z.object({
  /** The running total as last reported. Unset when the conversation may have gone on elsewhere. */
  totalCostUsd: z.number().optional(),
  defaultModel: z.string().optional(),
  defaultMode: z.string().optional(),
  /** No prompt has been answered in it yet, and some agents do not keep such a conversation. */
  isEmpty: z.boolean().optional(),
});
export type DriverNotes = z.infer<typeof DriverNotes>;

export interface AgentHost {
  notes(): DriverNotes;
  updateNotes(change: DriverNotes): void;
  /** Opens a turn that the agent began by itself, as when a background command ends. */
  beginAgentTurn(): TurnSink;
  /** Applies the session's mode, asking a person where it must. The signal withdraws the request. */
  permit(action: ToolAction, signal: AbortSignal): Promise<Answer>;
  /** The agent has done this without asking. The person is told, if the mode would not have allowed it. */
  reportUnapproved(action: ToolAction): void;
  /** Asks a person, in any mode. */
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

/** Either as a diff, or as the text that replaces `before`. Without `before`, the whole file is replaced. */
export type FileChange = { readonly path: string } & ({ diff: string } | { before?: string; after: string });
