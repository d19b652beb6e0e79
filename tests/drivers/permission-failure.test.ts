import fs from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { claudeDriver } from "../../packages/daemon/src/agents/claude/driver.ts";
import { pinnedAgent } from "../support/places.ts";
import { account, eventually, scriptedModel } from "../support/world.ts";

it("denies Claude Code's tool call when the policy fails, says so, and ends the turn", async () => {
  const user = account((await scriptedModel()).env);
  const launch = { executable: pinnedAgent("claude"), args: [], cwd: user.project, env: user.env, mode: "code" };
  const host = { permit: () => Promise.reject(new Error("the disk failed")) };
  const agent = claudeDriver.start(launch, host);
  onTestFinished(async () => {
    agent.kill();
    await agent.exited;
  });
  const events = [];
  const keep = (event) => events.push(event);
  agent.prompt({ text: "MOCK_RUN touch made", attachments: [] }, { emit: keep, end: keep });
  await eventually(() => expect(events.at(-1)?.type).toBe("result"));
  expect(events).toContainEqual(expect.objectContaining({ reason: "permission_failed" }));
  expect(events).toContainEqual(
    expect.objectContaining({ isError: true, content: expect.stringContaining("disk failed") }),
  );
  expect(fs.existsSync(join(user.project, "made"))).toBe(false);
});
