import fs from "node:fs";
import { expect, it } from "vitest";
import { repositoryOf } from "../support/repository.ts";
import { startLocalBot } from "../support/telegram-chat.ts";

it("works in a worktree from chat: shows the diff, undoes a turn, asks before a loss, and merges", async () => {
  const { ada, user } = await startLocalBot();
  await ada.ask("/start local ~/project --worktree", "not in a git repository");
  await ada.ask("/start local ~/project", "Started");
  for (const command of ["/diff", "/undo", "/worktree", "/workflow quick do it"]) {
    await ada.ask(command, "not in a git repository");
  }

  const repository = repositoryOf(user, { "a.py": "one\n" });
  const [, name] =
    /Started (\S+)/.exec((await ada.ask("/start local ~/project --worktree --mode auto", "Started")).text) ?? [];
  const tree = `${user.project}.worktrees/${name}`;
  await ada.ask("MOCK_RUN echo '<b>two</b>' > a.py\nMOCK_SAY first", "first");
  await ada.ask("MOCK_RUN echo new > b.py\nMOCK_SAY second", "second");
  expect((await ada.ask("/diff", "2 files changed")).text).toMatch(/-one\n\+<b>two<\/b>.*\+new/s);

  const question = await ada.ask("/undo", "Undo the changes");
  expect([question.text.includes("b.py"), fs.existsSync(`${tree}/b.py`)]).toEqual([true, true]);
  ada.press(question, "Undo 1 file");
  await ada.sees("Undone: 1 file");
  expect([fs.existsSync(`${tree}/b.py`), repository.read("a.py")]).toEqual([false, "one\n"]);

  await ada.ask("/worktree remove", /cannot be undone.*a\.py \(11 bytes, uncommitted\)/s);
  ada.press(await ada.ask("/worktree", "1 uncommitted file to merge into main"), `Merge ${name}`);
  const merged = await ada.sees(`Merged ${name} into main`);
  expect([repository.read("a.py"), repository.git("status", "-s")]).toEqual(["<b>two</b>\n", ""]);
  ada.press(merged, "Remove the worktree");
  await ada.sees(`Removed ${name}`);
  expect(fs.readdirSync(user.home)).not.toContain("project.worktrees");
});

it("turns Markdown files into commands, preferring the project's and never replacing a built-in command", async () => {
  const { ada, user, model } = await startLocalBot({
    config: { skills: { sync_on_start: false, shared_dir: "~/skills" } },
  });
  user.write("skills/commands/greet.md", "MOCK_SAY shared");
  user.write("skills/commands/tidy.md", "MOCK_SAY tidy $ARGUMENTS");
  user.write(
    "project/.farhand/commands/Greet.md",
    "\ufeff---\r\ndescription: Says hello\r\n---\r\nMOCK_SAY hello $1, from $2\r\n",
  );
  user.write("project/.farhand/commands/status.md", "MOCK_SAY hijacked");
  await ada.ask("/start local ~/project", "Started");
  await ada.ask('/greet "Ada $2" Ben', "hello Ada $2, from Ben");
  await ada.ask("/tidy all of it", "tidy all of it");
  await ada.ask("/help", "Custom: /greet /tidy\n");
  await ada.ask("/help greet", "Says hello");
  await ada.ask("/status", "idle");
  expect(model.timesBegun("hijacked")).toBe(0);
});
