import { JobRequest } from "@farhand/protocol";
import type { Finding, Section } from "../../config/section.ts";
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
const NAME = values.matching(/^[a-z\d][\w-]{0,29}$/i, "up to 30 letters, digits and dashes").toLowerCase();
const ROUNDS = values.wholeNumber(20, "the maximum number of rounds, from 1 to 20");
const FORMAT = values.matching(/^1$/, "1; a newer format needs a newer version of Farhand");

/** The workflow must not be used if there is any finding. */
export function parseWorkflow(text: string): { workflow: Workflow; findings: Finding[] } {
  const { value, findings } = readYaml(text, { folder: "", isStrict: true }, (file) => {
    file.value("format", FORMAT);
    file.value("name", values.text);
    const description = file.value("description", values.text) ?? "";
    return { description, steps: new StepReader().list(file, "steps", 0) };
  });
  return { workflow: value, findings };
}

class StepReader {
  private readonly ids = new Set<string>();
  /** The ids of the steps whose output is available to the step that is being read. */
  private readonly earlier = new Set<string>();
  private count = 0;

  list(parent: Section, key: "steps" | "parallel", depth: number): Step[] {
    const sections = parent.sections(key);
    if (sections.length === 0) parent.report("error", key, `needs \`${key}:\` with at least one step under it`);
    const steps: Step[] = [];
    for (const section of sections) {
      const step = this.step(section, steps, depth);
      if (!step) section.skip();
      else if (key === "parallel" && !mayRunInParallel(step)) {
        section.report(
          "error",
          undefined,
          "parallel steps share one worktree, so each must be a check, a review or a prompt in mode plan",
        );
      } else steps.push(key === "parallel" && step.kind === "agent" ? { ...step, mode: "plan" } : step);
      if (key === "steps") {
        for (const { id, kind } of leavesOf(steps.slice(-1))) if (kind !== "gate") this.earlier.add(id);
      }
    }
    return steps;
  }

  private step(section: Section, before: readonly Step[], depth: number): Step | undefined {
    const refuse = (message: string): undefined => {
      section.report("error", undefined, message);
    };
    // A YAML alias can make a short file expand without end.
    if (++this.count > MAX_STEPS) {
      return this.count === MAX_STEPS + 1 ? refuse(`there are more than ${MAX_STEPS} steps`) : undefined;
    }
    if (depth > MAX_DEPTH) return refuse(`steps are nested more than ${MAX_DEPTH} levels deep`);
    const [kind, second] = KINDS.filter((each) => section.has(each));
    if (!kind) return refuse(`a step needs one of ${KINDS.join(", ")}, with a value`);
    if (second) return refuse(`${kind} and ${second} are two steps; put a \`-\` before each`);
    switch (kind) {
      case "prompt":
      case "review":
        return this.agent(section, kind);
      case "check":
        return this.check(section);
      case "gate":
        return this.gate(section, before);
      case "loop": {
        const rounds = section.value("loop", ROUNDS) ?? 1;
        const steps = this.list(section, "steps", depth + 1);
        if (steps.length > 0 && !leavesOf(steps).some((step) => step.kind === "check" || step.kind === "review")) {
          refuse("a loop repeats until its checks and reviews pass, and this one has neither");
        }
        return { kind, rounds, steps };
      }
      case "parallel": {
        const steps = this.list(section, "parallel", depth + 1).filter(mayRunInParallel);
        if (steps.length > MAX_PARALLEL) refuse(`at most ${MAX_PARALLEL} steps run at once`);
        return { kind, steps };
      }
    }
  }

  private agent(section: Section, key: "prompt" | "review"): AgentStep {
    const prompt = section.value(key, values.text) ?? "";
    for (const [, id] of prompt.matchAll(PLACEHOLDER)) {
      if (id === undefined || this.earlier.has(id.toLowerCase())) continue;
      const closest = closestMatch(id, [...this.earlier]);
      section.report(
        "error",
        key,
        `no step before this one has the id ${id}${closest ? `; did you mean ${closest}?` : ""}`,
      );
    }
    const role = section.value("role", NAME);
    if (key === "review") {
      return { kind: key, id: this.idOf(section, key), role: role ?? "reviewer", prompt, mode: "plan" };
    }
    const mode = section.value("mode", values.mode);
    return { kind: "agent", id: this.idOf(section, role ?? "agent"), role: role ?? "builder", prompt, mode };
  }

  private check(section: Section): CheckStep {
    const command = section.value("check", JobRequest.shape.command)?.trim();
    if (command?.match(PLACEHOLDER)) {
      section.report("error", "check", "a command cannot contain a placeholder, because its text would run as code");
    }
    const timeoutMs = section.value("timeout", values.milliseconds) || DEFAULT_TIMEOUT_MS;
    const gpus = section.value("gpus", JobRequest.shape.gpus.unwrap());
    return {
      kind: "check",
      id: this.idOf(section, "check"),
      command: command === "auto" ? undefined : command,
      gpus,
      timeoutMs,
    };
  }

  private gate(section: Section, before: readonly Step[]): GateStep {
    const question =
      section
        .value("gate", values.text)
        ?.trim()
        .replace(/^(true|yes)$/i, "Continue?") ?? "";
    const wanted = section.value("revise", NAME);
    const isTarget = (step: Step): boolean =>
      leavesOf([step]).some(({ id, kind }) => (wanted ? id === wanted && kind !== "gate" : kind === "agent"));
    const index = before.findLastIndex(isTarget);
    if (wanted && index < 0) section.report("error", "revise", "expected the id of an earlier step in the same list");
    return { kind: "gate", id: this.idOf(section, "gate"), question, reviseFrom: index < 0 ? undefined : index };
  }

  private idOf(section: Section, defaultId: string): string {
    const given = section.value("id", NAME);
    if (given !== undefined && this.ids.has(given)) section.report("error", "id", "another step has this id");
    let id = given ?? defaultId;
    for (let number = 2; this.ids.has(id); number++) id = `${defaultId}-${number}`;
    this.ids.add(id);
    return id;
  }
}

function mayRunInParallel(step: Step): step is WorkStep {
  return step.kind === "check" || ("role" in step && (step.mode ?? "plan") === "plan");
}
