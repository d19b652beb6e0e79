import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { AGENTS, type AgentName, installAgent } from "../support/agents.ts";
import { PLATFORMS, prepareStage } from "../support/bot.ts";
import { account, farhand, scriptedModel } from "../support/world.ts";

const NAMES = Object.keys(AGENTS) as AgentName[];

it.each(PLATFORMS)("checks the secret for $platform without printing it", async ({ platform, start }) => {
  const { user, stage, launch } = await prepareStage(platform, start);
  expect((await farhand(user, ["doctor"])).stdout).toContain("! No head is serving the chats");
  await launch();
  const good = await farhand(user, ["doctor"]);
  expect([good.code, good.stdout]).toEqual([0, expect.stringMatching(/Connected to \w+ as .*The head is running/s)]);
  user.env.BOT_SECRET = "123456:not-the-secret";
  const bad = await farhand(user, ["doctor"]);
  expect([bad.code, bad.stdout]).toEqual([1, expect.stringMatching(new RegExp(`✗ .*refused.*bot\\.${platform}`))]);
  expect(good.stdout + bad.stdout).not.toMatch(new RegExp(`${stage.secret}|not-the-secret`));
});

it.each([true, false])("reports whether each agent is logged in: %s", async (isLoggedIn) => {
  const user = account();
  const model = await scriptedModel();
  for (const name of NAMES) installAgent(user, name, model.url);
  if (!isLoggedIn) for (const name of NAMES) AGENTS[name].logOut(user);
  user.write(".ssh/config", "Host untouched\n  HostName 127.0.0.1\n  Port 1\n");
  const { code, stdout } = await farhand(user, ["doctor"]);
  const loginChecks = stdout.match(
    isLoggedIn ? /✓ .* is logged in/g : /✗ .* is not logged in\n +On this machine, run/g,
  );
  expect([code, loginChecks?.length]).toEqual([isLoggedIn ? 0 : 1, 4]);
  expect(stdout).toContain("Not in use, so not checked: untouched");
});

it("says how to fix a readable secret, an unreachable machine and a missing agent", async () => {
  const user = account();
  fs.rmSync(join(user.bin, "claude"));
  const config = "peers:\n  local:\n  gone: {host: 127.0.0.1, port: 1, password: hunter22}\n";
  fs.chmodSync(user.write(".farhand/config.yaml", config), 0o644);
  const { code, stdout } = await farhand(user, ["doctor"]);
  expect(stdout).toMatch(
    /chmod 600.*B free.*No agent is installed\n +Install.*nothing listens.*Check that it is up.*2 problems/s,
  );
  expect(code).toBe(1);
});
