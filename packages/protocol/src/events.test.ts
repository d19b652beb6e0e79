import fc from "fast-check";
import { expect, it } from "vitest";
import { formatCursor, parseCursor } from "./cursor.ts";
import { parseStreamEvent } from "./events.ts";

const envelope = { seq: 1, at: 2, sessionId: "s", turnId: "t" };

it("ignores unknown event types and unknown fields", () => {
  expect(parseStreamEvent({ ...envelope, type: "job_ended" })).toBeUndefined();
  expect(parseStreamEvent({ ...envelope, type: "interrupted", by: "Ada" })).toEqual({
    ...envelope,
    type: "interrupted",
  });
  fc.assert(fc.property(fc.jsonValue(), (value) => parseStreamEvent(value) === undefined));
});

it("recognises a gap with an unknown reason", () => {
  expect(parseStreamEvent({ type: "gap", reason: "moved", cursor: "ab:7" })).toMatchObject({ cursor: "ab:7" });
});

it("reads back any cursor", () => {
  const position = fc.record({ epoch: fc.stringMatching(/^[0-9a-f]+$/), seq: fc.integer({ min: 0, max: 1e14 }) });
  fc.assert(
    fc.property(position, (place) => {
      expect(parseCursor(formatCursor(place))).toEqual(place);
    }),
  );
});
