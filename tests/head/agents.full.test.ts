import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { installAgent } from "../support/agents.ts";
import { inSession, labels, prepareStage } from "../support/bot.ts";
import { startLark } from "../support/lark-emulator.ts";
import { ROOT } from "../support/places.ts";

describe("the agents in a chat", () => {
  it("redirects a turn by /steer and by Send now", async () => {
    const { ada, model, user } = await inSession("lark", startLark);
    const asking = await ada.ask("MOCK_RUN touch never", "Run this command?");
    const queued = await ada.ask("MOCK_SAY behind", "Queued");
    await ada.ask('/steer "leave it"\nMOCK_SAY instead', /instead\s+✓ Done/);
    await ada.sees(/behind\s+✓ Done/);
    expect([model.timesBegun('"leave it"\n'), ada.now(asking).buttons, ada.now(queued)]).toEqual([1, [], undefined]);

    await ada.ask("MOCK_WORDS 2 never", "word0");
    await ada.ask("/steer unheard", "reads it after its current step");
    await ada.ask("/stop", "Stopped before it ran: “unheard”");

    await ada.ask("MOCK_RUN touch neither", "Run this command?");
    await ada.ask("MOCK_SAY later", "Queued");
    await ada.press(await ada.ask("MOCK_SAY sooner", "number 2 in line"), "Send now");
    const sooner = await ada.sees(/sooner\s+✓ Done/);
    const later = await ada.sees(/later\s+✓ Done/);
    expect([sooner.order < later.order, fs.readdirSync(user.project)]).toEqual([true, []]);
  });

  it("compacts, and adds up what two agents used, of which one names no cost", async () => {
    const { ada, user, model, launch } = await prepareStage("lark", startLark);
    installAgent(user, "codex", model.url);
    await launch();
    await ada.ask("/cost", "Nothing has been used");
    const missing = await ada.ask("/start local ~/project gemini", "local has claude, codex.");
    expect(labels(missing)).toEqual(["Start with Claude Code", "Start with Codex"]);
    await ada.press(missing, "Start with Claude Code");
    await ada.ask("/compact", "nothing to compact yet");
    await ada.ask("MOCK_SAY one", "✓ Done");
    await ada.ask("/clear", "is destroyed");

    await ada.ask("/start local ~/project --codex", "Codex, mode code");
    expect(labels(await ada.ask("/model", "Which model?"))[0]).toBe("✓ The agent's choice");
    for (const word of ["two", "three"]) await ada.ask(`MOCK_SAY ${word}`, "✓ Done");
    await ada.ask("/status", /Context: 0% full, 120 of \d+K tokens/);
    const paragraphs = (await ada.ask("/cost", "This month")).text.split("\n\n");
    const month = `: under $0.01 + unknown
local, claude: under $0.01; 100 tokens in, 20 out
local, codex: cost unknown; 200 tokens in, 40 out`;
    expect(paragraphs.slice(0, 2)).toEqual([
      "Last turn: cost unknown\n100 tokens in, 20 out",
      "This session: cost unknown\n200 tokens in, 40 out",
    ]);
    expect(paragraphs.slice(2)).toEqual([`Today${month}`, `This month${month}`]);
    await ada.ask("/compact", /ℹ️ The conversation has been compacted.\s+✓ Done/);
  });

  it("drives an agent that the config declares (a stand-in), and says what it cannot do", async () => {
    const stranger = { protocol: "acp", command: process.execPath, args: [join(ROOT, "tests/support/acp-agent.mjs")] };
    const { ada, user, launch } = await prepareStage("lark", startLark, { config: { agents: { stranger } } });
    await launch();
    await ada.ask("/start local ~/project --cli strangr", "local has claude, stranger.");
    await ada.ask("/start local ~/project --cli stranger", "stranger, mode code");
    await ada.press(await ada.ask("ask allowed", "touch allowed"), "Allow for this session");
    await ada.sees("prompt 1");
    await ada.ask("wait", "waiting");
    await ada.ask("/steer turn", /cannot take a message while it works.*prompt 3: turn/s);
    await ada.ask("/mode plan", "Mode plan");
    await ada.ask("ask refused", "prompt 4: ask refused, in plan");
    await ada.ask("sneak unasked", /⚠️ .*touch unasked.*prompt 5/s);
    expect(fs.readdirSync(user.project)).toEqual(["allowed", "unasked"]);

    await ada.ask("/mode code", "Mode code");
    await ada.ask("back", "back, in build");
    await ada.ask("/compact", "cannot compact a conversation");
    await ada.ask("/handoff", "does not know how to resume a conversation of stranger in a terminal");
    await ada.ask("/cost", "This session: cost unknown\ntokens unknown");
    // Entering auto replaces the process.
    await ada.ask("/mode auto", "Mode auto");
    await ada.ask("again", /cannot resume an earlier conversation.*prompt 1/s);
  });

  it("has no agent's name in the head's code, but in the names of files that skills are read from", () => {
    const source = join(ROOT, "packages/head/src");
    const naming = fs
      .readdirSync(source, { recursive: true, encoding: "utf8" })
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .filter((file) => /claude|codex|gemini|opencode/i.test(fs.readFileSync(join(source, file), "utf8")));
    expect(naming).toEqual(["sessions/skills.ts"]);
  });
});
