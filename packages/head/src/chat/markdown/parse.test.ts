import fc from "fast-check";
import type { Nodes } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { cjkFriendlyExtension } from "micromark-extension-cjk-friendly";
import { gfm } from "micromark-extension-gfm";
import { describe, expect, it } from "vitest";
import { ORDINARY_SHAPES, PATHOLOGICAL_SHAPES } from "../../../../../tests/support/markdown-shapes.ts";
import { nodesOf } from "../../../../../tests/support/stage.ts";
import { runAtOnce } from "../../lib/pausable.ts";
import { parseMarkdown, parsingMarkdown, textOf } from "./parse.ts";
import { Tokenizer } from "./tokens.ts";

const nodesIn = (source: string) => nodesOf({ type: "root", children: parseMarkdown(source) });
const countOf = (type: string, source: string) => nodesIn(source).filter((node) => node.type === type).length;
const shownOf = (source: string) => parseMarkdown(source).map(textOf).join("");

/** What the printers read of a node. */
function outline(node: Nodes): unknown {
  const fields = Object.entries(node).filter(
    ([key, value]) => !["position", "spread", "meta", "title", "children"].includes(key) && (value ?? null) !== null,
  );
  return { ...Object.fromEntries(fields), children: "children" in node ? node.children.map(outline) : undefined };
}

describe("parsing", () => {
  const inline = fc
    .array(
      fc.constantFrom(
        ..."word|snake_case|**bold**|*a **b** c*|_it_|~~gone~~|~/a|`co*de`|\\*|&amp;|<b>|[^1]|**注意：**这是".split(
          "|",
        ),
        ..."[label](https://x.test/?a&b)|<https://x.test>|https://x.test/__init__.py|(https://x.test/a_(b)).".split(
          "|",
        ),
        ..."**https://x.test**|www.x.test,|ada@x.test|react@19.3.1|main.py|http://localhost:3000".split("|"),
      ),
      { minLength: 1, maxLength: 5 },
    )
    .map((words) => words.join(" "));
  const templates = [
    "%",
    "%\n%",
    "%  \n%",
    "## %",
    "%\n===",
    "> %\n> > %",
    "> %\n%",
    "---",
    "    %",
    "```ts x\n%\n\n%\n```",
    "- %\n  - %\n- %",
    "7. %\n\n   %\n8. %",
    "- [x] %\n- [ ] %",
    "- %\n  ```\n  %\n  ```",
    "[ref]: target",
    "| % | % |\n|:-:|--:|\n| % |\n| % | a\\|b | % |",
    "> % | %\n> --|:--\n> % | % | %",
  ];
  const block = fc
    .tuple(fc.constantFrom(...templates), fc.array(inline, { minLength: 7, maxLength: 7 }))
    .map(([template, texts]) => template.replaceAll("%", () => texts.pop() ?? ""));

  it("builds the same tree as a reference parser of GitHub's Markdown", () => {
    const extensions = [
      gfm({ singleTilde: false }),
      cjkFriendlyExtension(),
      { disable: { null: ["definition", "gfmFootnoteDefinition", "htmlFlow", "htmlText"] } },
    ];
    fc.assert(
      fc.property(fc.array(block, { maxLength: 4 }), (blocks) => {
        const source = blocks.join("\n\nBetween.\n\n");
        const { children } = fromMarkdown(source, { extensions, mdastExtensions: [gfmFromMarkdown()] });
        expect(parseMarkdown(source).map(outline)).toEqual(children.map(outline));
      }),
    );
  });

  it.each([
    ["![a *plot*](https://x.test/p.png)", "a plot", ["https://x.test/p.png"]],
    ["[run](javascript:go) [file](src/a.ts)", "run (javascript:go) file (src/a.ts)", []],
    ["见https://x.test/a，这是", "见https://x.test/a，这是", ["https://x.test/a"]],
    ["| a |\n|---|\n| `x|y` | z |", "a`xy`z", []],
  ])("shows %j", (source, shown, urls) => {
    expect(shownOf(source)).toBe(shown);
    expect(nodesIn(source).flatMap((node) => ("url" in node ? [node.url] : []))).toEqual(urls);
  });

  it("gives the same tree when another text is parsed during its pauses", () => {
    const source = ORDINARY_SHAPES["numbered list"](500);
    const parsing = parsingMarkdown(source);
    for (let pause = 0; pause < 3; pause++) {
      parsing.next();
      parseMarkdown(PATHOLOGICAL_SHAPES["run of stars"](59_000));
    }
    expect(runAtOnce(parsing)).toEqual(parseMarkdown(source));
  });
});

describe("a large text", () => {
  it("keeps a table of 2,000 rows a table", () => {
    expect(countOf("tableRow", `|a|b|c|d|e|\n|-|-|-|-|-|\n${"| 1 | run | 0.5 | **b** | c |\n".repeat(1990)}`)).toBe(
      1991,
    );
  });

  it.each([
    ["list", "listItem", /^- /gm],
    ["nested lists", "listItem", /- /g],
    ["numbered list", "strong", /Step/g],
    ["emphasis", "delete", /struck/g],
    ["links", "link", /page/g],
    ["inline code", "inlineCode", /a/g],
    ["CJK", "strong", /注意/g],
  ])("formats all of 40 kB of %s", (shape, type, each) => {
    const source = ORDINARY_SHAPES[shape](40_000);
    expect(countOf(type, source)).toBe(source.match(each)?.length);
  });

  it.each(["quotes that end at once", "sparse tables", "lazy quote", "run of stars"])(
    "does a bounded amount of work on %s",
    (shape) => {
      const tokenizer = new Tokenizer();
      let tries = 0;
      const count = () => ++tries < 0;
      tokenizer.parser.block.ruler.after("budget", "count", count, { alt: ["paragraph", "blockquote", "list"] });
      const { tokens } = runAtOnce(tokenizer.tokenize(PATHOLOGICAL_SHAPES[shape](59_000)));
      const made = tokens.reduce((sum, { children }) => sum + 1 + (children?.length ?? 0), 0);
      expect(tries + 3 * made).toBeLessThanOrEqual(170_000);
    },
  );

  it.each([
    ["quotes", (n: number) => `> # w${n}\nv${n}\n`],
    ["rows", (n: number) => (n === 0 ? `${"|w0".repeat(99)}\n${"|-".repeat(99)}\n` : `w${n}\n`)],
    ["items", (n: number) => `- - - - - w${n}\n`],
    ["levels", (n: number) => `${"  ".repeat(n % 40)}- w${n}\n`],
    ["emphasis", (n: number) => `*_*_*_*_*_*_*_*_w${n}\n\n`],
    ["nested emphasis", (n: number) => (n < 1500 ? `*w${n} ` : `w${n}* `)],
  ])("loses no word and repeats none where it stops formatting %s", (_name, piece) => {
    const source = Array.from({ length: 3000 }, (_, index) => piece(index)).join("");
    const words = (text: string) => text.match(/[vw]\d+/g);
    expect(words(shownOf(source))).toEqual(words(source));
  });

  it("keeps the formatting of what comes before a part that is too dense", () => {
    const source = `# Title\n\n**bold**\n\n${PATHOLOGICAL_SHAPES["deep quote"](9000)}`;
    expect([countOf("heading", source), countOf("strong", source)]).toEqual([1, 1]);
  });
});
