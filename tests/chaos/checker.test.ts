import { expect, it } from "vitest";
import { check } from "./checker.ts";

const FIRST = "p1w0 p1w1\n\n✓ Done";
const SECOND = "p2w0\n\n✓ Done";
const CUT = "⚠️ The turn was cut short";
/** A `?` in front marks a message whose answer was lost. */
const judge = (texts: string[], { heard = ["p1", "p2"], destructions = 0 } = {}) =>
  check({
    prompts: [
      { name: "p1", words: 2 },
      { name: "p2", words: 1 },
    ],
    shown: texts.map((text) => ({ text: text.replace(/^\?/, ""), isUnconfirmed: text.startsWith("?") })),
    heard,
    destructions,
  });

it("passes whole replies, a cut that is owned up to, and a repeat whose answer was lost", () => {
  expect(judge(["?p1w0\n\n⏳ Working", FIRST, SECOND])).toEqual({
    problems: [],
    tally: { whole: 2, cut: 0, returned: 0, repeats: 1 },
  });
  expect(judge(["p1w0", CUT, SECOND], { destructions: 1 }).problems).toEqual([]);
});

it.each([
  ["a prompt that ran twice", judge([FIRST, SECOND], { heard: ["p1", "p1", "p2"] }), /ran as/],
  ["prompts out of order", judge([FIRST, SECOND], { heard: ["p2", "p1"] }), /ran as/],
  ["a reply shown twice", judge([FIRST, FIRST, SECOND]), /p1w0 as word 2/],
  ["a missing word", judge(["p1w1\n\n✓ Done", SECOND]), /p1w1 as word 0/],
  ["a missing end", judge(["p1w0\n\n✓ Done", SECOND]), /done after 1 of 2/],
  ["a loss that nobody is told of", judge([SECOND], { destructions: 1 }), /1 replies are unfinished, and 0/],
  ["a cut for no reason", judge(["p1w0", CUT, SECOND]), /faults explain 0/],
  ["two cuts for one fault", judge([CUT, CUT], { destructions: 1 }), /faults explain 1/],
  ["a record that misses prompts", judge([FIRST, SECOND], { heard: [] }), /no agent heard/],
  ["a prompt that ran and was handed back", judge(["Your message: “p1 …”", SECOND], { destructions: 1 }), /handed/],
  ["a clock left running", judge([FIRST, SECOND, "⏳ Working"]), /under way/],
])("finds %s", (_what, { problems }, expected) => {
  expect(problems.join("\n")).toMatch(expected);
});
