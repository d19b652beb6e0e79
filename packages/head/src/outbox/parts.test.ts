import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { breachInMessage } from "../../../../tests/support/discord-rules.ts";
import { breachInCard, readCard } from "../../../../tests/support/lark-rules.ts";
import { refusalOf, render } from "../../../../tests/support/slack-rules.ts";
import { nodesOf, parseAsMarkdown, renderMarkdown } from "../../../../tests/support/stage.ts";
import { checkedText } from "../../../../tests/support/telegram-rules.ts";
import type { Outgoing } from "../chat/adapter.ts";
import { parseMarkdown, textOf } from "../chat/markdown/parse.ts";
import { splitBody } from "../chat/markdown/split.ts";
import { createRedactor, Secret } from "../lib/secrets.ts";
import { fits as fitsDiscord, toContent } from "../platforms/discord/format.ts";
import { fitsCard, toCard } from "../platforms/lark/card.ts";
import { asBlocks, asPlainText, fits as fitsSlack } from "../platforms/slack/blocks.ts";
import { fits, toHtml, toPlainText } from "../platforms/telegram/html.ts";
import { toParts } from "./parts.ts";

const PIECES = [
  "word ",
  "two words ",
  "\n",
  "\n\n",
  "**",
  "*",
  "_",
  "~~",
  "`",
  "\n```ts\n",
  "\n```\n",
  "\n# ",
  "\n> ",
  "\n- ",
  "\n   - ",
  "\n7. ",
  "\n- [x] ",
  "\n---\n",
  "\n| a | b |\n|---|---|\n",
  "| c | d |\n",
  "[label](https://x.test/?a&b)",
  "[x](javascript:y)",
  "![alt](http://x.test)",
  "<b>",
  "<at id=all></at>",
  "<@42>",
  "|",
  "``",
  ":smile:",
  "</i>",
  "&amp;",
  "&",
  '"',
  "@everyone ",
  "👩‍👩‍👧",
  "é",
  "漢字",
  "\\",
  "[^1]",
  "\n[ref]: target\n",
  "www.x.test ",
];
const markdown = fc.array(fc.constantFrom(...PIECES), { maxLength: 150, size: "max" }).map((pieces) => pieces.join(""));
const letters = (text: string) => text.replace(/\s/g, "");
const messagesFor = (source: string, secrets: Secret[] = [], uploadBytes = 50e6): Outgoing[] =>
  toParts(
    "chat",
    "key",
    { body: parseMarkdown(source), status: "status", source },
    { fits, limits: { uploadBytes } },
    createRedactor(secrets),
  ).map(({ content }) => JSON.parse(content));

describe("splitting a reply", () => {
  it("cuts the file of a very long one to the size that the platform takes, between characters", () => {
    const source = "aé语😀 ".repeat(12_000);
    for (let uploadBytes = 50_000; uploadBytes < 50_011; uploadBytes++) {
      const files = messagesFor(source, [], uploadBytes).flatMap(({ file }) => file ?? []);
      const sent = files.map(({ text }) => Buffer.from(text));
      expect(files.map(({ name }) => name)).toEqual([1, 2, 3].map((nth) => `reply-${nth}-of-3.md`));
      expect([sent.join("") === source, sent.every(({ length }) => length <= uploadBytes)]).toEqual([true, true]);
    }
  });

  it("keeps every character in order, within any limit", () => {
    fc.assert(
      fc.property(markdown, fc.integer({ min: 10, max: 200 }), (source, limit) => {
        const body = parseMarkdown(source);
        const length = (piece: typeof body) => piece.map(textOf).join("").length;
        const { pieces, isCut } = splitBody(body, (piece) => length(piece) <= limit, Number.POSITIVE_INFINITY);
        expect(isCut).toBe(false);
        expect(letters(pieces.flat().map(textOf).join(""))).toBe(letters(body.map(textOf).join("")));
        for (const piece of pieces) {
          expect(length(piece)).toBeLessThanOrEqual(limit);
          expect(piece.map(textOf).join("")).not.toMatch(/\p{Surrogate}/u);
        }
      }),
    );
  });

  it("prints any Markdown, cut anywhere in its stream, as messages that Telegram takes", () => {
    fc.assert(
      fc.property(markdown, fc.integer({ min: 1, max: 12 }), fc.nat(300), (source, times, unwritten) => {
        const whole = source.repeat(times);
        for (const message of messagesFor(whole.slice(0, Math.max(whole.length - unwritten, 0))).filter(
          ({ file }) => !file,
        )) {
          const html = toHtml(message);
          expect(checkedText({ text: html, parse_mode: "HTML" })).toBe(
            checkedText({ text: toPlainText(message).replaceAll("\u2060", "") }),
          );
          expect(html.replace(/<(pre|code)>.*?<\/\1>|<a .*?<\/a>/gs, " ")).not.toMatch(/(^|\s)@everyone/);
        }
      }),
    );
  });

  it("cuts between blocks, reopens a fence, and goes on with a list's numbers", () => {
    const paragraphs = messagesFor(`${"a ".repeat(1500)}\n\n${"b ".repeat(1500)}`).map(toPlainText);
    expect(paragraphs.map((text) => letters(text).replace(/(.)\1+/g, "$1"))).toEqual(["a", "bstatus"]);
    const code = messagesFor(`\`\`\`py\n${"print(1)\n".repeat(600)}\`\`\``).map(toHtml);
    expect(code).toEqual(
      Array(2).fill(expect.stringMatching(/^<pre><code class="language-py">(print\(1\)\n?)+<\/code><\/pre>/)),
    );
    const list = messagesFor("1. some item here\n".repeat(300)).map(toPlainText);
    expect(list).toHaveLength(2);
    expect(list.join("\n").match(/^\d+/gm)?.map(Number)).toEqual(Array.from({ length: 300 }, (_, index) => index + 1));
  });

  it("stays under the number of entities that Telegram keeps", () => {
    for (const message of messagesFor("`x` ".repeat(400))) {
      expect(toHtml(message).match(/<code>/g)?.length).toBeLessThan(100);
    }
  });

  it.each(["~/a and ~/b", "Vec<T> and <br> and <!-- note -->", "[ref]: https", "a[^1]", `${">".repeat(3000)} deep`])(
    "shows %.30s as written",
    (source) => {
      expect(toPlainText(messagesFor(source)[0])).toBe(`${source}\n\nstatus`);
    },
  );

  it("masks a secret in the text, a link and the file", () => {
    const source = `p@ss/word [l](https://x.test/${encodeURIComponent("p@ss/word")}) ${"long ".repeat(9000)}`;
    const messages = messagesFor(source, [new Secret("p@ss/word")]);
    expect(messages.at(-1)?.file?.text).toMatch(/^\[secret\] /);
    expect(JSON.stringify(messages)).not.toMatch(/ss(\/|%2F)word/);
  });
});

/** Each gives the text that people see of a message, and throws for one that the platform would refuse or act on. */
const READERS = {
  Telegram: { fits, read: (message: Outgoing) => checkedText({ text: toHtml(message), parse_mode: "HTML" }) },
  Discord: {
    fits: fitsDiscord,
    read(message: Outgoing) {
      const content = toContent(message);
      expect(breachInMessage({ content }, false)).toBeUndefined();
      const nodes = nodesOf(parseAsMarkdown(content));
      expect(nodes.filter(({ type }) => /html|image|table|heading/.test(type))).toEqual([]);
      // A fence that was left open would have swallowed the status.
      if (message.status) expect(nodes.at(-1)).toMatchObject({ type: "text", value: "-# status" });
      return renderMarkdown(content);
    },
  },
  Slack: {
    fits: fitsSlack,
    read(message: Outgoing) {
      for (const form of [asBlocks(message), asPlainText(message)]) {
        expect([refusalOf("chat.update", form), render(form).pings]).toEqual([undefined, []]);
      }
      return render(asBlocks(message)).text;
    },
  },
  Lark: {
    fits: fitsCard,
    read(message: Outgoing) {
      const card = toCard(message, "chat");
      expect([breachInCard(card), readCard(card).pings]).toEqual([undefined, []]);
      return readCard(card).text;
    },
  },
};

it.each(Object.entries(READERS))(
  "prints any Markdown, cut anywhere, as valid %s messages with no text lost",
  (name, { fits, read }) => {
    const times = fc.integer({ min: 1, max: name === "Lark" ? 30 : 8 });
    fc.assert(
      fc.property(markdown, times, fc.nat(300), (source, repeats, unwritten) => {
        const whole = source.repeat(repeats);
        const body = parseMarkdown(whole.slice(0, Math.max(whole.length - unwritten, 0)));
        const messages: Outgoing[] = toParts(
          "chat",
          "key",
          { body, status: "status" },
          { fits, limits: { uploadBytes: 50e6 } },
          String,
        ).map(({ content }) => JSON.parse(content));
        fc.pre(messages.every(({ file }) => !file));
        // Bullets, numbers and rules are added, so the text must be there in order, and need not be all that is.
        const shown = [...messages.map(read).join("")];
        let at = 0;
        for (const character of letters(body.map(textOf).join(""))) {
          at = shown.indexOf(character, at) + 1;
          if (at === 0) throw new Error(`${character} is lost`);
        }
      }),
    );
  },
);

it.each(Object.entries(READERS))(
  "shows emphasis in Chinese and Japanese on %s, and not its marks",
  (_name, { read }) => {
    for (const source of ["**注意：**这是重点", "所谓**“过拟合”**是指", "*これは重要です。*次に"]) {
      expect(letters(read({ body: parseMarkdown(source), buttons: [] }))).toBe(source.replaceAll("*", ""));
    }
  },
);
