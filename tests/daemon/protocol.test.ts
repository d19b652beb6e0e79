import { once } from "node:events";
import fs from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { daemonWithClaude, textOf, type Wire } from "../support/daemon.ts";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { eventually, launch } from "../support/world.ts";

const types = (events: Wire[]) => [...new Set(events.map(({ type }) => type))].filter((type) => type !== "ping");

describeWith(["curl"], "the daemon from a shell", () => {
  it("creates a session and streams a turn for bodies with no jsonrpc or id", async () => {
    const { daemon, user } = await daemonWithClaude();
    const curl = async (body: object) => {
      const args = ["-sN", "--unix-socket", daemon.socket, "http://daemon/rpc", "-d", JSON.stringify(body)];
      return (await launch("curl", args, { env: user.env }).ended).stdout;
    };
    const { sessionId } = JSON.parse(await curl({ method: "session.create", params: { path: user.project } })).result;
    const stream = await curl({
      method: "session.send",
      params: { sessionId, message: "MOCK_THINK\nMOCK_SAY one two" },
    });

    const data = [...stream.matchAll(/^data: (.*)$/gm)].map(([, line]) => line);
    expect(data.pop()).toBe("[DONE]");
    const events = data.map((line) => JSON.parse(line));
    expect(types(events)).toEqual([
      "turn_start",
      "system",
      "thinking_partial",
      "thinking",
      "partial",
      "text",
      "usage",
      "result",
    ]);
    expect(events.filter(({ type }) => type === "partial").map(({ content }) => content)).toEqual(["one ", "two"]);
    expect(events.find(({ type }) => type === "usage")).toMatchObject({ inputTokens: 100, outputTokens: 20 });
    expect(events.at(-1)).toMatchObject({ sessionId, turnId: events[0].turnId, session_id: events[1].session_id });
    expect(stream).toMatch(/^id: [0-9a-f]+:1\ndata: /);
  });
});

describe("the daemon's protocol", () => {
  it("answers every kind of bad call with its code and reason", async () => {
    const { daemon, user } = await daemonWithClaude();
    const { sessionId } = await daemon.create();
    const send = (message: string) => JSON.stringify({ method: "session.send", params: { sessionId, message } });
    const create = (params: object) => JSON.stringify({ method: "session.create", params });
    const cases: [string, number, string][] = [
      ["{", -32700, "not_json"],
      ["", -32700, "not_json"],
      ["[]", -32600, "invalid_request"],
      ['{"id":7}', -32600, "invalid_request"],
      ['{"method":"constructor"}', -32601, "unknown_method"],
      [create({}), -32602, "invalid_params"],
      [create({ path: user.project, mode: "fast" }), -32602, "invalid_params"],
      [create({ path: user.project, model: "--help" }), -32602, "invalid_params"],
      [send(" "), -32602, "invalid_params"],
      [create({ path: "/no/such/folder" }), -32000, "path_not_found"],
      [create({ path: user.project, cli_type: "hal" }), -32000, "agent_unknown"],
      ['{"method":"session.destroy","params":{"sessionId":"../x"}}', -32000, "session_not_found"],
      [send("x".repeat(2 ** 20 + 1)), -32000, "prompt_too_large"],
      [send("x".repeat(8 * 2 ** 20)), -32000, "body_too_large"],
    ];
    for (const [body, code, reason] of cases) {
      expect((await daemon.raw(body)).error, body.slice(0, 80)).toMatchObject({ code, data: { reason } });
    }
    expect(await daemon.raw('{"jsonrpc":"2.0","id":"a","method":"health.check"}')).toMatchObject({
      id: "a",
      result: { ok: true, sessions: 1, sessionsByStatus: { idle: 1 }, pid: daemon.child.pid },
    });
  });

  it("reads an oversized body or upload to its end, so that the sender always gets the error", async () => {
    const { daemon } = await daemonWithClaude();
    const body = Buffer.alloc(32 * 2 ** 20);
    for (const [method, path, reason] of [
      ["POST", "/rpc", "body_too_large"],
      ["PUT", "/files?id=a&name=a&poolBytes=1000", "file_too_large"],
    ]) {
      const sending = request({
        socketPath: daemon.socket,
        method,
        path,
        headers: { "content-type": "application/octet-stream" },
      });
      const answered = once(sending, "response");
      await once(sending.end(body), "finish");
      expect(await json((await answered)[0])).toMatchObject({ error: { data: { reason } } });
    }
  });

  it("queues a second message, and streams each sender its own turn", async () => {
    const { daemon, model } = await daemonWithClaude();
    const session = await daemon.create();
    const first = await session.send("MOCK_WORDS 10 gate");
    await first.sees("partial");
    const second = await session.send("MOCK_HISTORY");
    expect(await second.sees("queued")).toMatchObject({ position: 1 });
    expect(await session.call("session.queue_stats")).toEqual({
      userPending: 1,
      responsePending: 0,
      clientConnected: true,
    });
    expect(await daemon.call("monitor.sessions")).toMatchObject({
      totalSessions: 1,
      sessions: [{ status: "busy", queue: { userPending: 1 } }],
    });
    expect(await daemon.call("daemon.shutdown")).toEqual({ ok: false });
    model.openGate("gate");
    expect(textOf(await first.done)).toBe(numberedWords(10));
    expect(textOf(await second.done)).toContain("prompts=2 images=0");
  });

  it("takes 100 queued messages, refuses the next, and ends each once when interrupted", async () => {
    const { daemon } = await daemonWithClaude();
    const session = await daemon.create();
    const all = await daemon.stream("events.subscribe", {});
    await (await session.send("MOCK_WORDS 10 never")).sees("partial");
    const enqueue = (number: number) =>
      daemon.attempt("session.enqueue", { sessionId: session.sessionId, messageId: `m${number}`, message: "hi" });
    for (let number = 0; number < 100; number++) expect((await enqueue(number)).result.duplicate).toBe(false);
    expect((await enqueue(100)).error.data.reason).toBe("queue_full");
    expect((await enqueue(5)).result.duplicate).toBe(true);

    expect(await session.call("session.interrupt")).toEqual({ ok: true, interrupted: true });
    await all.sees("interrupted", 100);
    const ended = all.events.filter(({ type }) => type === "interrupted").map(({ turnId }) => turnId);
    expect([ended.length, new Set(ended).size]).toEqual([101, 101]);
    expect(await session.call("session.interrupt")).toEqual({ ok: true, interrupted: false });
  });

  it("keeps what a dropped stream had not delivered", async () => {
    const { daemon, model } = await daemonWithClaude();
    const session = await daemon.create();
    const sent = await session.send("MOCK_WORDS 10 gate");
    await sent.sees("partial", 4);
    sent.drop();
    await eventually(async () => expect((await session.call("session.queue_stats")).clientConnected).toBe(false));
    model.openGate("gate");
    await eventually(async () => expect((await session.info()).status).toBe("idle"));

    const { bufferedEvents } = await session.call("session.reconnect");
    const deltas = [...sent.events, ...bufferedEvents].filter(({ type }) => type === "partial");
    expect(deltas.map(({ content }) => content).join("")).toBe(numberedWords(10));
    expect(bufferedEvents.at(-1).type).toBe("result");
    expect(await session.call("session.reconnect")).toEqual({ bufferedEvents: [] });
  });

  it("replays from any cursor, and reports a cursor from another journal", async () => {
    const { daemon } = await daemonWithClaude();
    const turn = await (await daemon.create()).turn("MOCK_WORDS 5");
    const resumed = await daemon.stream("events.subscribe", { cursor: turn[2].id, storeId: "store" });
    await resumed.sees("caught_up");
    expect(resumed.events.filter(({ seq }) => seq)).toEqual(turn.slice(3));
    expect(await daemon.call("events.ack", { storeId: "store", cursor: turn[3].id })).toEqual({ ok: true });

    const stale = await daemon.stream("events.subscribe", { cursor: "abc:3" });
    await stale.sees("caught_up");
    expect(stale.events[0]).toMatchObject({ type: "gap", reason: "new_epoch" });
    expect(stale.events.filter(({ seq }) => seq)).toEqual(turn);
  });

  it("changes a session's model, continues another's conversation, and destroys one but not its files", async () => {
    const { daemon, user } = await daemonWithClaude();
    const first = await daemon.create({ mode: "Bypass" });
    await first.turn(`MOCK_WRITE ${join(user.project, "kept")}`);
    await first.call("session.set_model", { model: "claude-test-model" });
    expect(textOf(await first.turn("MOCK_HISTORY"))).toBe("model=claude-test-model prompts=2 images=0");
    const { sdkSessionId, ...info } = await first.info();
    expect(info).toMatchObject({ path: user.project, mode: "auto", cliType: "claude", model: "claude-test-model" });
    await first.call("session.destroy");
    expect(await first.info()).toBeUndefined();
    expect(fs.readdirSync(user.project)).toEqual(["kept"]);

    const second = await daemon.create();
    expect(await second.call("session.resume")).toEqual({ ok: true, fallback: true });
    expect(await second.call("session.resume", { sdkSessionId })).toEqual({ ok: true, fallback: false });
    expect(textOf(await second.turn("MOCK_HISTORY"))).toContain("prompts=3");
  });
});
