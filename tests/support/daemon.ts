import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { createParser } from "eventsource-parser";
import { Client } from "undici";
import { onTestFinished } from "vitest";
import type { Account } from "./account.ts";
import { type AgentName, installAgent } from "./agents.ts";
import { DAEMON_EXECUTABLE } from "./places.ts";
import { account, eventually, launch, scriptedModel } from "./world.ts";

/** An event, or an answer, as it is on the wire. */
export type Wire = ReturnType<typeof JSON.parse>;

export const ofType = (events: Wire[], wanted: string) => events.filter(({ type }) => type === wanted);
export const noticesIn = (events: Wire[]) => ofType(events, "notice").map(({ reason }) => reason);
export const textOf = (events: Wire[]) =>
  events
    .filter(({ type }) => type === "text")
    .map(({ content }) => content)
    .join("\n");

/** Speaks plain HTTP to a daemon, with none of the head's code. */
export function connectDaemon(socket: string, user: Account) {
  const post = (body: string) => {
    const client = new Client("http://daemon", { socketPath: socket, bodyTimeout: 0 });
    onTestFinished(() => client.destroy());
    return client.request({ method: "POST", path: "/rpc", body, reset: true });
  };
  const raw = async (body: string): Promise<Wire> => (await post(body)).body.json();
  const attempt = (method: string, params?: object) => raw(JSON.stringify({ method, params }));
  const call = async (method: string, params?: object) => {
    const { result, error } = await attempt(method, params);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };

  async function stream(method: string, params: object) {
    const { body } = await post(JSON.stringify({ method, params }));
    const events: Wire[] = [];
    const parser = createParser({
      onEvent: ({ id, data }) => data !== "[DONE]" && events.push({ ...JSON.parse(data), id }),
    });
    const done = new Promise<Wire[]>((resolve) => {
      const decoder = new TextDecoder();
      body
        .on("data", (chunk) => parser.feed(decoder.decode(chunk, { stream: true })))
        .on("error", () => {})
        .on("close", () => resolve(events));
    });
    const sees = (type: string, nth = 0): Promise<Wire> =>
      eventually(() => {
        const found = events.filter((event) => event.type === type)[nth];
        if (!found) throw new Error(`No ${type} in ${JSON.stringify(events).slice(-2000)}`);
        return found;
      });
    return { events, done, sees, drop: () => body.destroy() };
  }

  const sessionOf = (sessionId: string) => {
    const send = (message: string) => stream("session.send", { sessionId, message });
    return {
      sessionId,
      send,
      turn: async (message: string) => (await send(message)).done,
      /** Resolves with the events of the message's turn. */
      async enqueue(message: string, intent: string) {
        const all = await stream("events.subscribe", {});
        const { turnId } = await call("session.enqueue", { sessionId, messageId: randomUUID(), message, intent });
        return eventually(() => {
          const events = all.events.filter((event) => event.turnId === turnId);
          if (!/^(result|error|interrupted)$/.test(events.at(-1)?.type)) {
            throw new Error(`No end to ${JSON.stringify(all.events).slice(-3000)}`);
          }
          return events;
        });
      },
      call: (method: string, params?: object) => call(method, { sessionId, ...params }),
      answer: ({ requestId }: Wire, decision: string, text?: string) =>
        call("request.answer", { sessionId, requestId, answer: { decision, text } }),
      info: async () => (await call("session.list")).sessions.find((each: Wire) => each.sessionId === sessionId),
    };
  };

  return {
    socket,
    raw,
    attempt,
    call,
    stream,
    sessionOf,
    create: async (params: object = {}) =>
      sessionOf((await call("session.create", { path: user.project, ...params })).sessionId),
  };
}

/** The compiled daemon, in the foreground. */
export async function serveDaemon(user: Account) {
  const socket = join(user.home, "daemon.sock");
  const daemon = {
    ...launch(DAEMON_EXECUTABLE, ["serve", "--socket", socket], { env: user.env }),
    ...connectDaemon(socket, user),
  };
  await eventually(() => daemon.call("health.check"));
  return daemon;
}

export async function daemonWithClaude(variables: Record<string, string> = {}) {
  const model = await scriptedModel();
  const user = account({ ...model.env, ...variables });
  return { model, user, daemon: await serveDaemon(user) };
}

export async function daemonWithAgent(name: AgentName, prepare: (user: Account) => unknown = () => {}) {
  const model = await scriptedModel();
  const user = account();
  installAgent(user, name, model.url);
  await prepare(user);
  const daemon = await serveDaemon(user);
  return { model, user, daemon, create: (params: object = {}) => daemon.create({ cli_type: name, ...params }) };
}
