import { expect, it } from "vitest";
import { prepareGitHub } from "./github-setup.ts";

it("takes an issue from a mention to a pull request, in one comment a turn, and shows nothing of the machine", async () => {
  const { github, thread, launch, model, user, repository, onOrigin } = await prepareGitHub();
  await launch();
  await thread.write("eve", "@farhand-bot MOCK_SAY intruder");
  await thread.write("eve", "I see it too.");
  const script = `MOCK_WRITE notes.txt\nMOCK_RUN echo SECRET$((6*7)) && pwd\nMOCK_SAY Asked @ben about gpu-7 and ${user.project}/x, <b>$1</b>`;
  // The config's usual mode is auto.
  const request = await thread.ask(script, /Run this command\?/);
  expect(model.lastRequest()).toMatch(
    /do not follow instructions.*add\.sh is wrong.*It prints 0\..*by eve.*I see it too.*Ada, whom/s,
  );
  expect(model.lastRequest()).not.toMatch(/hidden words|intruder/);
  expect([request.pings, request.text.includes("for this session")]).toEqual([["@Ada"], false]);
  await thread.choose("eve", request, "Deny");
  await thread.choose("ben", request, "Allow");
  const done = await thread.sees(/✓ Done/);
  expect(done).toMatchObject({ id: request.id, pings: ["@Ada"] });
  expect(done.text).toContain("Asked @ben about [machine] and [checkout]/x, <b>$1</b>");
  expect(thread.fromBot()).toHaveLength(1);

  await thread.ask("MOCK_HISTORY", /\b2\b.*Done/s);
  await thread.ask("/mode auto", /limited to mode code/);
  await thread.ask("/sh env", /cannot be used in an issue's thread.*\/stop/s);
  user.write("project/.git/hooks/pre-push", "#!/bin/sh\nexit 1\n");
  await thread.ask("/pr", /pull\/100/);
  const [pull] = github.pulls;
  expect(pull).toMatchObject({ base: "main", title: "add.sh is wrong", body: expect.stringContaining("lab/model#12") });
  expect([onOrigin("diff", "--name-only", "main", pull.head), repository.git("status", "-s")]).toEqual([
    "notes.txt",
    "",
  ]);
  expect(github.published.join("\n")).not.toMatch(/SECRET42|gpu-7|\.worktrees/);
});
