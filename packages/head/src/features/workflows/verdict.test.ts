import fc from "fast-check";
import { expect, it } from "vitest";
import { readVerdict, VERDICT_FORMAT } from "./verdict.ts";

it("finds a verdict in any prose, whatever its findings contain", () => {
  const prose = fc.oneof(fc.string(), fc.constantFrom('{"a": {', "```json\n", "}}"));
  const verdict = fc.record({ verdict: fc.constantFrom("pass", "warn", "fail"), findings: fc.array(fc.string()) });
  fc.assert(
    fc.property(prose, verdict, prose, fc.nat(2), (before, given, after, indent) => {
      expect(readVerdict(`${before}\n${JSON.stringify(given, null, indent)}\n${after}`)).toEqual(given);
    }),
  );
});

it.each([
  [
    '{"verdict":"FAIL","findings":[{"file":"a.py","line":3}]} It quotes {"verdict":"pass"}',
    { verdict: "fail", findings: ["a.py: 3"] },
  ],
  ['{"verdict":"pass"} but really {"verdict":"fail","findings":["cut', undefined],
  ["Verdict: pass", undefined],
  [VERDICT_FORMAT, undefined],
])("reads %j", (reply, verdict) => expect(readVerdict(reply)).toEqual(verdict));
