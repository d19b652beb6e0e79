import fc from "fast-check";
import type { RootContent } from "mdast";
import { expect, it, vi } from "vitest";
import { ORDINARY_SHAPES } from "../../../../../tests/support/markdown-shapes.ts";
import { runAtOnce } from "../../lib/pausable.ts";
import { paragraph } from "../reply.ts";
import { parseMarkdown } from "./parse.ts";
import { PLAIN, printBlocks } from "./print.ts";
import { Splitter, splitBody } from "./split.ts";

const FRAGMENTS = [
  "word ",
  "two words ",
  "\n",
  "\n\n",
  "**",
  "`",
  "\n```\n",
  "\n- ",
  "\n1. ",
  "\n> ",
  "|a|\n|-|\n",
  "\n===\n",
];
const additions = fc.array(
  fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 12 }).map((fragments) => fragments.join("")),
  { maxLength: 20, size: "max" },
);
const within = (limit: number) => (piece: RootContent[]) => printBlocks(piece, PLAIN).length <= limit;

it("splits a growing reply as it would split it for the first time", () => {
  fc.assert(
    fc.property(additions, fc.integer({ min: 200, max: 600 }), (added, limit) => {
      // Markup counts, so that a change of markup alone moves a cut.
      const fits = (piece: RootContent[]) => JSON.stringify(piece).length <= limit;
      const splitter = new Splitter(fits, 10);
      let source = "";
      for (const addition of added) {
        source += addition;
        const body = parseMarkdown(source);
        expect(runAtOnce(splitter.split(body))).toEqual(splitBody(body, fits, 10));
      }
    }),
  );
});

it.each(["one paragraph", "list", "table", "headings"])("keeps earlier cuts in place while %s grows", (shape) => {
  const source = ORDINARY_SHAPES[shape](9000);
  const printed = (length: number) =>
    splitBody(parseMarkdown(source.slice(0, length)), within(1000), 20).pieces.map((piece) =>
      printBlocks(piece, PLAIN),
    );
  const whole = printed(source.length);
  for (let length = 300; length < source.length; length += 811) {
    const finished = printed(length).slice(0, -1);
    expect(finished).toEqual(whole.slice(0, finished.length));
  }
});

it.each([
  ["words", "word ".repeat(2_000_000)],
  ["white space", `a${" ".repeat(10_000_000)}b`],
])("measures only about as much as it can send of 10 MB of %s", (_name, text) => {
  let measured = 0;
  const fits = (piece: RootContent[]) => {
    const { length } = printBlocks(piece, PLAIN);
    measured += length;
    return length <= 4000;
  };
  splitBody([paragraph(text)], fits, 10);
  expect(measured).toBeLessThan(10 * 10 * 4000);
});

it("measures only the end again when a long reply grows", () => {
  const source = ORDINARY_SHAPES.list(30_000);
  const fits = vi.fn(within(4000));
  const splitter = new Splitter(fits, 10);
  runAtOnce(splitter.split(parseMarkdown(source)));
  fits.mockClear();
  runAtOnce(splitter.split(parseMarkdown(`${source}- more`)));
  expect(fits.mock.calls.length).toBeLessThanOrEqual(3);
});

it("gives one piece for a long body without words", () => {
  expect(splitBody(parseMarkdown("-\n".repeat(500)), within(100), 10).pieces).toHaveLength(1);
});
