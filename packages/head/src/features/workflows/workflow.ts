import type { Mode } from "@farhand/protocol";

/** A turn in a new conversation. A review only reads, and ends in a verdict. */
export interface AgentStep {
  readonly kind: "agent" | "review";
  readonly id: string;
  readonly role: string;
  readonly prompt: string;
  /** The least strict mode that the step may have. The run's mode may be stricter. */
  readonly mode?: Mode;
}

export interface CheckStep {
  readonly kind: "check";
  readonly id: string;
  /** Without a command, the step runs the run's `check`. */
  readonly command?: string;
  readonly gpus?: string;
  readonly timeoutMs: number;
}

export interface GateStep {
  readonly kind: "gate";
  readonly id: string;
  readonly question: string;
  /** The index, in the gate's own list of steps, that a revision goes back to. */
  readonly reviseFrom?: number;
}

export type WorkStep = AgentStep | CheckStep;
export type Step =
  | WorkStep
  | GateStep
  | { readonly kind: "loop"; readonly rounds: number; readonly steps: readonly Step[] }
  | { readonly kind: "parallel"; readonly steps: readonly WorkStep[] };

/** A run keeps its own copy, so this is part of the store's format. */
export interface Workflow {
  readonly description: string;
  readonly steps: readonly Step[];
}

export interface ReviewVerdict {
  readonly verdict: "pass" | "warn" | "fail";
  readonly findings: readonly string[];
}

export function leavesOf(steps: readonly Step[]): (WorkStep | GateStep)[] {
  return steps.flatMap((step) => ("steps" in step ? leavesOf(step.steps) : [step]));
}

/** `{{task}}` or `{{steps.ID}}`. Other double braces, as in a template that a prompt quotes, are text. */
export const PLACEHOLDER = /\{\{\s*(?:task|steps\.([\w-]+)(?:\.output)?)\s*\}\}/gi;
