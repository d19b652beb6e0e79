import type { AgentRequest, EventOf, Mode } from "@farhand/protocol";
import type { AgentCommand, AgentDriver, ToolAction } from "../driver.ts";
import type { AgentIdentity } from "../messages.ts";
import type { ToolCall } from "./wire.ts";

/** Where one agent departs from the protocol, or needs more than it says. */
export interface AcpProfile
  extends AgentIdentity,
    Pick<AgentDriver, "layout" | "terminalArgs">,
    Partial<Pick<AgentDriver, "settingsFiles" | "listModels" | "listConversations" | "isLoggedIn">> {
  /** What starts it so that it asks before it acts. */
  prepare(command: AgentCommand): { args: string[]; env?: Record<string, string> };
  /** What it prints when, in place of speaking the protocol, it waits for someone to log in. */
  readonly loginPrompt?: RegExp;
  /** Its own modes under which the policy can enforce one of ours. The first that it accepts is used. */
  modeIds(mode: Mode): string[];
  /** It acts unasked in any other, so a turn fails if it accepts none of them. */
  readonly needsMode?: boolean;
  /** A new mode counts only from the next prompt on. */
  readonly fixesModePerPrompt?: boolean;
  /** A prompt that is cancelled while the model answers is struck from the conversation, with all that came of it. */
  readonly forgetsCancelled?: boolean;
  /** By `max_tokens` it means the conversation, and not the answer. */
  readonly maxTokensMeansContextFull?: boolean;
  /** It ends a turn as usual when the API has blocked the answer, or sent none. */
  readonly hidesEmptyAnswers?: boolean;
  /** It takes `/compact`, though it does not list it. */
  readonly compacts?: boolean;
  /** It cannot open an attachment by its path, and has to be handed a link. */
  readonly needsLinks?: boolean;
  readonly tokens?: { readonly ofLastRequestOnly?: boolean; readonly inputIncludesCache?: boolean };
  /** Its request leaves out some of a call's input, which comes in an update at about the same time. */
  readonly sendsInputAfterRequest?: boolean;
  /** Tells its remarks on itself from the model's words. Returns nothing for the latter. */
  parseStatusText?(text: string): EventOf<"notice">[] | undefined;
  /** What to say when it has picked this model by itself. */
  modelWarning?(model: string): EventOf<"notice"> | undefined;
  toolName?(call: ToolCall): string | undefined;
  /** For a request that the protocol's own fields do not explain. `announced` is the call as it was first reported. */
  classifyCall?(
    call: ToolCall,
    announced: ToolCall | undefined,
    command: AgentCommand,
  ): ToolAction | Extract<AgentRequest, { kind: "plan" }> | undefined;
}

/** An agent that the config declares, of which nothing is known but the protocol. */
export function declaredProfile(name: string): AcpProfile {
  return {
    name,
    title: name,
    installHint: "Install it on the machine.",
    loginHint: `On the machine, log in to ${name}.`,
    layout: { skills: ".agents/skills", instructions: "AGENTS.md" },
    prepare: () => ({ args: [] }),
    modeIds: (mode) => [...(mode === "plan" ? ["plan", "read-only"] : []), "default"],
  };
}

export function prepareCommand(profile: AcpProfile, command: AgentCommand): [command: AgentCommand, args: string[]] {
  const { args, env } = profile.prepare(command);
  return [{ ...command, env: { ...command.env, ...env } }, args];
}
