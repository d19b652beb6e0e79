import markdownIt, { type MarkdownIt, type MarkdownItOptions, type StateBlock, type Token } from "markdown-it";
import type { Pausable } from "../../lib/pausable.ts";

// Every Markdown parser has inputs on which its time grows faster than their length. So the work is counted as it is
// done, and what is left when the budget runs out stays plain text. Unlike a time limit, a count gives the same result
// on a busy machine.

/** A step is one try of the parser's rules at one place. Blocks and inline markup have this many each. */
const MAX_STEPS = 160_000;
/** Making a token takes about as long as this many steps. */
const TOKEN_STEPS = 3;
/** Deeper trees would overflow the stack of the code that prints them. */
export const MAX_DEPTH = 24;
/** The rules that look ahead for the line that ends their block. */
const LOOKAHEAD_RULES = ["paragraph", "reference", "blockquote", "list"];
const UNESCAPED_PIPE = /(?<!\\)\|/;

class OverBudget extends Error {}

export interface Tokens {
  /** Their last blocks may lack closing tokens. An `inline` token without children was not parsed. */
  readonly tokens: readonly Token[];
  /** The end of the source, which the tokens do not cover. */
  readonly rest: string;
}

/** markdown-it with a budget. Rules that are added to `parser` draw on the same budget. */
export class Tokenizer {
  readonly parser: MarkdownIt;
  private stepsLeft = 0;
  /** Where the newest block began. */
  private line = 0;

  constructor(options: MarkdownItOptions = {}) {
    // At its own limit of nesting the parser drops text, so that limit must be out of reach.
    const parser = markdownIt({ ...options, maxNesting: MAX_DEPTH + 2 });
    const spend = (steps: number): void => this.spend(steps);
    const countBlockStep = (state: StateBlock, line: number, _end: number, isLookahead: boolean): boolean => {
      if (!isLookahead) this.line = line;
      spend(state.level > MAX_DEPTH - 1 && !isLookahead ? Number.POSITIVE_INFINITY : 1);
      return false;
    };
    parser.block.ruler.before("table", "budget", countBlockStep, { alt: LOOKAHEAD_RULES });
    parser.inline.ruler.before("text", "budget", () => {
      spend(1);
      return false;
    });
    // The search for the end of a link's label advances through `skipToken`, often without trying any rule.
    const skipToken = parser.inline.skipToken.bind(parser.inline);
    parser.inline.skipToken = (state) => {
      spend(1);
      skipToken(state);
    };
    parser.block.State = class extends parser.block.State {
      override push(type: string, tag: string, nesting: Token["nesting"]): Token {
        spend(TOKEN_STEPS);
        if (type === "tr_close") keepCellsAsWritten(this);
        return super.push(type, tag, nesting);
      }
    };
    parser.inline.State = class extends parser.inline.State {
      override push(type: string, tag: string, nesting: Token["nesting"]): Token {
        spend(TOKEN_STEPS);
        return super.push(type, tag, nesting);
      }

      override pushPending(): Token {
        spend(TOKEN_STEPS);
        return super.pushPending();
      }
    };
    this.parser = parser;
  }

  /** Throws when the budget is used up, which ends the parsing. */
  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw new OverBudget();
  }

  *tokenize(written: string): Pausable<Tokens> {
    const { parser } = this;
    const source = written.replace(/\r\n?/g, "\n").replaceAll("\0", "\ufffd");
    const environment = {};
    const tokens: Token[] = [];
    this.line = 0;
    const isWhole = this.run(MAX_STEPS, () => parser.block.parse(source, parser, environment, tokens)) >= 0;
    const rest = isWhole ? "" : this.dropUnfinished(tokens, source);
    // This is a local variable, because the same tokenizer may parse another text during a pause.
    let stepsLeft = MAX_STEPS;
    for (const token of tokens) {
      if (token.type !== "inline") continue;
      yield;
      const children: Token[] = [];
      stepsLeft = this.run(stepsLeft, () => parser.inline.parse(token.content, parser, environment, children));
      if (stepsLeft < 0) break;
      token.children = children;
    }
    return { tokens, rest };
  }

  /** Returns the remaining steps, which are negative if the budget ran out. */
  private run(steps: number, work: () => void): number {
    this.stepsLeft = steps;
    try {
      work();
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
    }
    return this.stepsLeft;
  }

  /** Removes the tokens of the block or row at which the parser stopped, and returns the source from there on. */
  private dropUnfinished(tokens: Token[], source: string): string {
    const line = Math.max(this.line, tokens.findLast(({ map }) => map)?.map?.[0] ?? 0);
    const first = tokens.findIndex(({ map }) => map && map[0] >= line);
    if (first >= 0) tokens.length = first;
    return source.split("\n").slice(line).join("\n");
  }
}

/** The parser gives each row the header's number of cells. That loses text, as after a `|` in a cell's code. */
function keepCellsAsWritten(state: StateBlock): void {
  const { tokens } = state;
  const rowAt = tokens.findLastIndex(({ type }) => type === "tr_open");
  const line = tokens[rowAt]?.map?.[0] ?? 0;
  const start = (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
  const cells = state.src.slice(start, state.eMarks[line]).trim().split(UNESCAPED_PIPE);
  if (cells[0] === "") cells.shift();
  if (cells.at(-1) === "") cells.pop();
  // A cell is three tokens: its start, its content and its end.
  tokens.length = Math.min(tokens.length, rowAt + 1 + 3 * cells.length);
  for (const cell of cells.slice((tokens.length - rowAt - 1) / 3)) {
    state.push("td_open", "td", 1);
    state.push("inline", "", 0).content = cell.trim().replaceAll("\\|", "|");
    state.push("td_close", "td", -1);
  }
}
