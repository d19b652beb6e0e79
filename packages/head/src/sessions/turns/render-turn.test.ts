import type { TurnEvent } from "@farhand/protocol";
import { describe, expect, it } from "vitest";
import { PLAIN, printMessage } from "../../chat/markdown/print.ts";
import type { ToolDisplay } from "../../db/tables.ts";
import { runAtOnce } from "../../lib/pausable.ts";
import { toContent } from "../../platforms/discord/format.ts";
import { toText } from "../../platforms/lark/card.ts";
import { toHtml } from "../../platforms/telegram/html.ts";
import { renderTurn } from "./render-turn.ts";
import { foldEvents } from "./view.ts";

const use = (tool: string, summary: string): TurnEvent => ({
  type: "tool_use",
  toolUseId: summary,
  tool,
  summary,
  input: {},
});
const WORK: TurnEvent[] = [
  { type: "turn_start", mode: "code" },
  { type: "system", subtype: "init", session_id: "s", model: "opus" },
  { type: "text", blockId: "b", content: "Looking." },
  use("Read", "a.py"),
  use("Read", "b.py"),
  { type: "tool_result", toolUseId: "b.py", content: "", isError: true },
  use("Bash", "make"),
];
const usage = { inputTokens: 1, outputTokens: 1, cacheReadTokens: 0, cacheWriteTokens: 0, costUsd: 0.256 };
const END: TurnEvent[] = [
  { type: "text", blockId: "c", content: "Fixed." },
  { type: "usage", ...usage },
  { type: "result" },
];

/** `WORK` happens at once, and `later` after `seconds`, which is also when it is rendered. */
function render(later: TurnEvent[], seconds: number, style: ToolDisplay = "buffer", is_first = 0) {
  const at = (time: number) => (event: TurnEvent) => ({ ...event, at: time, receivedAt: time });
  const view = foldEvents([...WORK.map(at(0)), ...later.map(at(seconds * 1000))]);
  const turn = { id: 1, prompt: "", created_at: 0, author: "p:7", author_name: "Ada", is_first };
  const session = { name: "calm-otter", machine: "m", stop_through: null };
  const context = {
    turn,
    session,
    display: { style, batchSize: 2 },
    notifies: true,
    problem: undefined,
    parked: false,
    isHeldUp: false,
  };
  const replies = [...runAtOnce(renderTurn(view, { ...context, now: seconds * 1000 })).values()];
  return replies.map(
    (reply) =>
      printMessage(reply, PLAIN, String).replaceAll("\n\n", " / ") + (reply.notify ? ` @${reply.notify.id}` : ""),
  );
}

describe("rendering a turn", () => {
  it.each([
    ["buffer", "Looking. / ⏳ Bash: make · 3 tools · 2 min", "Looking. / Fixed."],
    [
      "append",
      "Looking. / 🔧 Read a.py\n❌ Read b.py\n🔧 Bash make / ⏳ Bash: make · 3 tools · 2 min",
      "Looking. / 🔧 Read a.py\n❌ Read b.py\n🔧 Bash make / Fixed.",
    ],
    [
      "batch",
      "Looking. / 🔧 2 calls: Read ×2; 1 failed / ⏳ Bash: make · 3 tools · 2 min",
      "Looking. / 🔧 2 calls: Read ×2; 1 failed / 🔧 1 call: Bash ×1 / Fixed.",
    ],
    ["timer", "⏳ Working · 2 min", "Looking. / Fixed."],
  ] as const)("as %s, shows the time during a long silence, and a footer at the end", (style, silent, finished) => {
    expect(render([], 130, style)).toEqual([silent]);
    expect(render(END, 20, style)).toEqual([`${finished} / ✓ Done · 20 s · 3 tools · $0.26`]);
  });

  it("names the model and the mode in a session's first turn", () => {
    expect(render(END, 1, "buffer", 1)[0]).toMatch(/ · model opus, mode code$/);
  });

  it("notifies whoever asked, by a new message, when a turn of over 30 s ends, fails or asks", () => {
    const request: TurnEvent = { type: "request", requestId: "r", request: { kind: "plan", plan: "Do it." } };
    const error: TurnEvent = { type: "error", reason: "agent_failed", message: "It failed." };
    const notified = (seconds: number) =>
      [END, [error], [request], [{ type: "interrupted" } as const]].map((later) =>
        render(later, seconds).filter((text) => text.endsWith("@p:7")),
      );
    expect(notified(30)).toEqual([[], [], [], []]);
    expect(notified(31)).toEqual([
      ["calm-otter has finished. @p:7"],
      ["⚠️ It failed. @p:7"],
      [expect.stringContaining("Do it.")],
      [],
    ]);
  });

  it("has each platform mention that one person", () => {
    const message = { body: [], status: "done", buttons: [], notify: { id: "7", name: "<Ada>" } };
    expect([toHtml(message), toContent(message), toText(message)]).toEqual([
      '<i>done</i>\n<a href="tg://user?id=7">&lt;Ada&gt;</a>',
      "-# done\n<@7>",
      'done <at user_id="7"></at>',
    ]);
  });
});

it("names the machine in a turn's error", () => {
  const error = { type: "error", reason: "x", message: "This machine restarted.", next: "Log in on this machine." };
  expect(render([error], 1).at(-1)).toBe("⚠️ m restarted. / Log in on m.");
});
