import fc from "fast-check";
import { expect, it } from "vitest";
import { applyPatch, createPatch } from "./json-patch.ts";

const overTheWire = (value: unknown) => JSON.parse(JSON.stringify(value));

it("creates a patch that turns any value into any other", () => {
  // Few keys and leaves, so that the two values have much in common.
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, 1, "a", false),
      fc.array(tie("json"), { maxLength: 5 }),
      fc.dictionary(fc.constantFrom("a", "value", "toString", "__proto__"), tie("json")),
    ),
  }));
  fc.assert(
    fc.property(json.map(overTheWire), json.map(overTheWire), (before, after) => {
      const patch = createPatch(before, after);
      expect(patch ? applyPatch(before, overTheWire(patch)) : before).toEqual(after);
    }),
    { numRuns: 1000 },
  );
});

it("sends only the row that changed and moved to the top", () => {
  const rows = Array.from({ length: 100 }, (_, id) => ({ id, state: "idle" }));
  const working = { id: 40, state: "working" };
  expect(createPatch({ rows, total: 100 }, { rows: [working, ...rows.toSpliced(40, 1)], total: 100 })).toEqual({
    fields: { rows: { pieces: [{ value: working }, { from: 0, count: 40 }, { from: 41, count: 59 }] } },
    removed: [],
  });
});
