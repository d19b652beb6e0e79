import { describe, expect, it } from "vitest";
import { inSession, labels, PNG, prepareStage, seat } from "../support/bot.ts";
import { numberedWords } from "../support/scripted-model.ts";
import type { Stage } from "../support/stage.ts";
import { eventually, startHead } from "../support/world.ts";

const tool = (name: string, input: object) => `MOCK_TOOL ${name} ${JSON.stringify(input)}`;
const options = (...names: string[]) => names.map((label) => ({ label, description: label }));

/** What every adapter must do, through its real SDK. */
export function describeContract(platform: string, start: () => Promise<Stage>) {
  describe(`${platform}: approvals`, () => {
    it("lets each of three open requests be answered by its own buttons, once, and not by a stranger", async () => {
      const { stage, ada, user } = await inSession(platform, start);
      const files = ["a", "b", "c"].map((name) => user.write(`outside/${name}/file`, `content of ${name}`));
      ada.write(`MOCK_TOGETHER\n${files.map((file_path) => tool("Read", { file_path })).join("\n")}`);
      const a = await ada.sees(files[0]);
      const b = await ada.sees(files[1]);
      const c = await ada.sees(files[2]);

      await seat(stage, "eve", ada.chat).press(a, "Allow");
      await seat(stage, "ben", ada.chat).press(b, "Allow");
      await ada.sees("Allowed by Ben");
      await ada.press(b, "Deny");
      await ada.sees("already been answered");
      expect([a, b, c].map((request) => labels(ada.now(request)).length)).toEqual([3, 0, 3]);
      await ada.press(c, "Deny");
      await ada.press(a, "Deny");
      await ada.sees("✓ Done");
      const outcomes = () => [a, b, c].map((request) => ada.now(request).text.split("\n").at(-1));
      await eventually(() => expect(outcomes()).toEqual(["🚫 Denied by Ada", "✅ Allowed by Ben", "🚫 Denied by Ada"]));
    });

    it("shows all of a long command before its buttons, and an edit's diff", async () => {
      const { ada, user, model } = await inSession(platform, start, { config: { default_mode: "ask" } });
      const command = Array.from({ length: 250 }, (_, line) => `echo "<line ${line}>" *`).join("\n");
      const asked = ada.write(`MOCK_TOOL Bash ${model.remember(JSON.stringify({ command }))}`).order;
      const last = await ada.sees("<line 249>", asked);
      expect(ada.matching("<line", asked).flatMap(({ text }) => text.match(/^echo.*/gm))).toEqual(command.split("\n"));
      expect(ada.all().flatMap(labels)).toEqual(labels(last));
      await ada.press(last, "Deny");

      const file_path = user.write("project/notes.txt", "one\ntwo\nthree\n");
      const edit = await ada.ask(
        `${tool("Read", { file_path })}\n${tool("Write", { file_path, content: "one\n2\nthree\n" })}`,
        "Change this file?",
      );
      expect(edit.text).toContain("one\n-two\n+2\n three");
    });

    it("sends a plan back with a note, and goes ahead with one that is approved", async () => {
      const { ada } = await inSession(platform, start, { config: { default_mode: "plan" } });
      await ada.answerInWords(await ada.ask("MOCK_PLAN", "Add hello.txt"), "Revise", "Skip the tests");
      await ada.sees(/Tool said.*Skip the tests/);
      await ada.press(await ada.ask("MOCK_PLAN", "Add hello.txt"), "Approve");
      await ada.sees(/Tool said.*approved/);
      await ada.ask("/status", "Mode: code");
    });

    it("asks questions even in auto: one choice, several, and words, all at once", async () => {
      const { ada } = await inSession(platform, start, { config: { default_mode: "auto" } });
      const questions = [
        { question: "Which size?", header: "Size", multiSelect: false, options: options("Small", "Large") },
        { question: "Which sets?", header: "Sets", multiSelect: true, options: options("Train", "Dev", "Test") },
        { question: "Which name?", header: "Name", multiSelect: false, options: options("A", "B") },
      ];
      ada.write(tool("AskUserQuestion", { questions }));
      const size = await ada.sees("Which size?");
      const sets = await ada.sees("Which sets?");
      const name = await ada.sees("Which name?");
      await ada.press(size, "Large");
      for (const label of ["☐ Train", "☐ Dev", "☐ Test", "☐ Dev"]) await ada.press(sets, label);
      await ada.press(sets, "Done");
      await ada.answerInWords(name, "Type an answer", "my *own* name");
      expect((await ada.sees("Tool said")).text).toMatch(/size\?"="Large".*sets\?"="Train, Test".*name\?"="my \*?own/);
      await ada.sees("Answered by Ada: Train, Test");
    });
  });

  describe(`${platform}: chat`, () => {
    it("splits a long reply between blocks, reopens fences, shows markup as written and pings nobody", async () => {
      const { stage, ada, model } = await inSession(platform, start);
      const hostile = `Vec<T> & <b>x</b> 👩‍👩‍👧 @everyone <@${stage.ids.ben}> <at id=all></at> \\*star\\* a|b`;
      const code = Array.from(
        { length: platform === "lark" ? 1000 : 200 },
        (_, line) => `if (a < ${line}) <at id=all>;`,
      );
      const tables = "| name | value |\\n|---|---|\\n| x | 1 |\\n\\n".repeat(6);
      const reply = `${hostile}\\n\\n${tables}\`\`\`js\\n${code.join("\\n")}\\n\`\`\`\\n\\nThe end.`;
      const asked = ada.write(`MOCK_SAY ${model.remember(reply)}`).order;
      const last = await ada.sees(/The end\.\n\n✓ Done/);
      expect(last.text).toMatch(/claude[\w.-]+, mode code$/);
      const parts = ada.matching("", asked);
      expect(parts.length).toBeGreaterThan(1);
      expect(parts[0].text).toContain(hostile.replaceAll("\\", ""));
      expect(parts[0].text.match(/name\W+value/g)).toHaveLength(6);
      expect(parts.flatMap(({ text }) => text.match(/^if .*/gm) ?? [])).toEqual(code);
      expect(parts.flatMap(({ pings }) => pings)).toEqual([]);
    });

    it("continues in a new message when the one being edited is deleted", async () => {
      const { stage, ada, model } = await inSession(platform, start);
      stage.remove(ada.chat, await ada.ask("MOCK_WORDS 20 gate", "word9"));
      await ada.ask("/status", "is working");
      model.openGate("gate");
      await ada.sees(`${numberedWords(20)}\n\n✓`);
      expect(ada.matching("word0")).toHaveLength(1);
    });

    it("delays only the rate-limited chat, and survives a proxy error without leaking the secret", async () => {
      const { stage, ada, ben, launch } = await prepareStage(platform, start);
      const head = await launch();
      stage.failNextSend("long wait");
      ada.write("/help");
      await eventually(() => expect(head.output.stderr).toContain("rate_limited"));
      stage.failNextSend("proxy page");
      ada.write("/help");
      await ben.ask("/help", "Anything else goes to the agent");
      expect(ada.all()).toEqual([]);
      expect(head.output.stderr.match(/did not get through/g)).toHaveLength(2);
      expect(head.output.stderr).not.toContain("EMULATED");
    });

    it("joins a long paste or an album into one prompt", async () => {
      const { ada, model } = await inSession(platform, start);
      const paste = `MOCK_THINK\n${"a line of a log\n".repeat(400)}MOCK_HISTORY`;
      await ada.ask(paste, "prompts=1 images=0");
      expect(model.timesBegun(paste)).toBe(1);
      const picture = { name: "plot.png", type: "image/png", content: PNG };
      await ada.ask("MOCK_HISTORY", "prompts=2 images=2", [picture, picture]);
    });

    it("ignores a redelivered message after a restart, and catches up on missed ones", async () => {
      const { stage, ada, model, head, launch } = await inSession(platform, start);
      const prompt = ada.write("MOCK_SAY once");
      await ada.sees(/^once\n\n✓/);
      await head.kill();
      if (platform !== "telegram") await eventually(() => expect(stage.isListening()).toBe(false));
      ada.write("MOCK_SAY meanwhile");
      await launch();
      await ada.sees(/^meanwhile\n\n✓/);
      prompt.again();
      await ada.ask("MOCK_HISTORY", "prompts=3");
      expect(model.timesBegun("MOCK_SAY once")).toBe(1);
    });

    it("comes back after its connection is broken, and /health shows the last contact", async () => {
      const { stage, ada, head } = await inSession(platform, start);
      stage.disturb();
      await eventually(() => expect(head.output.stderr).toMatch(/ is back/));
      const { text } = await ada.ask("/health", "last contact");
      expect(text).toMatch(
        new RegExp(`✅ local: answers in \\d+ ms.*1 session.*✅ ${platform}: last contact \\d+ s ago`, "s"),
      );
    });

    it("opens a thread named after the session, and ignores other messages in the group", async () => {
      const { stage, model, launch } = await prepareStage(platform, start);
      await launch();
      const group = seat(stage, "ada", stage.group);
      group.write("MOCK_SAY small talk");
      group.write("/start local ~/project");
      seat(stage, "ben", stage.group).write("MOCK_SAY more small talk");
      group.write("MOCK_SAY typed ahead");
      const { text } = await group.sees("in its own thread");
      const [{ chat, name }] = stage.threads();
      expect(text).toContain(name);
      const thread = seat(stage, "ben", chat);
      await thread.sees(/^typed ahead\n\n✓/);
      await thread.press(await thread.ask("MOCK_RUN echo hi", "Run this command?"), "Allow");
      await thread.sees("Tool said: hi");
      expect([model.timesBegun("small talk"), group.matching("no session")]).toEqual([0, []]);
    });

    it("says that the secret is wrong, and does not show it", async () => {
      const { user } = await prepareStage(platform, start, { env: { BOT_SECRET: "123456:WRONG-secret" } });
      const head = await startHead(user);
      await eventually(() => expect(head.output.stderr).toMatch(/refused the (token|app)/));
      expect(head.output.stderr).not.toContain("WRONG");
    });
  });

  // Discord refuses no formatting.
  if (platform !== "discord") {
    it(`${platform}: sends the same text plain when its formatting is refused`, async () => {
      const { stage, ada } = await inSession(platform, start);
      stage.failNextSend("markup");
      await ada.ask("/sh echo '<b>as is</b>'", /^<b>as is<\/b>$/);
    });
  }

  // These platforms have no idempotency key for sends.
  if (platform !== "telegram" && platform !== "slack") {
    it(`${platform}: does not duplicate a message whose send response was lost, and keeps editing it`, async () => {
      const { stage, ada, model } = await inSession(platform, start);
      stage.failNextSend("lost answer");
      await ada.ask("MOCK_WORDS 20 gate", "word0");
      model.openGate("gate");
      await ada.sees(`${numberedWords(20)}\n\n✓`);
      expect(ada.matching("word0")).toHaveLength(1);
    });
  }
}
