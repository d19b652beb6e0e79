import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { startMachine } from "../support/sshd.ts";
import { labelsOf, prepareBot } from "../support/telegram-chat.ts";
import { eventually, scriptedModel, startHead } from "../support/world.ts";

async function botWithMachine() {
  const model = await scriptedModel();
  const machine = await startMachine({ env: model.env });
  const bot = await prepareBot({ peers: { "gpu-1": machine.peer } });
  bot.user.write(".ssh/known_hosts", machine.knownHostsLine);
  return { ...bot, model, machine, head: await startHead(bot.user) };
}

const whole = (count: number) => new RegExp(`^${numberedWords(count)}\n\n✓ Done`);

describeWith(["sshd"], "Telegram to Claude Code on an SSH machine", () => {
  it("goes from an account with no Farhand through a day's kinds of turn", async () => {
    const { ada, telegram, model, machine } = await botWithMachine();
    const inProject = (name: string) => fs.existsSync(join(machine.homeOnDisk, "project", name));
    expect(fs.existsSync(join(machine.homeOnDisk, ".farhand"))).toBe(false);

    const started = await ada.ask("/start gpu-1 ~/project", "Started");
    expect(started.text).toMatch(
      new RegExp(`^Started [a-z]+-[a-z]+ in gpu-1:${machine.home}/project\nClaude Code, mode code`),
    );
    expect(telegram.calls.some(({ body }) => /the daemon on gpu-1/.test(body.text ?? ""))).toBe(true);
    expect(ada.fromBot()).toHaveLength(1);
    const installed = fs.readdirSync(join(machine.homeOnDisk, ".farhand/bin"), { recursive: true });
    expect(installed).toEqual([expect.any(String), expect.stringMatching(/\/farhand-daemon-[\d.]+-[0-9a-f]+$/)]);

    const reply = await ada.ask("MOCK_WORDS 40 first", "word19");
    expect(reply.text).not.toContain("word20");
    expect(labelsOf(reply)).toEqual(["Stop"]);
    await ada.ask("MOCK_SAY the queued one", "Queued");
    expect(model.timesBegun("the queued one")).toBe(0);
    model.openGate("first");
    expect(await ada.sees(whole(40))).toBe(reply);
    expect(labelsOf(reply)).toEqual([]);
    expect((await ada.sees(/^the queued one\n\n✓/)).message_id).toBeGreaterThan(reply.message_id);

    await ada.ask("MOCK_HISTORY", "prompts=3");

    const approval = await ada.ask("MOCK_RUN touch allowed && id -un", "Run this command?");
    expect(approval.text).toContain("touch allowed && id -un");
    expect(labelsOf(approval)).toEqual(["Allow", "Deny", "Allow for this session"]);
    expect(inProject("allowed")).toBe(false);
    ada.press(approval, "Allow");
    await ada.sees(`Tool said: ${machine.user}`);
    await ada.sees("Allowed by Ada");
    expect(labelsOf(approval)).toEqual([]);
    expect(inProject("allowed")).toBe(true);

    ada.press(await ada.ask("MOCK_RUN touch denied", "touch denied"), "Deny");
    await ada.sees("Tool said: The user denied this.");
    expect(inProject("denied")).toBe(false);

    await ada.ask("MOCK_WORDS 60 never", "word29");
    await ada.ask("MOCK_SAY never said", "Queued");
    await ada.ask("/stop", /^Stopped\.$/);
    await ada.sees("Stopped before it ran");
    await ada.ask("MOCK_SAY still here", /^still here\n\n✓/);
    expect(model.timesBegun("never said")).toBe(0);
    expect(ada.fromBot().flatMap(labelsOf)).toEqual([]);
    expect(telegram.calls.filter(({ refused }) => refused)).toEqual([]);
  });

  it("reports an install that the head's death cut, and finishes it by button with nothing left over", async () => {
    const { ada, machine, user, head } = await botWithMachine();
    machine.line.state.bytesPerSecond = 500_000;
    await ada.ask("/start gpu-1 ~/project", "Installing the daemon on gpu-1");
    await head.kill("SIGKILL");
    machine.line.state.bytesPerSecond = Number.POSITIVE_INFINITY;
    await startHead(user);
    ada.press(await ada.sees("restarted in the middle of /start"), "Try again");
    await ada.sees("Started");
    expect(fs.readdirSync(join(machine.homeOnDisk, ".farhand/bin"), { recursive: true })).toHaveLength(2);
  });

  it("shows the whole reply once when the link is cut, and when the head is killed", async () => {
    const { ada, model, machine, user, head } = await botWithMachine();
    const journal = () => {
      const hosts = join(machine.homeOnDisk, ".farhand/hosts");
      const files = fs
        .readdirSync(hosts, { recursive: true, encoding: "utf8" })
        .filter((file) => file.endsWith(".jsonl"));
      return files.map((file) => fs.readFileSync(join(hosts, file), "utf8")).join("");
    };
    const turnsEnded = (count: number) =>
      eventually(() => expect(journal().match(/"type":"result"/g)).toHaveLength(count));
    await ada.ask("/start gpu-1 ~/project", "Started");

    await ada.ask("MOCK_WORDS 40 cut", "word19");
    machine.line.state.isDown = true;
    machine.line.cut();
    await ada.sees("Reconnecting to gpu-1");
    model.openGate("cut");
    await turnsEnded(1);
    await ada.ask("MOCK_SAY sent in the dark", "wait for up to an hour");
    machine.line.state.isDown = false;
    await ada.sees(whole(40));
    await ada.sees(/^sent in the dark\n\n✓/);

    const last = await ada.ask("MOCK_WORDS 60 edited killed", "word19");
    // An edit shows that the head has recorded the send, and so will not make Telegram's one known repeat.
    model.openGate("edited");
    await ada.sees(/word39/, last.message_id - 1);
    await head.kill("SIGKILL");
    model.openGate("killed");
    await turnsEnded(3);
    ada.write("MOCK_SAY sent to no head");
    await startHead(user);
    expect(await ada.sees(whole(60))).toBe(last);
    await ada.sees(/^sent to no head\n\n✓/);

    const firstLines = () => ada.fromBot().map(({ text }) => text.split("\n")[0].replace(/[a-z]+-[a-z]+ i.*/, "…"));
    const expected = ["Started …", numberedWords(40), "sent in the dark", numberedWords(60), "sent to no head"];
    await eventually(() => expect(firstLines()).toEqual(expected));
    const scripts = ["40 cut", "in the dark", "60 edited", "to no head"];
    expect(scripts.map(model.timesBegun)).toEqual([1, 1, 1, 1]);
  });
});
