import type { RootContent } from "mdast";
import { type Pausable, runAtOnce } from "../../lib/pausable.ts";
import { countUpTo, firstDifference, layoutOf, slice } from "./tree-text.ts";

/**
 * The first length to try. It is less than any platform's limit, because a try that reaches the end of a growing body
 * must be repeated at each redraw.
 */
const FIRST_TRY = 1024;
/**
 * The search for the longest piece that fits stops within this fraction of it, because each try prints a whole message.
 */
const PRECISION = 1 / 64;
const graphemes = new Intl.Segmenter();

type Fits = (piece: RootContent[]) => boolean;

export interface Split {
  readonly pieces: RootContent[][];
  /** Whether the body goes on after the last piece. */
  readonly isCut: boolean;
}

/** Cuts a body into pieces that each fit: between blocks if it can, else between lines, words or characters. */
export function splitBody(body: readonly RootContent[], fits: Fits, maxPieces: number): Split {
  return runAtOnce(new Splitter(fits, maxPieces).split(body));
}

/**
 * Splits one reply again and again as it grows. The lengths that it tries do not depend on the length of the body, so
 * cuts stay where they are, and a range that has not changed is not measured twice.
 */
export class Splitter {
  private body: readonly RootContent[] = [];
  /** Whether a range fits, by its end and then its start. */
  private readonly measured = new Map<number, Map<number, boolean>>();

  constructor(
    private readonly fits: Fits,
    private readonly maxPieces: number,
  ) {}

  *split(body: readonly RootContent[]): Pausable<Split> {
    const { text, ends } = layoutOf(body);
    if (text === "") return { pieces: [[...body]], isCut: false };
    const changedAt = firstDifference(this.body, body) ?? Number.POSITIVE_INFINITY;
    for (const to of this.measured.keys()) if (to >= changedAt) this.measured.delete(to);
    this.body = body;
    const pieces: RootContent[][] = [];
    let from = 0;
    while (from < text.length && pieces.length < this.maxPieces) {
      const limit = yield* this.longestFit(from, text.length);
      if (from === 0 && limit === text.length) return { pieces: [[...body]], isCut: false };
      const to = limit === text.length ? limit : bestCut(text, ends, from, limit);
      const wordAt = nextWord(text, from);
      // A body with no words at all, such as a list of empty items, still needs a message for its status.
      if (wordAt < to || (wordAt === text.length && from === 0)) pieces.push(slice(body, from, to));
      from = Math.max(to, wordAt);
    }
    return { pieces, isCut: nextWord(text, from) < text.length };
  }

  /** The end of the longest range that fits, or else of the first character. */
  private *longestFit(from: number, end: number): Pausable<number> {
    let fitting = 1;
    let tooLong: number | undefined;
    while (tooLong === undefined || tooLong - fitting > Math.max(fitting * PRECISION, 1)) {
      const length = tooLong === undefined ? Math.max(2 * fitting, FIRST_TRY) : Math.floor((fitting + tooLong) / 2);
      if (yield* this.measure(from, Math.min(from + length, end))) fitting = length;
      else tooLong = length;
      if (from + fitting >= end) return end;
    }
    return from + fitting;
  }

  private *measure(from: number, to: number): Pausable<boolean> {
    const byStart = this.measured.get(to) ?? new Map<number, boolean>();
    const known = byStart.get(from);
    if (known !== undefined) return known;
    const fits = this.fits(slice(this.body, from, to));
    this.measured.set(to, byStart.set(from, fits));
    yield;
    return fits;
  }
}

/** The offset of the next character that is not white space, or the text's length. */
function nextWord(text: string, from: number): number {
  const found = text.slice(from).search(/\S/);
  return found < 0 ? text.length : from + found;
}

function bestCut(text: string, blockEnds: readonly number[], from: number, limit: number): number {
  const window = text.slice(from, limit);
  const candidates = [
    blockEnds[countUpTo(blockEnds, limit) - 1] ?? 0,
    from + window.lastIndexOf("\n") + 1,
    from + window.lastIndexOf(" ") + 1,
  ];
  // A better place to cut is not worth a message that is mostly empty.
  const good = candidates.find((cut) => cut > from + window.length / 2);
  if (good) return good;
  const wholeCharacters = graphemes.segment(text.slice(from, limit + 2)).containing(window.length)?.index;
  if (wholeCharacters) return from + wholeCharacters;
  const splitsSurrogatePair = /[\ud800-\udbff]$/.test(window);
  if (!splitsSurrogatePair) return limit;
  return window.length > 1 ? limit - 1 : limit + 1;
}
