// An agent that Farhand knows nothing of. It is built on the protocol's own SDK, which checks all that it is sent.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { Readable, Writable } from "node:stream";
import { agent, methods, ndJsonStream, PROTOCOL_VERSION } from "@agentclientprotocol/sdk";

const OPTIONS = ["allow_always", "allow_once", "reject_once"].map((kind) => ({ kind, name: kind, optionId: kind }));
const availableModes = ["build", "plan"].map((id) => ({ id, name: id }));
let mode = "build";
let heard = 0;
let cancel = () => {};

async function answer({ params: { sessionId, prompt }, client }) {
  const update = (update) => client.notify(methods.client.session.update, { sessionId, update });
  const say = (text) => update({ sessionUpdate: "agent_message_chunk", content: { type: "text", text } });
  const [verb, file] = prompt[0].text.split(" ");
  heard++;
  if (verb === "wait") {
    const cancelled = new Promise((resolve) => (cancel = resolve));
    await say("waiting");
    await cancelled;
    return { stopReason: "cancelled" };
  }
  if (verb === "stop") {
    await say("half an ans");
    return { stopReason: file };
  }
  if (verb === "retract") {
    const toolCall = { toolCallId: randomUUID(), kind: "execute", title: "touch late" };
    const { outcome } = await client.request(
      methods.client.session.requestPermission,
      { sessionId, toolCall, options: OPTIONS },
      { cancellationSignal: AbortSignal.timeout(200) },
    );
    await say(outcome.outcome);
    return { stopReason: "end_turn" };
  }
  if (verb === "ask" || verb === "sneak") {
    const toolCall = {
      toolCallId: randomUUID(),
      kind: "execute",
      title: "Touch",
      rawInput: { command: `touch ${file}` },
    };
    await update({ sessionUpdate: "tool_call", ...toolCall });
    const { outcome } =
      verb === "ask"
        ? await client.request(methods.client.session.requestPermission, { sessionId, toolCall, options: OPTIONS })
        : { outcome: { optionId: "allow_once" } };
    const isAllowed = outcome.optionId === "allow_once";
    if (isAllowed) fs.writeFileSync(file, "");
    await update({
      sessionUpdate: "tool_call_update",
      toolCallId: toolCall.toolCallId,
      status: isAllowed ? "completed" : "failed",
    });
  }
  await say(`prompt ${heard}: ${prompt[0].text}, in ${mode}`);
  return { stopReason: "end_turn" };
}

agent({ name: "stranger" })
  .onRequest(methods.agent.initialize, () => ({
    protocolVersion: PROTOCOL_VERSION,
    agentCapabilities: { sessionCapabilities: { list: {} } },
  }))
  .onRequest(methods.agent.session.list, ({ params }) => {
    const page = Number(params.cursor ?? 1);
    const session = { sessionId: `s${page}`, cwd: process.cwd(), title: null, updatedAt: `2026-01-0${page}T00:00:00Z` };
    return { sessions: [session], nextCursor: page < 3 ? `${page + 1}` : null };
  })
  .onRequest(methods.agent.session.new, () => ({
    sessionId: randomUUID(),
    modes: { currentModeId: mode, availableModes },
  }))
  .onRequest(methods.agent.session.setMode, ({ params }) => {
    mode = params.modeId;
    return {};
  })
  .onRequest(methods.agent.session.prompt, answer)
  .onNotification(methods.agent.session.cancel, () => cancel())
  .connect(ndJsonStream(Writable.toWeb(process.stdout), Readable.toWeb(process.stdin)));
