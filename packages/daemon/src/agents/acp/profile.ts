import type { AgentRequest, EventOf, Mode } from "@farhand/protocol";
import type { AgentCommand, AgentDriver, ToolAction } from "../driver.ts";
import type { AgentIdentity } from "../messages.ts";
import type { ToolCall } from "./wire.ts";

/** How one agent deviates from ACP, and what it needs beyond the protocol. */
export interface AcpProfile
  extends AgentIdentity,
    Pick<AgentDriver, "layout" | "terminalArgs">,
    Partial<Pick<AgentDriver, "settingsFiles" | "listModels" | "listConversations" | "isLoggedIn">> {
  /** Returns the arguments and variables that start the agent so that it asks before it acts. */
  prepare(command: AgentCommand): { args: string[]; env?: Record<string, string> };
  /** What the agent prints when it waits for a login instead of speaking ACP. */
  readonly loginPrompt?: RegExp;
  /** The agent's modes in which the policy can enforce `mode`. The first one that the agent accepts is used. */
  modeIds(mode: Mode): string[];
  /** The agent acts without approval in its other modes, so a turn fails if it accepts none of `modeIds`. */
  readonly needsMode?: boolean;
  /** A mode change takes effect only from the next prompt. */
  readonly fixesModePerPrompt?: boolean;
  /**
   * The agent removes a cancelled prompt from the conversation, together with everything that it did for that prompt.
   */
  readonly forgetsCancelled?: boolean;
  /** The stop reason `max_tokens` means that the context is full, not that the answer is too long. */
  readonly maxTokensMeansContextFull?: boolean;
  /** The agent reports a normal end of turn even when the API blocked the answer or sent none. */
  readonly hidesEmptyAnswers?: boolean;
  /** The agent accepts `/compact` although it does not advertise it. */
  readonly compacts?: boolean;
  /** The agent cannot open an attachment by its path, and needs a `resource_link` block. */
  readonly needsLinks?: boolean;
  readonly tokens?: { readonly ofLastRequestOnly?: boolean; readonly inputIncludesCache?: boolean };
  /** A permission request lacks part of the call's input, which arrives in an update at about the same time. */
  readonly sendsInputAfterRequest?: boolean;
  /** Converts the agent's own status text to notices. Returns undefined for text that comes from the model. */
  parseStatusText?(text: string): EventOf<"notice">[] | undefined;
  /** The warning to show when the agent has chosen this model by itself. */
  modelWarning?(model: string): EventOf<"notice"> | undefined;
  toolName?(call: ToolCall): string | undefined;
  /** Classifies a tool call that ACP's standard fields do not describe. `announced` is the call as first reported. */
  classifyCall?(
    call: ToolCall,
    announced: ToolCall | undefined,
    command: AgentCommand,
  ): ToolAction | Extract<AgentRequest, { kind: "plan" }> | undefined;
}

/** The profile of an agent declared in the config, which is assumed to speak plain ACP. */
export function declaredProfile(name: string): AcpProfile {
  return {
    name,
    title: name,
    installHint: "Install it on this machine.",
    loginHint: `On this machine, log in to ${name}.`,
    layout: { skills: ".agents/skills", instructions: "AGENTS.md" },
    prepare: () => ({ args: [] }),
    modeIds: (mode) => [...(mode === "plan" ? ["plan", "read-only"] : []), "default"],
  };
}

export function prepareCommand(profile: AcpProfile, command: AgentCommand): [command: AgentCommand, args: string[]] {
  const { args, env } = profile.prepare(command);
  return [{ ...command, env: { ...command.env, ...env } }, args];
}
