import type { ServerResponse } from "node:http";
import { onTestFinished } from "vitest";
import { sendJson, startHttp } from "../support/stage.ts";

const DELTA_MS = 100;

/** What every stand-in for a daemon answers. `lastSeq` gives the number of its newest event. */
export function standInMethods(name: string, lastSeq: () => number) {
  let sessions = 0;
  return {
    "health.check": () => ({
      ok: true,
      sessions,
      sessionsByStatus: {},
      uptime: 0,
      memory: { rss: 0, heapUsed: 0, heapTotal: 0 },
      pid: 0,
      version: "0",
      build: "0",
      hostname: "source",
      cursor: `a:${lastSeq()}`,
    }),
    "agent.list": () => ({ agents: [{ name: "claude", title: "Claude Code", installed: true }] }),
    "session.create": ({ path }) => ({ sessionId: `${name}s${++sessions}`, path }),
    "events.ack": () => ({ ok: true }),
  };
}

/** Answers as a daemon does, at next to no cost. Each turn streams ten words a second, until `finish`. */
export async function startEventSource(name = "") {
  let stream: ServerResponse | undefined;
  let seq = 0;
  const turns: { sessionId: string; turnId: string; text: string; words: number; dueAt: number }[] = [];
  const emit = ({ sessionId, turnId }: (typeof turns)[number], event: object) =>
    stream?.write(`id: a:${++seq}\ndata: ${JSON.stringify({ ...event, seq, at: Date.now(), sessionId, turnId })}\n\n`);
  const methods = {
    ...standInMethods(name, () => seq),
    "session.enqueue"({ sessionId, messageId }) {
      const turn = {
        sessionId,
        turnId: `t${turns.length}`,
        text: "",
        words: 0,
        dueAt: Date.now() + ((turns.length * 37) % DELTA_MS),
      };
      turns.push(turn);
      emit(turn, { type: "turn_start", messageId, mode: "code" });
      return { turnId: turn.turnId, duplicate: false };
    },
  };
  const http = await startHttp(({ body: { method, params } }, response) => {
    if (method !== "events.subscribe") {
      return sendJson(response, 200, { jsonrpc: "2.0", id: 1, result: methods[method](params) });
    }
    stream = response.writeHead(200, { "content-type": "text/event-stream" });
    stream.write('data: {"type":"caught_up","openTurns":[]}\n\n');
  });
  const pings = setInterval(() => stream?.write('data: {"type":"ping"}\n\n'), 10_000);
  const deltas = setInterval(() => {
    for (const turn of turns) {
      for (; turn.dueAt <= Date.now(); turn.dueAt += DELTA_MS) {
        const content = `w${turn.words}${++turn.words % 40 === 0 ? "\n\n" : " "}`;
        turn.text += content;
        emit(turn, { type: "partial", blockId: "b", content });
      }
    }
  }, 1);
  onTestFinished(() => {
    [pings, deltas].forEach(clearInterval);
    http.close();
  });
  return {
    peer: { address: http.address, token: "any" },
    events: () => seq,
    /** Returns how many words were said in all. */
    finish() {
      clearInterval(deltas);
      for (const turn of turns) {
        emit(turn, { type: "text", blockId: "b", content: turn.text });
        emit(turn, { type: "result" });
      }
      return turns.reduce((sum, { words }) => sum + words, 0);
    },
  };
}
