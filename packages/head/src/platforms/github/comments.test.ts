import fc from "fast-check";
import { expect, it } from "vitest";
import { pingsIn } from "../../../../../tests/support/github-emulator.ts";
import { nodesOf, parseAsMarkdown, renderMarkdown } from "../../../../../tests/support/stage.ts";
import { parseMarkdown } from "../../chat/markdown/parse.ts";
import { makePublic } from "../../chat/public.ts";
import { paragraph, say } from "../../chat/reply.ts";
import { publicRequest } from "../../sessions/turns/render-public.ts";
import { renderRequest } from "../../sessions/turns/render-request.ts";
import { readComment } from "./comments.ts";
import { toComment } from "./format.ts";

const read = (body: string) => readComment({ id: 1, body, user: null, created_at: "", updated_at: "" }, "bot");
const PIECES = [
  "@ada",
  "&#64;ben",
  "<img src=x>",
  "![a](https://x.example/a)",
  "`",
  "```",
  "\\",
  "*",
  "_",
  "- ",
  "1. ",
  "# ",
  "> ",
  "=",
  "|",
  "[",
  "!",
  "\n",
  "\n\n",
  "word",
  " ",
];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 15 }).map((pieces) => pieces.join(""));

it.each([
  ["@bot fix it\r\nnow", { text: "fix it\nnow", literal: true }],
  ["Could @Bot fix it?", { text: "Could fix it?" }],
  ["`@bot` is you, @bot go", { text: "`@bot` is you, go" }],
  ["@bot", { text: "Please look into this." }],
  ["> @bot #a1234 Allow\n\n@bot: /stop", { text: "/stop" }],
  ["@bot #A1234: keep it short", { buttonId: "a1234", text: "keep it short" }],
  ["@bot #12345 is related", { kind: "text" }],
  ["Do not write @bot #a1234", { kind: "text" }],
])("reads %j", (body, expected) => expect(read(body)).toMatchObject(expected));

it.each([
  "@bot-two hi",
  "a@bot hi",
  "@bot/team hi",
  "> quoted\n@bot hi",
  "```\n@bot hi\n```",
  "<!-- @bot hi -->",
  'See <a title="@bot hi">this</a>',
  "<div>\n@bot hi",
  '[name]: address "@bot hi"',
  '[label](address "@bot hi")',
  "\ue0000\ue000 `so @bot hi`",
  "<!-- farhand k -->\n@bot hi",
])("finds no mention in %j", (body) => expect(read(body)).toBeUndefined());

it("prints any Markdown with no mention, image or HTML, and any plain text as it is", () => {
  fc.assert(
    fc.property(texts, (text) => {
      const printed = toComment({ body: parseMarkdown(text), buttons: [] }, "bot", "k");
      const active = nodesOf(parseAsMarkdown(printed)).filter(({ type }) => type === "image" || type === "html");
      expect([pingsIn(printed), active.length]).toEqual([[], 1]);
      const plain = renderMarkdown(
        toComment({ body: [paragraph(`a${text}`.replace(/ {2,}/g, " "))], buttons: [] }, "bot", "k"),
      );
      expect(plain.replace(/\s/g, "")).toBe(`a${text}`.replace(/\s/g, ""));
    }),
  );
});

it("hides the machine's name, host and paths, and nothing else", () => {
  const place = { machine: "local", host: "node-3.lab", path: "/home/ada/p.worktrees/calm-otter/src" };
  const words =
    "/home/ada/p.worktrees/calm-otter/a /home/ada/p/b /home/ada/.ssh /gpfs/home/adam node-3.lab node-3 local";
  expect(makePublic(say(words), place).body).toEqual(
    say("[worktree]/a [checkout]/b ~/.ssh [a home] [machine] [machine] local").body,
  );
});

it.each(["*a_ ".repeat(8000).trim(), `${"- ".repeat(5000)}x`, "[".repeat(20_000), `${">".repeat(9000)}x`])(
  "does not parse input that would block the event loop: %#",
  (slow) => {
    expect(parseMarkdown(slow)).toEqual([paragraph(slow)]);
    expect([read(`@bot look\n\n${slow}`)?.kind, read(`> @bot no\n\n${slow}`)]).toEqual(["text", undefined]);
  },
);

it("finds a mention after a long table, or at the start of a paragraph that is too dense to parse", () => {
  const bodies = [`|a|b|\n|-|-|\n${"|*c*|`d`|\n".repeat(2000)}\n@bot look`, `@bot look\n${"a <? ".repeat(12_000)}`];
  expect(bodies.map((body) => read(body)?.kind)).toEqual(["text", "text"]);
});

it("still parses a long list and a long code block", () => {
  const text = `${"- **a** `b`\n".repeat(1500)}\n\`\`\`\n${"a[*i] = _b;\n".repeat(2000)}\`\`\``;
  expect(parseMarkdown(text).map(({ type }) => type)).toEqual(["list", "code"]);
});

it("shows a public approval request without its diff or a session-wide grant", () => {
  const request = {
    kind: "approval",
    action: "edit",
    tool: "Edit",
    subject: "/etc/x",
    diff: "-PRIVATE",
    grant: "",
  } as const;
  const reply = publicRequest(
    renderRequest({ kind: "request", requestId: "r", request, receivedAt: 0, ticked: [] }, 1),
  );
  expect(JSON.stringify(reply)).not.toMatch(/PRIVATE|allow_session/);
  expect(reply.actions?.flat().map(({ label }) => label)).toEqual(["Allow", "Deny"]);
});
