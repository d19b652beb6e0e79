import type { StepRecord } from "./repository.ts";
import type { GateStep, Step, WorkStep } from "./workflow.ts";

/** What a step is told of the run so far. */
export interface Briefing {
  /** The last result of each step that has had one, in the order in which they came. */
  readonly latest: ReadonlyMap<string, StepRecord>;
  /** The checks and reviews that sent the run round again. */
  readonly failures: readonly StepRecord[];
  /** What people wrote at gates. */
  readonly notes: readonly string[];
}

export interface Due {
  /** The step's id, and which time it is run. */
  readonly key: string;
  readonly step: WorkStep | GateStep;
  /** For a gate, the results that it is about. */
  readonly about: readonly StepRecord[];
}

export type Plan = Briefing &
  ({ readonly due: readonly Due[] } | { readonly ending: "completed" | "failed" | "rejected" });

type Halt = { due: Due[] } | { ending: "failed" | "rejected" };
/** A list of steps gets through, is sent back by a failure, or halts the run. */
type StepOutcome = "through" | "sent back" | Halt;

/** Replays the finished steps through the workflow, to learn what comes next. A run has no other memory of its place. */
export function computePlan(
  steps: readonly Step[],
  records: readonly StepRecord[],
  { hasCheck }: { hasCheck: boolean },
): Plan {
  const done = new Map(records.filter(({ state }) => state === "done").map((record) => [record.key, record]));
  const times = new Map<string, number>();
  const latest = new Map<string, StepRecord>();
  const notes: string[] = [];
  let failures: StepRecord[] = [];
  let sinceGate = new Map<string, StepRecord>();

  const nextKey = ({ id }: WorkStep | GateStep): string => {
    times.set(id, (times.get(id) ?? 0) + 1);
    return `${id}.${times.get(id)}`;
  };

  const work = (together: readonly WorkStep[]): StepOutcome => {
    const runnable = together.filter((step) => step.kind !== "check" || step.command !== undefined || hasCheck);
    const all = runnable.map((step) => ({ key: nextKey(step), step, about: [] }));
    const due = all.filter(({ key }) => !done.has(key));
    if (due.length > 0) return { due };
    const results = all.flatMap(({ key }) => done.get(key) ?? []);
    for (const record of results) {
      for (const map of [latest, sinceGate]) {
        map.delete(record.step);
        map.set(record.step, record);
      }
    }
    if (results.every(({ passed }) => passed)) return "through";
    failures = results.filter(({ passed }) => !passed);
    return "sent back";
  };

  const loop = (rounds: number, inner: readonly Step[]): StepOutcome => {
    for (let round = 0; round < rounds; round++) {
      const outcome = list(inner);
      if (outcome === "through") failures = [];
      if (outcome !== "sent back") return outcome;
    }
    return { ending: "failed" };
  };

  const list = (inner: readonly Step[]): StepOutcome => {
    for (let at = 0, step = inner[0]; step; step = inner[++at]) {
      if (step.kind !== "gate") {
        const outcome =
          step.kind === "loop" ? loop(step.rounds, step.steps) : work("steps" in step ? step.steps : [step]);
        if (outcome !== "through") return outcome;
        continue;
      }
      const key = nextKey(step);
      const answer = done.get(key);
      if (!answer) return { due: [{ key, step, about: [...sinceGate.values()] }] };
      sinceGate = new Map();
      if (answer.output) notes.push(answer.output);
      if (answer.decision === "revise") at = (step.reviseFrom ?? at) - 1;
    }
    return "through";
  };

  const outcome = list(steps);
  const briefing = { latest, failures, notes };
  // Also at a gate that is not the workflow's own.
  if ([...done.values()].some(({ decision }) => decision === "reject")) return { ...briefing, ending: "rejected" };
  if (typeof outcome !== "string") return { ...briefing, ...outcome };
  return { ...briefing, ending: outcome === "through" ? "completed" : "failed" };
}
