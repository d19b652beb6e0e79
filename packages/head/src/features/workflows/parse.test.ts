import fs from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseWorkflow } from "./parse.ts";

const shipped = ["build", "quick", "deep"].map((name) => fs.readFileSync(`skills/workflows/${name}.yaml`, "utf8"));
const documented = [
  ...fs.readFileSync("docs/workflows.md", "utf8").matchAll(/```yaml\n((?:format|description).*?)```/gs),
].map(([, text]) => text);

it("accepts the shipped workflows and the manual's, with any line endings", () => {
  expect(documented).not.toEqual([]);
  for (const text of [...shipped, ...documented]) {
    expect(parseWorkflow(text).findings).toEqual([]);
    expect(parseWorkflow(text.replaceAll("\n", "\r\n"))).toEqual(parseWorkflow(text));
  }
});

it.each([
  ["steps:\n- prompt: a\n- promt: b", 3, /needs one of prompt/],
  ["steps:\n- prompt: a\n  check: b", 2, /two steps/],
  ["steps:\n- {id: plan, prompt: a}\n- prompt: do {{steps.plam}}", 3, /did you mean plan/],
  ["steps:\n- check: echo {{task}}", 2, /cannot contain a placeholder/],
  ["steps:\n- loop: 99\n  steps:\n  - check: a", 2, /1 to 20/],
  ["steps:\n- loop: 2\n  steps:\n  - prompt: a", 2, /has neither/],
  ["steps:\n- parallel:\n  - prompt: a\n  - {prompt: b, mode: auto}", 4, /share one worktree/],
  ["steps:\n- {id: a, prompt: a}\n- {id: a, prompt: b}", 3, /another step has this id/],
  ["steps:\n- gate: Go?\n  revise: later", 3, /earlier step/],
  ["steps:\n- prompt: Fix #12 now", 2, /in quotes/],
  ["format: 2\nsteps:\n- prompt: a", 1, /newer version of Farhand/],
  ["steps:\n- prompt: a\n\t- check: b", 3, /tab/i],
])("names the line of the mistake in %j", (text, line, message) => {
  expect(parseWorkflow(text).findings).toMatchObject([{ line, message: expect.stringMatching(message) }]);
});

it("returns findings or steps for a damaged file, without throwing", () => {
  const damage = fc.oneof(
    fc.string(),
    fc.constantFrom("&a ", "*a", "\n- ", ": ", "[", "\n---\n", "steps: &s [{loop: 2, steps: *s}]"),
  );
  fc.assert(
    fc.property(fc.constantFrom(...shipped), fc.nat(900), fc.nat(900), damage, (text, at, length, put) => {
      const { workflow, findings } = parseWorkflow(text.slice(0, at) + put + text.slice(at + length));
      expect(findings.length > 0 || workflow.steps.length > 0).toBe(true);
    }),
  );
});
