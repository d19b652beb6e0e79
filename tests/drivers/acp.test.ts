import { join } from "node:path";
import { expect, it } from "vitest";
import { serveDaemon, textOf } from "../support/daemon.ts";
import { ROOT } from "../support/places.ts";
import { account } from "../support/world.ts";

// A stand-in agent covers behaviour that ACP allows but that neither Gemini CLI nor OpenCode shows.

async function stranger(...flags: string[]) {
  const user = account();
  const daemon = await serveDaemon(user);
  const args = [join(ROOT, "tests/support/acp-agent.mjs"), ...flags];
  const settings = { agents: { stranger: { protocol: "acp", command: process.execPath, args } } };
  return { user, daemon, settings, session: await daemon.create({ cli_type: "stranger", mode: "code", settings }) };
}

it("says why a turn stopped short, and keeps what was said", async () => {
  const { session } = await stranger();
  const causes = { max_tokens: "length limit", max_turn_requests: "step limit", refusal: "refused" };
  for (const [stopReason, cause] of Object.entries(causes)) {
    const events = await session.turn(`stop ${stopReason}`);
    expect(textOf(events)).toBe("half an ans");
    expect(events.at(-1)).toMatchObject({ reason: "agent_failed", message: expect.stringContaining(cause) });
  }
});

it("withdraws a request that the agent cancels", async () => {
  const { session } = await stranger();
  expect(textOf(await session.turn("retract"))).toBe("cancelled");
});

it("lists the conversations of every page", async () => {
  const { daemon, settings } = await stranger();
  const { conversations } = await daemon.call("agent.list_conversations", { settings });
  expect(conversations).toMatchObject([{ sdkSessionId: "s3" }, { sdkSessionId: "s2" }, { sdkSessionId: "s1" }]);
});
