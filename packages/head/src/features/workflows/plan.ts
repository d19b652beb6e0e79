import type { StepRecord } from "./repository.ts";
import type { GateStep, Step, WorkStep } from "./workflow.ts";

/** What a step is told about the run so far. */
export interface RunHistory {
  /** The latest result of each finished step, oldest first. */
  readonly latest: ReadonlyMap<string, StepRecord>;
  /** The checks and reviews whose failure started another round. */
  readonly failures: readonly StepRecord[];
  /** What people wrote at gates. */
  readonly notes: readonly string[];
}

export interface DueStep {
  /** The step's id and the number of the attempt, as in `check.2`. */
  readonly key: string;
  readonly step: WorkStep | GateStep;
  /** For a gate, the results that it is about. */
  readonly about: readonly StepRecord[];
}

export type Plan = RunHistory &
  ({ readonly due: readonly DueStep[] } | { readonly ending: "completed" | "failed" | "rejected" });

type Halt = { due: DueStep[] } | { ending: "failed" | "rejected" };
/** A list of steps passes, fails (so that a loop around it starts again), or halts the run. */
type StepOutcome = "passed" | "failed" | Halt;

/** Replays the finished steps through the workflow, to find what comes next. A run stores no other position. */
export function computePlan(
  steps: readonly Step[],
  records: readonly StepRecord[],
  { hasCheck }: { hasCheck: boolean },
): Plan {
  const done = new Map(records.filter(({ state }) => state === "done").map((record) => [record.key, record]));
  const attempts = new Map<string, number>();
  const latest = new Map<string, StepRecord>();
  const notes: string[] = [];
  let failures: StepRecord[] = [];
  let sinceGate = new Map<string, StepRecord>();

  const nextKey = ({ id }: WorkStep | GateStep): string => {
    attempts.set(id, (attempts.get(id) ?? 0) + 1);
    return `${id}.${attempts.get(id)}`;
  };

  const replayGroup = (group: readonly WorkStep[]): StepOutcome => {
    const runnable = group.filter((step) => step.kind !== "check" || step.command !== undefined || hasCheck);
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
    if (results.every(({ passed }) => passed)) return "passed";
    failures = results.filter(({ passed }) => !passed);
    return "failed";
  };

  const replayLoop = (rounds: number, inner: readonly Step[]): StepOutcome => {
    for (let round = 0; round < rounds; round++) {
      const outcome = replayList(inner);
      if (outcome === "passed") failures = [];
      if (outcome !== "failed") return outcome;
    }
    return { ending: "failed" };
  };

  const replayList = (inner: readonly Step[]): StepOutcome => {
    for (let at = 0, step = inner[0]; step; step = inner[++at]) {
      if (step.kind !== "gate") {
        const outcome =
          step.kind === "loop"
            ? replayLoop(step.rounds, step.steps)
            : replayGroup("steps" in step ? step.steps : [step]);
        if (outcome !== "passed") return outcome;
        continue;
      }
      const key = nextKey(step);
      const answer = done.get(key);
      if (!answer) return { due: [{ key, step, about: [...sinceGate.values()] }] };
      sinceGate = new Map();
      if (answer.output) notes.push(answer.output);
      if (answer.decision === "revise") at = (step.reviseFrom ?? at) - 1;
    }
    return "passed";
  };

  const outcome = replayList(steps);
  const history = { latest, failures, notes };
  // This includes the gates that Farhand adds, for commands and for cost.
  if ([...done.values()].some(({ decision }) => decision === "reject")) return { ...history, ending: "rejected" };
  if (typeof outcome !== "string") return { ...history, ...outcome };
  return { ...history, ending: outcome === "passed" ? "completed" : "failed" };
}
