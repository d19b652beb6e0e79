import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { daemonsIn, stopDaemon } from "../support/account.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { ADA, BEN, chatOf, labelsOf, startLocalBot } from "../support/telegram-chat.ts";
import type { Message } from "../support/telegram-emulator.ts";
import { eventually, startHead } from "../support/world.ts";

const nameIn = ({ text }: Message) => /^Started (\S+)/.exec(text)?.[1] ?? "";

describe("sessions in a chat", () => {
  it("starts by buttons, or from a line as a phone types it", async () => {
    const peers = { local: { transport: "local", default_paths: ["~/project"], project_path: "~/work" } };
    const { ada, user } = await startLocalBot({ peers });
    ada.press(await ada.ask("hello", "There is no session"), "Start a session");
    ada.press(await ada.sees("On which machine?"), "local");
    const folders = await ada.sees("In which folder? Or type /start local PATH");
    for (let taps = 0; taps < 2; taps++) ada.press(folders, "~/project");
    await ada.ask("/status", "is idle");
    expect(ada.matching(/^Started/).map(({ text }) => text)).toEqual([
      expect.stringContaining(`local:${user.project}`),
    ]);

    const odd = "ada's <b>$(touch x) `notes`";
    fs.mkdirSync(join(user.home, "work", odd), { recursive: true });
    const started = await ada.ask(`/Start Local “${odd}” —mode Plan claude`, "is kept");
    expect(started.text).toContain(`local:${user.home}/work/${odd}\nClaude Code, mode plan`);
    await ada.ask("/start locl ~", "Did you mean local?");
    await ada.ask("/start local ~ --mod ask", "Did you mean --mode?");
  });

  it("holds a prompt typed during /start for the new session, and returns it if that fails", async () => {
    const { ada, model } = await startLocalBot();
    ada.write("/start local ~/project");
    await ada.ask("MOCK_SAY in time", /^in time\n\n✓/);
    ada.write("/start local ~/nowhere");
    ada.write("MOCK_SAY meant for nowhere");
    expect((await ada.sees("There is no folder")).text).toContain("Not sent: “MOCK_SAY meant for nowhere”");
    await ada.ask("MOCK_HISTORY", "prompts=2");
    expect(model.timesBegun("nowhere")).toBe(0);
  });

  it("goes on working after /exit, and shows what was missed once on /resume", async () => {
    const { ada, model } = await startLocalBot();
    const name = nameIn(await ada.ask("/start local ~/project", "Started"));
    await ada.ask("MOCK_WORDS 20 away", "word9");
    await ada.ask("/exit", "It keeps working");
    await ada.sees("Continuing in the background");
    model.openGate("away");
    ada.press(await ada.sees(`${name} has finished`), `Resume ${name}`);
    const resumed = await ada.sees("1 turn to catch up on");
    await ada.sees(`${numberedWords(20)}\n\n✓`, resumed.message_id);
    expect(ada.matching("word0")).toHaveLength(1);
    expect(ada.matching("has finished")).toEqual([]);
  });

  it("keeps the old conversation through /new, and gives each topic a session of its own", async () => {
    const { ada, telegram } = await startLocalBot();
    const first = nameIn(await ada.ask("/start local ~/project --mode ask", "Started"));
    await ada.ask("MOCK_SAY one", "✓");
    expect((await ada.ask("/new", "Started")).text).toContain("mode ask");
    await ada.ask("MOCK_HISTORY", "prompts=1");
    expect(labelsOf(await ada.ask("/list sessions", "this chat"))).toEqual([`Resume ${first}`]);

    const topic = chatOf(telegram, ADA, -7, 1);
    const otherTopic = chatOf(telegram, ADA, -7, 2);
    await topic.ask(`/resume ${first.toUpperCase().replace("-", " ")}`, "Resumed");
    await topic.ask("MOCK_HISTORY", "prompts=2");
    await otherTopic.ask("/status", "There is no session");
  });

  it("changes the mode by button, and shows what is allowed in /status", async () => {
    const { ada } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    ada.press(await ada.ask("MOCK_RUN echo hi", "Run this command?"), "Allow for this session");
    await ada.sees("Tool said: hi");
    await ada.ask("MOCK_RUN echo hi", "Tool said: hi");
    ada.press(await ada.ask("/mode", "Which mode?"), "plan: only reads and plans");
    await ada.sees("Mode plan");
    expect((await ada.ask("/status", "is idle")).text).toMatch(
      /Mode: plan.*\nContext: 0% full, 120 of .*\nAllowed for this session: run echo hi/,
    );
    await ada.ask("/mode BYPASS", "Mode auto (bypass)");
    await ada.ask("/mode fast", "Use auto, code, plan or ask");
  });

  it("offers a fresh session when the machine has lost the old one", async () => {
    const { ada, user } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("MOCK_WORDS 10 never", "word4");
    const hosts = join(user.farhandHome, "hosts");
    const wiped = join(user.home, "wiped");
    fs.mkdirSync(wiped);
    // Held still, or it might notice that its folder is gone, and end the turn in good order.
    process.kill(daemonsIn(user.farhandHome)[0].pid, "SIGSTOP");
    fs.renameSync(hosts, join(wiped, "hosts"));
    const sessions = join(daemonsIn(wiped)[0].folder, "sessions");
    const { agent } = JSON.parse(fs.readFileSync(join(sessions, fs.readdirSync(sessions)[0], "session.json"), "utf8"));
    await stopDaemon(wiped, "SIGKILL");
    process.kill(agent.process.pid, "SIGKILL");
    await ada.sees("no record of how this turn ended");
    await ada.sees("the machine's event log was deleted");
    const lost = await ada.ask("MOCK_SAY anyone there", "does not have that session");
    ada.press(lost, "Start a fresh session");
    await ada.sees("Started", lost.message_id);
    await ada.ask("MOCK_SAY back", /^back\n\n✓/);
  });

  it("reports a turn cut by the daemon's death, and runs the next", async () => {
    const { ada, user } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    await ada.ask("MOCK_WORDS 10 never", "word4");
    await stopDaemon(user.farhandHome, "SIGKILL");
    await ada.sees("The turn was cut short");
    await ada.ask("MOCK_SAY next", /^next\n\n✓/);
  });
});

describe("requests in a chat", () => {
  it("counts one of two presses, after the head has been killed and restarted", async () => {
    const { ada, telegram, head, user } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    const approval = await ada.ask("MOCK_RUN echo ran >> log", "Run this command?");
    await ada.ask("MOCK_SAY yes", "still waiting for you to press a button");
    await head.kill("SIGKILL");
    ada.press(approval, "Allow");
    chatOf(telegram, BEN, ADA.id).press(approval, "Allow");
    await startHead(user);
    await ada.sees("already been answered");
    await ada.sees("Tool said");
    expect(ada.matching("Run this command?")).toEqual([approval]);
    expect(fs.readFileSync(join(user.project, "log"), "utf8")).toBe("ran\n");
  });

  it("answers a question by button or in words, and takes words that come too late as a message", async () => {
    const { ada } = await startLocalBot();
    await ada.ask("/start local ~/project --mode plan", "Started");
    ada.press(await ada.ask("MOCK_ASK", "Which colour?"), "Blue");
    await ada.sees(/Tool said.*Blue/);
    ada.press(await ada.ask("MOCK_ASK", "Which colour?"), "Type an answer");
    await ada.sees("Send your answer");
    await ada.ask("/status", "waiting for an answer");
    await ada.ask("Teal, please", /Tool said.*Teal, please/);

    const withdrawn = await ada.ask("MOCK_ASK", "Which colour?");
    ada.press(withdrawn, "Type an answer");
    await ada.sees("Send your answer", withdrawn.message_id);
    await ada.ask("/stop", "Stopped.");
    await ada.ask("MOCK_SAY a message after all", /^a message after all/);
  });

  it("stops a turn by its button, and lets that button stop no later turn", async () => {
    const { ada, model } = await startLocalBot();
    await ada.ask("/start local ~/project", "Started");
    const first = await ada.ask("MOCK_WORDS 10 never", "word4");
    const asItWas = structuredClone(first);
    ada.press(first, "Stop");
    await ada.sees(/^Stopped\.$/);
    await ada.ask("MOCK_WORDS 20 later", "word9");
    ada.press(asItWas, "Stop");
    await ada.sees("That turn has already ended.");
    model.openGate("later");
    await ada.sees(`${numberedWords(20)}\n\n✓`);
    await ada.ask("/stop", "Nothing is running.");
    await eventually(() => expect(ada.fromBot().flatMap(labelsOf)).toEqual([]));
  });
});
