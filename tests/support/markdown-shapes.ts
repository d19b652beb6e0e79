import fc from "fast-check";

/** Repeats numbered pieces until the text has `size` characters. */
function fill(size: number, piece: (index: number) => string): string {
  let text = "";
  for (let index = 0; text.length < size; index++) text += piece(index);
  return text;
}

const repeated = (piece: string) => (size: number) => fill(size, () => piece);

/** Half of the text opens something, and the other half closes it. */
const nested = (open: string, close: string) => (size: number) => {
  const depth = Math.floor(size / (open.length + close.length));
  return `${open.repeat(depth)}a${close.repeat(depth)}`;
};

type Shapes = Record<string, (size: number) => string>;

/** What agents write. Each makes a text of about `size` characters. */
export const ORDINARY_SHAPES: Shapes = {
  table: (size) => `| n | name | loss |\n|---|---|--:|\n${fill(size, (n) => `| ${n} | run | 0.5 |\n`)}`,
  "wide table": (size) => {
    const row = (cell: string) => `|${`${cell}|`.repeat(40)}\n`;
    return row("h") + row("-") + fill(size, (n) => row(`**${n}**`));
  },
  list: (size) => fill(size, (n) => `- item ${n}\n`),
  "numbered list": (size) => fill(size, (n) => `${n + 1}. **Step** \`run ${n}\`\n`),
  "task list": (size) => fill(size, (n) => `- [x] task ${n}\n`),
  "nested lists": (size) => fill(size, (n) => `${"  ".repeat(n % 6)}- level ${n}\n`),
  "nested quotes": (size) => fill(size, (n) => `${"> ".repeat(1 + (n % 6))}line ${n}\n`),
  headings: (size) => fill(size, (n) => `## Part ${n}\n\nText.\n\n`),
  "short paragraphs": repeated("a\n\n"),
  emphasis: repeated("**bold** and *italic* and ~~struck~~ "),
  links: (size) => fill(size, (n) => `[page ${n}](https://x.test/${n}) `),
  autolinks: (size) => fill(size, (n) => `https://x.test/${n} www.x.test ada${n}@x.test `),
  "inline code": repeated("`a` "),
  "code blocks": repeated("```ts\nconst a = 1;\n```\n"),
  "one code block": (size) => `\`\`\`\n${fill(size, (n) => `a[*i] = _b${n};\n`)}\`\`\``,
  "one paragraph": repeated("word "),
  CJK: repeated("**注意：**这是重点，所谓“过拟合”。"),
  emoji: repeated("👩‍👩‍👧"),
  log: (size) => fill(size, (n) => `[12:00:${n}] [INFO] <worker_${n}> loss=0.5 *** ~/a_b/c.py:12\n`),
  JSON: (size) => fill(size, (n) => `{"a_${n}":[[1,2],[3,4]]},`),
};

/** What is known to slow down parsers of CommonMark, or regular expressions. */
export const PATHOLOGICAL_SHAPES: Shapes = {
  "one word": repeated("a"),
  "unmatched emphasis": repeated("*a_ "),
  "emphasis openers": repeated("_a "),
  "emphasis closers": repeated("a_ "),
  "multiples of three": (size) => `a**b${repeated("c* ")(size)}`,
  "nested emphasis": nested("*a **a ", " a** a*"),
  "run of stars": nested("*", "*"),
  tildes: repeated("~~a ~"),
  "open brackets": repeated("["),
  "closing brackets": repeated("a]"),
  "nested brackets": nested("[", "]"),
  "open images": repeated("!["),
  "nested images": nested("![", "](b)"),
  "open links": repeated("[a](b"),
  "open links in angles": repeated("[a](<b"),
  "open titles": repeated('[a](b "'),
  "open titles in parentheses": repeated("[ (]("),
  "brackets and emphasis": repeated("[ a_"),
  backticks: (size) => fill(size, (n) => `e${"`".repeat(n + 1)}`),
  "angle brackets": repeated("<a"),
  entities: repeated("&#x&amp"),
  backslashes: repeated("\\*"),
  "deep quote": (size) => `${repeated(">")(size)}a`,
  "deep list": (size) => `${repeated("- ")(size)}a`,
  "stepped list": (size) => fill(size, (n) => `${"  ".repeat(n)}* a\n`),
  "lazy quote": (size) => `${"> ".repeat(10)}a\n${repeated("b\n")(size)}`,
  "quotes that end at once": repeated("> # a\nb\n"),
  "empty items": repeated("-\n"),
  rules: repeated("***\n"),
  "sparse table": (size) => `${"|a".repeat(size / 8)}\n${"|-".repeat(size / 8)}\n${"b\n".repeat(size / 4)}`,
  "sparse tables": repeated(`${"|a".repeat(200)}\n${"|-".repeat(200)}\n${"b\n".repeat(300)}\n`),
  "empty cells": (size) => `|a|b|\n|-|-|\n${repeated("|||\n")(size)}`,
  spaces: (size) => `a${repeated(" ")(size)}b`,
  "spaces in code": (size) => `\`a${repeated(" ")(size)}b\``,
  "blank lines": (size) => `a${repeated("\n")(size)}b`,
  "blank lines as entities": (size) => `a${repeated("&#10;")(size)}b`,
  "blank lines in code": (size) => `\`\`\`\na${repeated("\n")(size)}b\n\`\`\``,
  digits: repeated("1"),
  colons: repeated(":a"),
  "at signs": repeated("a@"),
  dots: repeated("www.a."),
  schemes: repeated("http://"),
  "address with parentheses": (size) => `https://x.test/${repeated(")")(size)}`,
  "address with stars": (size) => `https://x.test/${repeated("*")(size)}a`,
  "combining marks": (size) => `a${repeated("\u0301")(size)}`,
  "control characters": repeated("\u001b"),
};

const FRAGMENTS = [
  "word ",
  ..."a 1 * ** _ ~~ ` `` [ ] ![ ]( ( ) < > | \\ & : @ . \" ' # = - www. http:// 漢 。 😀".split(" "),
  ..." ,  ,\t,\n,\n,\n\n,> ,- ,1. ,# ,```,|-|,    ".split(","),
];

/** Patterns of a few fragments each, the same for the same seed. Repeating one is what finds a slow path. */
export function randomShapes(count: number, seed: number): Shapes {
  const pattern = fc.array(fc.constantFrom(...FRAGMENTS), { minLength: 1, maxLength: 6 }).map((all) => all.join(""));
  const patterns = fc.sample(pattern, { numRuns: count, seed });
  return Object.fromEntries(patterns.map((piece) => [JSON.stringify(piece), (size) => `a\n${repeated(piece)(size)}`]));
}
