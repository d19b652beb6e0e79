import type { AgentRequest, Answer, Mode } from "@farhand/protocol";
import { clip } from "../agents/clip.ts";
import type { ToolAction } from "../agents/driver.ts";
import { evaluatePolicy, type PolicyContext, type PolicyDecision } from "./policy.ts";
import type { Grant } from "./session-state.ts";
import type { PendingRequest } from "./turn.ts";

export interface PermissionOwner {
  context(): PolicyContext;
  addGrant(grant: Grant): void;
  setMode(mode: Mode): void;
  askUser(request: AgentRequest, signal: AbortSignal, hooks: PendingRequest): Promise<Answer>;
}

/** Applies the policy, asks the user when it requires approval, and stores the grants and mode changes that result. */
export class Permissions {
  constructor(private readonly owner: PermissionOwner) {}

  permit(action: ToolAction, signal: AbortSignal): Promise<Answer> {
    const decision = evaluatePolicy(action, this.owner.context());
    if (decision.outcome !== "ask") return Promise.resolve(toAnswer(decision));
    return this.owner.askUser(decision.request, signal, {
      onAnswer: (answer) => {
        if (answer.decision === "allow_session") this.owner.addGrant(decision.grant);
      },
      reevaluate: () => {
        const now = evaluatePolicy(action, this.owner.context());
        return now.outcome === "ask" ? undefined : toAnswer(now);
      },
    });
  }

  /** Describes an action that the agent took without asking. Returns undefined if the mode allows the action anyway. */
  describeUnapproved(action: ToolAction): string | undefined {
    const context = this.owner.context();
    if (evaluatePolicy(action, context).outcome === "allow") return undefined;
    return `The agent ${describeAction(action)} without asking, which ${context.mode} mode does not allow.`;
  }

  ask(request: AgentRequest, signal: AbortSignal): Promise<Answer> {
    return this.owner.askUser(request, signal, {
      onAnswer: ({ decision }) => {
        const approvesPlan = request.kind === "plan" && decision !== "deny";
        if (approvesPlan && this.owner.context().mode === "plan") this.owner.setMode("code");
      },
    });
  }
}

function toAnswer(decision: Exclude<PolicyDecision, { outcome: "ask" }>): Answer {
  return decision.outcome === "allow" ? { decision: "allow" } : { decision: "deny", text: decision.reason };
}

function describeAction(action: ToolAction): string {
  if (action.kind === "command") return `ran “${clip(action.command, 200)}”`;
  if (action.kind === "edit") return `changed ${action.changes.map(({ path }) => path).join(", ")}`;
  return `used ${action.tool}`;
}
