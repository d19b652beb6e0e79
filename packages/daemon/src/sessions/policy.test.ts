import fs from "node:fs";
import { join } from "node:path";
import type { Mode } from "@farhand/protocol";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../tests/support/world.ts";
import { evaluatePolicy } from "./policy.ts";
import { isReadOnlyCommand } from "./read-only-command.ts";

describe("an edit in code mode", () => {
  it.each([
    ["src/new/file.ts", "allow"],
    ["..file", "allow"],
    ["../outside/file", "ask"],
    ["../project-two/file", "ask"],
    ["escape/file", "ask"],
    ["escape/../file", "ask"],
    ["dangling", "ask"],
    [".git/hooks/pre-commit", "ask"],
    ["vendor/.GIT/config", "ask"],
    [".claude/settings.json", "ask"],
    ["~/.bashrc", "ask"],
  ])("to %s: %s", (file, outcome) => {
    const folder = scratchFolder();
    const path = join(folder, "project");
    for (const name of ["project", "outside"]) fs.mkdirSync(join(folder, name));
    fs.symlinkSync("../outside", join(path, "escape"));
    fs.symlinkSync("../outside/not-yet", join(path, "dangling"));
    const edit = (mode: Mode) =>
      evaluatePolicy(
        { tool: "Write", kind: "edit", changes: [{ path: file, after: "" }] },
        { mode, path, grants: [], attached: [] },
      ).outcome;
    expect([edit("code"), edit("plan"), edit("ask"), edit("auto")]).toEqual([outcome, "deny", "ask", "allow"]);
  });
});

describe("a command in plan mode", () => {
  const READS = [
    "ls -la src",
    "grep -rn 'a > b' . | head -5",
    "git log --oneline && git status",
    'find . -name "*.ts" 2>/dev/null',
    "sed -n 1,20p a",
  ];
  it.each(READS)("lets %j through", (command) => expect(isReadOnlyCommand(command)).toBe(true));

  it.each([
    "",
    "touch a",
    "ls > a",
    "ls\ntouch a",
    "echo $(touch a)",
    'echo "`touch a`"',
    "ls & touch a",
    "A=1 ls",
    "./ls",
    "find . -delete",
    "find . '-exec' x",
    "find *",
    "sort -ro a b",
    "sed -i s/a/b/ c",
    "git diff --output=a",
    "git -c a=b log",
    "git push",
    "rg --pre x y",
  ])("refuses %j", (command) => expect(isReadOnlyCommand(command)).toBe(false));

  it.each([
    ["grep -r /api/ . src", "allow"],
    ["cat /etc/passwd", "ask"],
    ["grep -f/etc/passwd a", "ask"],
    ["ls ..", "ask"],
    ["cat ~/.ssh/id_*", "ask"],
    ["cd && ls", "ask"],
  ])("%s: %s, by whether it reads outside the project", (command, outcome) => {
    const context = { mode: "plan", path: scratchFolder(), grants: [], attached: [] } as const;
    expect(evaluatePolicy({ tool: "Bash", kind: "command", command }, context).outcome).toBe(outcome);
  });

  it("refuses a write however it is joined to reads", () => {
    const joins = fc.constantFrom(";", " && ", "||", " | ", " & ", "\n", " $(", " `", " <(");
    fc.assert(
      fc.property(fc.constantFrom(...READS), joins, fc.constantFrom("touch a", "tee a", "sh"), (read, join, write) => {
        expect(isReadOnlyCommand(`${read}${join}${write}`) || isReadOnlyCommand(`${write}${join}${read}`)).toBe(false);
      }),
    );
  });
});
