import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ROOT } from "../../../../tests/support/places.ts";
import { COMMANDS } from "../features/all.ts";
import { locateProject } from "../sessions/project-folder.ts";
import { usage } from "./command.ts";
import { forShell, parseArgs, splitCommand } from "./parse-command.ts";

function read(line: string) {
  const typed = splitCommand(COMMANDS, line);
  return typed && { command: typed.command.name, ...parseArgs(typed.command, typed.text) };
}

describe("reading a command", () => {
  it.each([
    ["/START@some_bot gpu-1 ~/p", { path: "~/p" }],
    [" /start\u00a0gpu-1  ~/my  project ", { path: "~/my  project" }],
    ["/start gpu-1 ~/ada's and bob's", { path: "~/ada's and bob's" }],
    ["/start gpu-1 „~/a b“ –mode=plan", { path: "~/a b", mode: "plan" }],
    ["/start —Codex gpu-1 ~/p --model ‘big one’", { path: "~/p", cli: "codex", model: "big one" }],
    ["/start `gpu-1` `~/a_b c`", { path: "~/a_b c" }],
    ['/start gpu-1 ~/my "big" `old` project', { path: '~/my "big" `old` project' }],
    ["/start gpu-1 ~/p Gemini", { path: "~/p", cli: "gemini" }],
    ["/start gpu-1 claude", { path: "claude" }],
    ["/start gpu-1 ~/about claude --cli codex", { path: "~/about claude", cli: "codex" }],
    ['/start gpu-1 "~/a --mode b claude"', { path: "~/a --mode b claude" }],
  ])("%s", (line, args) => {
    expect(read(line)).toEqual({ command: "start", machine: "gpu-1", ...args });
  });

  it.each([
    "hello",
    "/review this",
    "/etc/hosts is wrong",
    "/stop/go",
    "please /stop",
    "/answer",
    "/trust_host x",
    "/",
  ])("leaves %j to the agent", (line) => expect(read(line)).toBeUndefined());

  it.each([
    ["/start a b --mode", "--mode needs a value"],
    ["/start a b --mode --codex", "--mode needs a value"],
    ["/start a b --fast", "has no option --fast"],
    ["/start a b\nand a prompt", "must be on one line"],
    ["/new project please", "does not understand “project”"],
  ])("refuses %j", (line, message) => expect(() => read(line)).toThrow(message));

  it("stops whatever is said after /stop", () => {
    expect(read("/stop.")).toEqual({ command: "stop" });
    expect(read("/Interrupt it now!")).toMatchObject({ command: "stop" });
  });

  it("gives back any path that is put in quotes", () => {
    const path = fc.string({ unit: "grapheme", minLength: 1 }).filter((text) => !/["“”«»]/.test(text));
    const quotes = fc.constantFrom('""', "“”", "«»");
    fc.assert(
      fc.property(path, quotes, (typed, [open, close]) => {
        expect(read(`/start m ${open}${typed}${close} --mode ask`)).toMatchObject({ path: typed, mode: "ask" });
      }),
    );
  });
});

it.each([
  ["grep —count “a b” ‘c’", `grep --count "a b" 'c'`],
  ["`ls *.py`", "ls *.py"],
  ["```ls *.py```", "ls *.py"],
  ["```bash\ncd a\necho `pwd`\n```", "cd a\necho `pwd`"],
  ["```make\nls```", "make\nls"],
  ["`which python` `ls *.py`", "`which python` `ls *.py`"],
])("gives a shell what was meant by %j", (typed, meant) => expect(forShell(typed)).toBe(meant));

it.each([
  ["vision", undefined, "~/Projects/vision"],
  ["~/vision", "/here", "~/vision"],
  [".", undefined, "."],
  ["../vision", "/here/now", "/here/vision"],
  ["packages", ROOT, join(ROOT, "packages")],
  ["vision", ROOT, "~/Projects/vision"],
])("finds the project %s from %s", (typed, cwd, expected) => {
  expect(locateProject(typed, "~/Projects", cwd)).toBe(expected);
});

it("the manual lists the commands as their records describe them", () => {
  const rows = fs.readFileSync(join(ROOT, "docs/chat.md"), "utf8").match(/^\| `\/.*/gm);
  const typable = COMMANDS.filter(({ group }) => group);
  expect(
    rows?.map((row) =>
      row
        .split(/ \| |\. /)
        .slice(0, 2)
        .join(" "),
    ),
  ).toEqual(
    typable.map((command) => expect.stringContaining(`\`${usage(command, { withFlags: true })}\` ${command.summary}`)),
  );
});
