import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { type AgentName, installAgent } from "../support/agents.ts";
import { ofType, serveDaemon } from "../support/daemon.ts";
import { openStream } from "../support/model/dialect.ts";
import { sendJson } from "../support/stage.ts";
import { account } from "../support/world.ts";

// Runs the real CLIs against API responses that the scripted model cannot produce.

async function turnWith(name: AgentName, answer: (response: ServerResponse) => void) {
  const server = createServer((request, response) => request.resume().on("end", () => answer(response)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  const user = account();
  installAgent(user, name, `http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const daemon = await serveDaemon(user);
  return (await daemon.create({ cli_type: name })).turn("hello");
}

it.each([
  { name: "claude", error: { type: "not_found_error", message: "model: gone" } },
  { name: "codex", error: { code: "model_not_found", message: "The model `gone` does not exist." } },
  { name: "gemini", error: { code: 404, status: "NOT_FOUND", message: "Requested entity was not found." } },
] as const)("$name says to choose another model when the API does not have its own", async ({ name, error }) => {
  const events = await turnWith(name, (response) => sendJson(response, 404, { error }));
  expect(events.at(-1)).toMatchObject({ reason: "model_unknown", next: expect.stringContaining("/model") });
});

it("gemini does not mistake missing permissions for an exhausted quota", async () => {
  const error = { code: 403, status: "PERMISSION_DENIED", message: "Request had insufficient authentication scopes." };
  const events = await turnWith("gemini", (response) => sendJson(response, 403, { error }));
  expect(events.at(-1).reason).toBe("not_logged_in");
});

it("codex shows that it starts a sub-agent", async () => {
  const input = JSON.stringify({ task_name: "survey", message: "Look around." });
  const calls = [
    { type: "function_call", call_id: "c1", namespace: "collaboration", name: "spawn_agent", arguments: input },
  ];
  const events = await turnWith("codex", (response) => {
    const send = openStream(response);
    for (const item of calls.splice(0)) send({ type: "response.output_item.done", item });
    send({ type: "response.completed", response: { id: "r" } });
    response.end();
  });
  expect(ofType(events, "tool_use")).toMatchObject([{ tool: "Agent", summary: "survey" }]);
  expect(ofType(events, "tool_result")).toMatchObject([{ isError: false }]);
});

it("gemini fails a turn whose answer the API blocked", async () => {
  const events = await turnWith("gemini", (response) => {
    if (response.req.url?.includes(":generateContent")) return sendJson(response, 400, {});
    openStream(response)({ candidates: [{ index: 0, finishReason: "SAFETY" }] });
    response.end();
  });
  expect(events.at(-1)).toMatchObject({ type: "error", message: expect.stringContaining("no answer") });
});
