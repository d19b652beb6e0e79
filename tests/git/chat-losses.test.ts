import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { repositoryOf } from "../support/repository.ts";
import { type BotOptions, labelsOf, startLocalBot } from "../support/telegram-chat.ts";
import { eventually } from "../support/world.ts";

async function startInWorktree(options?: BotOptions) {
  const bot = await startLocalBot(options);
  const repository = repositoryOf(bot.user, { "a.py": "0\n", "b.py": "0\n", ".gitignore": "out-*/\ncheckpoints/\n" });
  const started = await bot.ada.ask("/start local ~/project --worktree --mode auto", "Started");
  const name = /Started (\S+)/.exec(started.text)?.[1];
  const tree = `${bot.user.project}.worktrees/${name}`;
  return { ...bot, repository, name, tree, read: (path: string) => fs.readFileSync(join(tree, path), "utf8") };
}

it("undoes a turn without touching a job's growing log or a file that the user left out", async () => {
  const { ada, read } = await startInWorktree();
  await ada.ask("/run --name train while :; do echo step >> train.log; sleep 0.1; done", "train");
  await ada.ask("MOCK_RUN echo 1 > a.py; echo 1 > b.py; sleep 0.3\nMOCK_SAY edited", "edited");
  const question = await ada.ask("/undo", "train.log: the job train");
  expect(labelsOf(question)).toEqual(["Undo 2 files", "Leave out a file", "Include the files in use"]);
  ada.press(question, "Leave out a file");
  ada.press(await ada.sees("Which file should stay"), "2. b.py");
  const narrowed = await ada.sees("Left out by your choice: b.py");
  const log = read("train.log");
  await eventually(() => expect(read("train.log")).not.toBe(log));
  ada.press(narrowed, "Undo 1 file");
  await ada.sees("Undone: 1 file");
  expect([read("a.py"), read("b.py"), read("train.log").startsWith(log)]).toEqual(["0\n", "1\n", true]);
});

it("says that a turn changed only a nested repository, and offers the turn before when asked", async () => {
  const { ada } = await startInWorktree();
  await ada.ask("MOCK_RUN echo 1 > a.py\nMOCK_SAY first", "first");
  await ada.ask("MOCK_RUN git init -q lib && echo 1 > lib/x\nMOCK_SAY second", "second");
  ada.press(await ada.ask("/undo", /Nothing to undo.*nested repository.*lib\//s), "Skip this turn");
  expect(labelsOf(await ada.sees(/Skipped that turn.*a\.py/s))).toEqual(["Undo 1 file"]);
});

it("refuses to remove a worktree under the job of a cleared session", async () => {
  const { ada, tree } = await startInWorktree();
  await ada.ask("/run --name train sleep 600", "train");
  await ada.ask("/clear", /Cleared|Started|fresh/);
  await ada.ask("/worktree remove", /Not removed.*the job train/);
  expect(fs.existsSync(tree)).toBe(true);
});

it("lists the user's largest folder first and no skill of Farhand's, and sends a long list as a file", async () => {
  const { ada, repository, tree } = await startInWorktree({ config: { skills: { sync_on_start: true } } });
  expect(fs.readdirSync(join(tree, ".claude/skills"))).not.toEqual([]);
  for (let index = 0; index < 30; index++) repository.write(`out-${index}/log`, "x", tree);
  repository.write("checkpoints/last.pt", Buffer.alloc(3 * 2 ** 20), tree);
  const { text } = await ada.ask("/worktree remove", "cannot be undone");
  expect(text).toMatch(/You would lose:\n• checkpoints\/ \(3 MiB, ignored\)\n/);
  const list = await eventually(() => {
    const [sent] = ada.fromBot().flatMap(({ file }) => file ?? []);
    return sent.content.toString();
  });
  expect(list.trimEnd().split("\n")).toHaveLength(31);
  expect(list).not.toContain("skills");
});
