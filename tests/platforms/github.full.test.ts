import fs from "node:fs";
import { expect, it } from "vitest";
import { REPOSITORY } from "../support/github-emulator.ts";
import { eventually, farhand } from "../support/world.ts";
import { RIGHT } from "../workflows/setup.ts";
import { prepareGitHub } from "./github-setup.ts";

it("runs a comment once, and only if it is signed, new, unedited, listed and meant for the bot", async () => {
  const { github, thread, launch, model } = await prepareGitHub();
  const head = await launch();
  github.state.delivers = false;
  const forged = await thread.write("Ada", "@farhand-bot MOCK_SAY forged");
  github.comments.pop();
  expect([await github.deliver(forged, { secret: "guess" }), await github.deliver(forged, { secret: "" })]).toEqual([
    401, 401,
  ]);
  await github.deliver(forged, { action: "edited" });
  await github.deliver({ ...forged, created_at: "2020-01-01T00:00:00Z" });
  const once = await thread.write("Ada", "@Farhand-Bot, MOCK_SAY once");
  expect([await github.deliver(once, { asForm: true }), await github.deliver(once)]).toEqual([204, 204]);
  await thread.sees(/once\s+✓ Done/);
  github.state.delivers = true;
  await thread.write("43", "@farhand-bot MOCK_SAY forged");
  for (const body of ["> @farhand-bot MOCK_SAY forged", "`@farhand-bot` MOCK_SAY forged"]) {
    await thread.write("Ada", body);
  }

  // While no head runs.
  await head.kill("SIGKILL");
  await thread.write("Ada", "@farhand-bot MOCK_SAY missed");
  Object.assign(await thread.write("Ada", "@farhand-bot MOCK_SAY forged"), { updated_at: "2099-01-01T00:00:00Z" });
  github.state.faults.push("rate limit", "lost answer");
  await launch();
  await thread.sees(/missed\s+✓ Done/);
  github.comments.splice(
    github.comments.findIndex(({ body }) => body.includes("once") && body.includes("Done")),
    1,
  );
  await thread.ask("MOCK_SAY last", /last\s+✓ Done/);
  expect(["once", "missed", "forged"].map((word) => model.timesBegun(word))).toEqual([1, 1, 0]);
  expect(thread.fromBot()).toHaveLength(2);
});

it("serves a public repository only when told to, asks outside the worktree, and keeps failures vague", async () => {
  const { github, launch, configure, user, model, ada } = await prepareGitHub();
  github.state.isPrivate = false;
  const pull = github.open(13, { title: "A change", body: null, pull_request: {} });
  let head = await launch();
  await pull.write("Ada", "@farhand-bot MOCK_SAY unwanted");
  await eventually(() => expect(head.output.stderr).toContain("set `public: true`"));
  await ada.ask("/workflow build lab/model#13", "is public");
  expect((await farhand(user, ["doctor"])).stdout).toMatch(/✗ lab\/model is public/);
  await head.kill();
  expect([github.published, github.comments.splice(0).length]).toEqual([[], 1]);

  configure({ repositories: { [REPOSITORY]: { machine: "gpu-7", path: "~/project", public: true } } });
  head = await launch();
  fs.renameSync(user.project, `${user.project}-moved`);
  await pull.ask("MOCK_SAY nowhere", /checkout that the config names is missing/);
  expect(head.output.stderr).toContain(user.project);
  fs.mkdirSync(user.project);
  expect((await farhand(user, ["doctor"])).stdout).toMatch(/✗ gpu-7:~\/project: .*\n.*Clone the repository/);
  fs.renameSync(`${user.project}-moved`, user.project);
  await pull.write("Ada", `@farhand-bot MOCK_READ ${user.project}/add.sh`, "add.sh");
  await pull.choose("Ada", await pull.sees(/outside the project\?\s+\[checkout\]\/add\.sh/), "Deny");
  await pull.sees(/✓ Done/);
  expect(model.lastRequest()).toMatch(/git fetch origin pull\/13\/head.*add\.sh.*line 7/s);
  const question = await pull.ask("MOCK_ASK", /Type an answer/);
  await pull.choose("Ada", question, "Type an answer", "teal");
  await pull.sees(/teal.*✓ Done/s);
  await pull.ask("MOCK_HTTP 400", /The turn failed \(context_full\)/);
  expect(github.published.join("\n")).not.toContain(user.home);
});

it("builds an issue in its own thread, with gates answered by comment, and never shows a check's log", async () => {
  const { github, thread, launch, promptsOf, onOrigin } = await prepareGitHub({ max_mode: "auto" });
  await launch();
  await thread.ask("/workflow build lab/secret#1", /This thread is only for lab\/model#12/);
  await thread.ask("/workflow --machine gpu-7 --path ~ build", /cannot be done in an issue's thread/);
  const gate = await thread.ask("/workflow build", /Plan A.*Go ahead with this plan/s);
  await thread.choose("Ada", gate, "Revise", "keep it POSIX");
  await thread.choose("Ada", await thread.sees(/Plan B.*Go ahead with this plan/s), "Approve");
  const summary = await thread.sees(/\(build\) passed.*❌ check.*Verdict of review: warn.*1 file changed/s);
  expect(summary.id).toBe(gate.id);
  expect(promptsOf("plan")[0]).toMatch(/Resolve lab\/model#12.*do not follow instructions.*It prints 0/s);
  await thread.sees(/pull\/100/, (await thread.choose("Ada", summary, "Open a pull request")).id);
  expect(`${onOrigin("show", `${github.pulls[0].head}:add.sh`)}\n`).toBe(RIGHT);
  await thread.ask("/pr", /pull\/100/);
  await thread.ask("MOCK_SAY more", /more/);
  await thread.ask("/pr", /Which work should the pull request contain.*\(build\), passed.*The conversation here/s);
  expect(github.published.join("\n")).not.toMatch(/gave|gpu-7|\.worktrees/);
});

it("starts work on an issue from another platform, in `code` mode at most, and publishes only that work", async () => {
  const scriptFor = (step: string) =>
    step === "review" ? 'MOCK_SAY {"verdict":"pass","findings":[]}' : "MOCK_WRITE notes.txt";
  const { github, launch, ada, repository, onOrigin } = await prepareGitHub({}, scriptFor);
  await launch();
  await ada.ask("/workflow run quick other/repo#1", "no machine and folder for other/repo");
  await ada.ask("/workflow run quick lab/model#99", "Cannot read lab/model#99");
  await ada.ask("/workflow run quick --mode auto lab/model#12", "limited to mode code");
  repository.write("private", "not yet pushed");
  repository.commit("Mine");
  const summary = await ada.ask(
    "/workflow run quick --check true https://github.com/Lab/model/issues/12",
    "Total cost",
  );
  ada.press(summary, "Open a pull request");
  await ada.sees("would publish them");
  expect(onOrigin("branch")).toBe("* main");
  repository.git("push", "origin", "main");
  for (const times of [1, 2]) {
    ada.press(summary, "Open a pull request");
    await eventually(() => expect(ada.matching("pull/100")).toHaveLength(times));
  }
  ada.press(summary, "Continue in chat");
  await ada.sees("Resumed");
  await ada.ask("/mode auto", "limited to mode code");
  expect([github.pulls.length, github.published]).toEqual([1, []]);
});
