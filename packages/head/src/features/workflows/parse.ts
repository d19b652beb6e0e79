import { JobRequest } from "@farhand/protocol";
import * as z from "zod";
import { type Finding, Mapping } from "../../config/mapping.ts";
import { parseMapping } from "../../config/read.ts";
import * as values from "../../config/values.ts";
import { readYaml } from "../../config/yaml.ts";
import { closestMatch } from "../../lib/format.ts";
import {
  type AgentStep,
  type CheckStep,
  type GateStep,
  leavesOf,
  PLACEHOLDER,
  type Step,
  type Workflow,
  type WorkStep,
} from "./workflow.ts";

const KINDS = ["prompt", "review", "check", "gate", "loop", "parallel"] as const;
const MAX_STEPS = 100;
const MAX_DEPTH = 3;
const MAX_PARALLEL = 8;
const DEFAULT_TIMEOUT_MS = 60 * 60_000;

const Name = values
  .matching(/^[a-z\d][\w-]{0,29}$/i, "up to 30 letters, digits and dashes")
  .toLowerCase()
  .optional();
const FileKeys = z.object({
  format: values.matching(/^1$/, "1; a newer format needs a newer version of Farhand").optional(),
  name: values.text.optional(),
  description: values.text.default(""),
});
const PromptKeys = z.object({ prompt: values.text.default(""), role: Name, mode: values.mode.optional(), id: Name });
const ReviewKeys = z.object({ review: values.text.default(""), role: Name, id: Name });
const CheckKeys = z.object({
  check: JobRequest.shape.command.optional(),
  timeout: values.milliseconds.optional(),
  gpus: JobRequest.shape.gpus,
  id: Name,
});
const GateKeys = z.object({ gate: values.text.trim().default(""), revise: Name, id: Name });
const LoopKeys = z.object({ loop: values.wholeNumber(20, "the maximum number of rounds, from 1 to 20").default(1) });

/** Do not use the workflow if there is any finding. */
export function parseWorkflow(text: string): { workflow: Workflow; findings: Finding[] } {
  const { value, findings } = readYaml(text, { folder: "", isStrict: true }, (root) => {
    const { description } = parseMapping(FileKeys, root);
    return { description, steps: new StepReader().list(root, "steps", 0) };
  });
  return { workflow: value, findings };
}

/** Reads the steps in order, because a step's id and placeholders depend on the steps before it. */
class StepReader {
  private readonly ids = new Set<string>();
  /** The steps whose output the current step can use. */
  private readonly earlier = new Set<string>();
  private count = 0;

  list(parent: Mapping, key: "steps" | "parallel", depth: number): Step[] {
    const mappings = parent.items(key).map((item) => new Mapping(parent.file, item));
    if (mappings.length === 0) parent.report("error", key, `needs \`${key}:\` with at least one step under it`);
    const steps: Step[] = [];
    for (const mapping of mappings) {
      const step = this.step(mapping, steps, depth);
      if (!step) {
        mapping.skip();
      } else if (key === "steps") {
        steps.push(step);
        for (const { id, kind } of leavesOf([step])) {
          if (kind !== "gate") this.earlier.add(id);
        }
      } else if (mayRunInParallel(step)) {
        steps.push(step.kind === "agent" ? { ...step, mode: "plan" } : step);
      } else {
        const message = "parallel steps share one worktree, so each must be a check, a review or a prompt in mode plan";
        mapping.report("error", undefined, message);
      }
    }
    return steps;
  }

  private step(mapping: Mapping, before: readonly Step[], depth: number): Step | undefined {
    const refuse = (message: string): undefined => {
      mapping.report("error", undefined, message);
    };
    // A YAML alias can make a short file expand without end.
    this.count++;
    if (this.count === MAX_STEPS + 1) return refuse(`there are more than ${MAX_STEPS} steps`);
    if (this.count > MAX_STEPS) return undefined;
    if (depth > MAX_DEPTH) return refuse(`steps are nested more than ${MAX_DEPTH} levels deep`);
    const [kind, second] = KINDS.filter((each) => mapping.has(each));
    if (!kind) return refuse(`a step needs one of ${KINDS.join(", ")}, with a value`);
    if (second) return refuse(`${kind} and ${second} are two steps; put a \`-\` before each`);
    switch (kind) {
      case "prompt":
        return this.prompt(mapping);
      case "review":
        return this.review(mapping);
      case "check":
        return this.check(mapping);
      case "gate":
        return this.gate(mapping, before);
      case "loop": {
        const { loop: rounds } = parseMapping(LoopKeys, mapping);
        const steps = this.list(mapping, "steps", depth + 1);
        if (steps.length > 0 && !leavesOf(steps).some((step) => step.kind === "check" || step.kind === "review")) {
          refuse("a loop repeats until its checks and reviews pass, and this one has neither");
        }
        return { kind, rounds, steps };
      }
      case "parallel": {
        const steps = this.list(mapping, "parallel", depth + 1).filter(mayRunInParallel);
        if (steps.length > MAX_PARALLEL) refuse(`at most ${MAX_PARALLEL} steps can run at once`);
        return { kind, steps };
      }
    }
  }

  private prompt(mapping: Mapping): AgentStep {
    const { prompt, role, mode, id } = parseMapping(PromptKeys, mapping);
    this.checkPlaceholders(mapping, "prompt", prompt);
    return { kind: "agent", id: this.claimId(mapping, id, role ?? "agent"), role: role ?? "builder", prompt, mode };
  }

  private review(mapping: Mapping): AgentStep {
    const { review: prompt, role = "reviewer", id } = parseMapping(ReviewKeys, mapping);
    this.checkPlaceholders(mapping, "review", prompt);
    return { kind: "review", id: this.claimId(mapping, id, "review"), role, prompt, mode: "plan" };
  }

  private check(mapping: Mapping): CheckStep {
    const { check, timeout, gpus, id } = parseMapping(CheckKeys, mapping);
    const command = check?.trim();
    if (command?.match(PLACEHOLDER)) {
      mapping.report("error", "check", "a command cannot contain a placeholder, because its text would run as code");
    }
    return {
      kind: "check",
      id: this.claimId(mapping, id, "check"),
      command: command === "auto" ? undefined : command,
      gpus,
      timeoutMs: timeout || DEFAULT_TIMEOUT_MS,
    };
  }

  private gate(mapping: Mapping, before: readonly Step[]): GateStep {
    const { gate, revise, id } = parseMapping(GateKeys, mapping);
    const isTarget = (leaf: WorkStep | GateStep): boolean =>
      revise ? leaf.id === revise && leaf.kind !== "gate" : leaf.kind === "agent";
    const index = before.findLastIndex((step) => leavesOf([step]).some(isTarget));
    if (revise && index < 0) mapping.report("error", "revise", "expected the id of an earlier step in the same list");
    return {
      kind: "gate",
      id: this.claimId(mapping, id, "gate"),
      question: /^(true|yes)$/i.test(gate) ? "Continue?" : gate,
      reviseFrom: index < 0 ? undefined : index,
    };
  }

  private checkPlaceholders(mapping: Mapping, key: string, prompt: string): void {
    for (const [, id] of prompt.matchAll(PLACEHOLDER)) {
      if (id === undefined || this.earlier.has(id.toLowerCase())) continue;
      const meant = closestMatch(id, [...this.earlier]);
      const hint = meant ? `; did you mean ${meant}?` : "";
      mapping.report("error", key, `no step before this one has the id ${id}${hint}`);
    }
  }

  /** A step without an id gets `fallback`, with a number after it if that is taken. */
  private claimId(mapping: Mapping, given: string | undefined, fallback: string): string {
    if (given !== undefined && this.ids.has(given)) mapping.report("error", "id", "another step has this id");
    let id = given ?? fallback;
    for (let number = 2; this.ids.has(id); number++) id = `${fallback}-${number}`;
    this.ids.add(id);
    return id;
  }
}

function mayRunInParallel(step: Step): step is WorkStep {
  return step.kind === "check" || ("role" in step && (step.mode ?? "plan") === "plan");
}
