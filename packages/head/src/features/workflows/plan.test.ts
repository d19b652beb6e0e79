import fs from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseWorkflow } from "./parse.ts";
import { computePlan } from "./plan.ts";
import type { StepRecord } from "./repository.ts";

/** Plays a run to its end. `results` says which steps pass; when it is used up, everything passes. */
function play(name: string, results: boolean[]) {
  const { steps } = parseWorkflow(fs.readFileSync(`skills/workflows/${name}.yaml`, "utf8")).workflow;
  const records: Partial<StepRecord>[] = [];
  for (;;) {
    const plan = computePlan(steps, records as StepRecord[], { hasCheck: true });
    if ("ending" in plan) return { ending: plan.ending, records };
    const { key, step } = plan.due[results.length % plan.due.length];
    const isGood = step.kind === "agent" || (results.shift() ?? true);
    const result = step.kind === "gate" ? { decision: isGood ? "approve" : "revise" } : { passed: isGood };
    records.push({ key, step: step.id, kind: step.kind, state: "done", ...result } as StepRecord);
  }
}

it("repeats no finished step, and completes only when a check and a review have passed the last change", () => {
  fc.assert(
    fc.property(
      fc.constantFrom("build", "quick", "deep"),
      fc.array(fc.boolean(), { maxLength: 40 }),
      (name, results) => {
        const { ending, records } = play(name, [...results]);
        expect(new Set(records.map(({ key }) => key)).size).toBe(records.length);
        const since = records.slice(records.findLastIndex(({ step }) => step === "implement") + 1);
        const passes = since.filter(({ passed }) => passed).map(({ kind }) => kind);
        expect(ending).toBe(passes.join() === "check,review" ? "completed" : "failed");
      },
    ),
  );
});

it("fails when a loop has used all its rounds", () => {
  const { ending, records } = play("quick", [false, true, false]);
  expect([ending, records.map(({ key }) => key)]).toEqual([
    "failed",
    ["implement.1", "check.1", "implement.2", "check.2", "review.1"],
  ]);
});
