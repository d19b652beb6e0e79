import { expect, it } from "vitest";
import { startHead } from "../support/world.ts";
import { building, prepareRuns, RIGHT } from "./setup.ts";

it("builds with Claude and reviews with Codex: a revised plan, a false claim, a repair and a merge", async () => {
  const { ada, user, repository, promptsOf } = await prepareRuns(building, {
    config: { roles: { reviewer: { agent: "codex" } } },
  });
  await startHead(user);
  await ada.ask("/start local ~/project --mode auto", "Started");
  ada.press(await ada.ask("/workflow build Make add.sh add", /Plan A.*Go ahead with this plan/s), "Revise");
  await ada.sees("What should change?");
  ada.press(await ada.ask("keep it POSIX", /Plan B.*Go ahead with this plan/s), "Approve");

  const summary = await ada.sees("Total cost");
  expect(summary.text).toMatch(
    /\(build\) passed.*Verdict of review: warn\n• add\.sh:1: no test.*-echo 0\n\+echo \$\(\(\$1 \+ \$2\)\)/s,
  );
  expect(
    summary.text.match(/^[✅❌🟡] (plan|implement|check|review).*/gmu)?.map((row) => row.replace(/ · [\d.]+ ?m?s/, "")),
  ).toEqual([
    expect.stringMatching(/^✅ plan · claude · .*\$/),
    expect.stringMatching(/^✅ plan #2 · claude · .*\$/),
    expect.stringMatching(/^✅ implement · claude · .*\$/),
    "❌ check",
    expect.stringMatching(/^✅ implement #2 · claude · .*\$/),
    "✅ check #2",
    expect.stringMatching(/^🟡 review · codex · warn/),
  ]);
  expect(promptsOf("implement")).toEqual([
    expect.stringMatching(/Make add\.sh add.*Plan B/s),
    expect.stringContaining("2 + 3 gave 6"),
  ]);
  expect(promptsOf("review")).toEqual([expect.stringMatching(/2 \+ 3 gave 5.*\+echo \$\(\(\$1 \+ \$2\)\)/s)]);

  expect(repository.read("add.sh")).toBe("echo 0\n");
  ada.press(summary, "Merge");
  await ada.sees(/Merged \S+ into main/);
  expect([repository.read("add.sh"), repository.git("log", "--format=%s"), repository.git("status", "-s")]).toEqual([
    RIGHT,
    "Make add.sh add\nBegin",
    "",
  ]);
});
