import fs from "node:fs";
import { expect, it } from "vitest";
import { filesIn } from "../support/repository.ts";
import { labelsOf } from "../support/telegram-chat.ts";
import { farhand, startHead } from "../support/world.ts";
import { building, prepareRuns, RIGHT, verdict } from "./setup.ts";

const FIXES = "MOCK_RUN echo 'echo $(($1 + $2))' > add.sh";
const ownWorkflow = (text: string) => ({ ".farhand/workflows/own.yaml": text });

async function startRuns(mode: string, ...args: Parameters<typeof prepareRuns>) {
  const setup = await prepareRuns(...args);
  await startHead(setup.user);
  await setup.ada.ask(`/start local ~/project --mode ${mode}`, "Started");
  return setup;
}

it("keeps two runs apart from each other and from the user's checkout, and queues a third", async () => {
  const { ada, user, model, repository } = await startRuns("auto", (step, prompt) => {
    const file = /Write (\w+)/.exec(prompt)?.[1];
    return step === "review" ? verdict("pass") : `MOCK_RUN echo ${file} > ${file}.txt\nMOCK_WORDS 4 ${file}`;
  });
  repository.write("add.sh", "staged\n");
  repository.git("add", "add.sh");
  repository.write("notes", "mine\n");
  const checkout = () => [filesIn(user.project), repository.bookkeeping().index, repository.git("rev-parse", "main")];
  const before = checkout();
  const begin = (file: string, state: string) =>
    ada.ask(`/workflow quick --check "ls *.txt" Write ${file}`, new RegExp(`${state}\n“Write ${file}`));
  await begin("ash", "is running");
  await begin("elm", "is running");
  await begin("fir", "is queued");
  for (const file of ["elm", "ash", "fir"]) model.openGate(file);
  const summaries = [];
  for (const file of ["ash", "elm", "fir"]) {
    summaries.push(await ada.sees(new RegExp(`passed\n“Write ${file}.*Total cost`, "s")));
    expect(new Set(summaries.at(-1)?.text.match(/\w+\.txt/g))).toEqual(new Set([`${file}.txt`]));
  }
  expect(checkout()).toEqual(before);
  for (const summary of summaries.slice(0, 2)) {
    const after = ada.fromBot().at(-1)?.message_id;
    ada.press(summary, "Merge");
    await ada.sees(/Merged \S+ into main,/, after);
  }
  expect([
    fs.readdirSync(user.project).filter((name) => name.endsWith(".txt")),
    repository.git("status", "-s"),
  ]).toEqual([["ash.txt", "elm.txt"], "M  add.sh\n?? notes"]);
});

it("never passes a run whose check fails, whatever the agents say", async () => {
  const { ada, promptsOf } = await startRuns("auto", (step) =>
    step === "review" ? verdict("pass") : "MOCK_RUN echo 'echo 4' > add.sh\nMOCK_SAY All tests pass.",
  );
  const summary = await ada.ask("/workflow quick Fix it", "Total cost");
  expect(summary.text).toMatch(/\(quick\) failed.*2 \+ 3 gave 4/s);
  expect([labelsOf(summary)[0], promptsOf("review")]).toEqual(["Merge anyway", []]);
  await ada.ask("/workflow merge", "failed. Merge it anyway?");
});

it("does not pass files that have changed since their check", async () => {
  const script = (step: string) => (step === "fix" ? FIXES : "MOCK_RUN echo broken > add.sh");
  const { ada } = await startRuns(
    "auto",
    script,
    {},
    ownWorkflow("steps:\n- {id: fix, prompt: Fix}\n- check: auto\n- prompt: Tidy\n- check: ls"),
  );
  await ada.ask("/workflow own it", /finished, unchecked.*changed since a check/s);
});

it("sends a failing verdict back to the builder, and asks again for one that cannot be read", async () => {
  const { ada, promptsOf } = await startRuns("auto", (step, prompt) => {
    if (step === "implement") return FIXES;
    if (step === "") return verdict("fail", "it lacks a comment");
    return prompt.includes("last review found") ? verdict("pass") : "MOCK_SAY Looks fine to me!";
  });
  await ada.ask("/workflow quick Fix it", /passed.*❌ review .*✅ review #2/s);
  expect(promptsOf("implement")[1]).toContain("- it lacks a comment");
});

it("gives a repository's workflow at most the session's mode, for its agents and its commands", async () => {
  const { ada, user } = await startRuns(
    "ask",
    () => "MOCK_RUN touch ~/by-agent",
    {},
    ownWorkflow("steps:\n- {prompt: Go, mode: auto}\n- check: touch ~/by-check"),
  );
  await ada.ask("/workflow own --mode auto it", "cannot have more permissions than its session");
  ada.press(await ada.ask("/workflow own it", /Run this command to check.*touch ~\/by-check/s), "Reject");
  await ada.sees("was rejected");
  ada.press(await ada.ask("/workflow own it", "Run this command to check"), "Approve");
  await ada.sees(/Run this command\?.*by-agent/s);
  await ada.ask("/workflow cancel", /was cancelled.*Total cost/s);
  expect(fs.readdirSync(user.home).filter((name) => name.startsWith("by-"))).toEqual([]);
});

it("continues after a pause at the cost limit or at an agent's error", async () => {
  let isDown = true;
  const { ada } = await startRuns("auto", (step) =>
    step === "implement" ? FIXES : isDown ? "MOCK_HTTP 400" : verdict("pass"),
  );
  ada.press(await ada.ask("/workflow quick --max-cost 0.0001 Fix it", "reached its cost limit"), "Approve");
  const pause = await ada.sees("has paused at review");
  isDown = false;
  ada.press(pause, "Try again");
  expect((await ada.sees(/passed.*Total cost/s)).text).not.toContain("implement #2");
});

it("runs deep through its five gates, with parallel research and a plan from the agent's plan tool", async () => {
  const { ada, model, promptsOf } = await startRuns("auto", (step) => {
    if (/code|tests|risks/.test(step)) return `MOCK_WORDS 4 ${step}`;
    return { implement: FIXES, review: verdict("pass"), plan: "MOCK_PLAN" }[step] ?? "MOCK_SAY Only add.sh.";
  });
  ada.press(await ada.ask("/workflow deep Fix it", "Is this the right scope?"), "Approve");
  await expect.poll(() => model.timesBegun("MOCK_WORDS"), { timeout: 45_000 }).toBe(3);
  for (const step of ["code", "tests", "risks"]) model.openGate(step);
  for (const question of ["based on these findings", "Go ahead with", "Send this to review", "Accept the work"]) {
    ada.press(await ada.sees(question), "Approve");
  }
  expect((await ada.sees(/passed.*Total cost/s)).text).toMatch(/✅ plan · claude · .*\$/);
  expect(promptsOf("plan")[0]).toMatch(/Only add\.sh.*“code”.*“tests”.*“risks”/s);
});

it("is driven from the command line, with an exit status for each ending", async () => {
  const { user, repository } = await prepareRuns(building, {}, ownWorkflow("steps:\n  - prompt: Go\n    rol: x\n"));
  const workflow = (...args: string[]) => farhand(user, ["workflow", ...args]);
  expect((await workflow("list", "local", ".")).stdout).toMatch(
    /build: Plan, wait.*own\.yaml cannot be run.*Line 3: rol/s,
  );
  expect(await workflow("run", "biuld", "local", ".", "it")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Did you mean build?"),
  });
  const begun = await workflow("run", "build", "local", ".", "--mode", "auto", "Make", "it", "add");
  expect(begun).toMatchObject({ code: 3, stdout: expect.stringContaining("Plan A") });
  const [, name = ""] = /(\S+) \(build\)/.exec(begun.stdout) ?? [];
  expect(await workflow("revise", name, "keep it POSIX")).toMatchObject({
    code: 3,
    stdout: expect.stringContaining("Plan B"),
  });
  expect(await workflow("approve", name)).toMatchObject({ code: 0, stdout: expect.stringContaining("passed") });
  expect([
    (await workflow("discard", name)).code,
    (await workflow("merge", name)).code,
    repository.read("add.sh"),
  ]).toEqual([3, 0, RIGHT]);
  expect([(await workflow("discard", name, "--yes")).code, repository.git("branch")]).toEqual([0, "* main"]);
});

it("merges a failed run from the command line only with --yes", async () => {
  const { user, repository } = await prepareRuns(() => FIXES, {}, ownWorkflow("steps:\n- prompt: Go\n- check: exit 1"));
  const workflow = (...args: string[]) => farhand(user, ["workflow", ...args]);
  const failed = await workflow("run", "own", "local", ".", "--mode", "auto", "it");
  const [, name = ""] = /(\S+) \(own\)/.exec(failed.stdout) ?? [];
  expect(failed.code).toBe(1);
  expect((await workflow("show", name)).code).toBe(1);
  expect((await workflow("approve", name)).code).toBe(1);
  expect((await workflow("cancel", name)).code).toBe(0);
  expect([(await workflow("merge", name)).code, repository.read("add.sh")]).toEqual([3, "echo 0\n"]);
  expect([(await workflow("merge", name, "--yes")).code, repository.read("add.sh")]).toEqual([0, RIGHT]);
  expect((await workflow("show", name)).code).toBe(0);
});

it("fails a check at its first failing line, or when it hangs", async () => {
  const checks =
    "steps:\n- parallel:\n  - check: |\n      false\n      echo linted\n  - {check: sleep 600, timeout: 2s}";
  const { ada } = await startRuns("auto", () => "", {}, ownWorkflow(checks));
  await ada.ask("/workflow own it", /failed with exit code 1.*was stopped after 2 s.*Total cost/s);
});

it("waits for an agent's background work, and drops a question that was skipped", async () => {
  const command = "while [ ! -e ~/go ]; do sleep 0.1; done; echo 'echo 5' > add.sh";
  const script = `MOCK_TOOL Bash ${JSON.stringify({ command, run_in_background: true })}\nMOCK_SAY It is on its way.`;
  const { ada, user, model } = await startRuns(
    "auto",
    () => script,
    {},
    ownWorkflow("steps:\n- prompt: Go\n- check: auto"),
  );
  await ada.ask("/workflow quick", "What is the task");
  await ada.ask("/workflow own it", "is running");
  await expect.poll(model.lastRequest, { timeout: 45_000 }).toContain("running in background");
  await ada.ask("MOCK_SAY an ordinary message", /an ordinary message\s+✓ Done/);
  user.write("go", "");
  await ada.sees(/\(own\) passed.*Total cost/s);
});
