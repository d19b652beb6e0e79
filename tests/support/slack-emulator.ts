import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";
import { asStored, refusalOf, render } from "./slack-rules.ts";
import { type Attached, type Fault, type Json, NAMES, type Stage, sendJson, startHttp, type Who } from "./stage.ts";

const BOT_TOKEN = "xoxb-1-EMULATED";
const APP_TOKEN = "xapp-1-EMULATED";
const IDS = { ada: "UADA", ben: "UBEN", eve: "UEVE" };
const ACK_MS = 3000;
/** Small, so that reading back has to page. */
const PAGE = 2;
const MAX_TYPED = 4000;

/** Slack's Web API and Socket Mode. Events for an absent bot are dropped. A chat is `CHANNEL` or `CHANNEL/TS`. */
export async function startSlack() {
  const messages = new Map<string, Json>();
  const files = new Map<string, { name: string; content?: Buffer }>();
  const violations: string[] = [];
  const faults: Fault[] = [];
  /** The ephemeral replies that came with acknowledgements. Only the sender sees them. */
  const ephemeralReplies: string[] = [];
  const unacked = new Map<string, NodeJS.Timeout>();
  const calls = new Map<string, number[]>();
  let socket: WebSocket | undefined;
  let order = 0;
  let isSilent = false;

  const add = (fields: Json) => {
    const now = Date.now();
    const ts = `${Math.floor(now / 1000)}.${String((now % 1000) * 1000 + (++order % 1000)).padStart(6, "0")}`;
    messages.set(ts, { type: "message", ts, order, ...fields });
    return messages.get(ts);
  };
  const placeOf = (chat: string) => ({ channel: chat.split("/")[0], thread_ts: chat.split("/")[1] });
  const inChat = (chat: string) =>
    [...messages.values()].filter(({ channel, thread_ts }) => [channel, thread_ts].filter(Boolean).join("/") === chat);
  const push = (type: string, payload: object) => {
    if (!socket || isSilent) return;
    const envelope_id = randomUUID();
    unacked.set(
      envelope_id,
      setTimeout(() => violations.push(`${type} was not acknowledged in time`), ACK_MS),
    );
    socket.send(JSON.stringify({ envelope_id, type, payload }));
  };
  const announce = (event: Json) => push("events_api", { type: "event_callback", event_id: randomUUID(), event });
  const isOver = (key: string, most: number, windowMs: number) => {
    calls.set(key, [...(calls.get(key) ?? []).filter((at) => Date.now() - at < windowMs), Date.now()]);
    return (calls.get(key)?.length ?? 0) > most;
  };
  const page = (all: Json[], { oldest, cursor = 0 }: Json, always: Json[] = []) => {
    const newer = all.filter(({ ts }) => ts > oldest);
    const end = Number(cursor) + PAGE;
    return {
      messages: [...always, ...newer.slice(Number(cursor), end)].map(
        ({ channel: _channel, file: _file, ...message }) => message,
      ),
      response_metadata: { next_cursor: end < newer.length ? String(end) : "" },
    };
  };

  /** A method returns a string to fail with that error code. */
  const methods: Record<string, (body: Json) => object | string> = {
    "auth.test": () => ({ user_id: "UBOT", user: "farhand" }),
    "apps.connections.open": () => ({ url: address.replace("http", "ws") }),
    "users.info": ({ user }) => ({ user: { name: user, real_name: NAMES[user.slice(1).toLowerCase()] } }),
    "chat.postMessage"({ channel, thread_ts, text, blocks, unfurl_links }) {
      if (unfurl_links !== "false") violations.push("a message may unfurl links");
      const message = add({ channel, thread_ts, text, blocks, user: "UBOT", bot_id: "B1" });
      announce(message);
      return { ts: message.ts };
    },
    "chat.update": ({ ts, text, blocks }) =>
      messages.has(ts) ? Object.assign(messages.get(ts), { text, blocks }) : "message_not_found",
    "chat.delete": ({ ts }) => (messages.delete(ts) ? {} : "message_not_found"),
    "conversations.history": (body) =>
      body.channel === "CELSEWHERE" ? "not_in_channel" : page(inChat(body.channel).toReversed(), body),
    "conversations.replies": (body) => page(inChat(`${body.channel}/${body.ts}`), body, [messages.get(body.ts)]),
    "files.getUploadURLExternal"({ filename }) {
      const file_id = `F${files.size}`;
      files.set(file_id, { name: filename });
      return { file_id, upload_url: `${address}/upload/${file_id}` };
    },
    "files.completeUploadExternal"({ files: given, channel_id: channel, thread_ts }) {
      const file = files.get(JSON.parse(given)[0].id);
      if (!file?.content) return "file_not_found";
      add({
        channel,
        thread_ts,
        user: "UBOT",
        bot_id: "B1",
        file: { ...file, isPicture: /\.(png|jpe?g|gif)$/.test(file.name) },
      });
      return {};
    },
  };

  function answer(method: string, fields: Json, token: string | undefined, response: ServerResponse) {
    const refuse = (error: string) => sendJson(response, 200, { ok: false, error });
    if (token !== `Bearer ${method === "apps.connections.open" ? APP_TOKEN : BOT_TOKEN}`) return refuse("invalid_auth");
    const body = { ...fields, blocks: fields.blocks && JSON.parse(fields.blocks) };
    const fault = method === "chat.postMessage" ? faults.shift() : undefined;
    if (fault === "markup") return refuse("invalid_blocks");
    if (fault === "proxy page") return response.writeHead(403).end(`<html>Blocked: ${token}</html>`);
    const isTooFast = method === "chat.postMessage" ? isOver(body.channel, 13, 10_000) : isOver(method, 50, 60_000);
    if (isTooFast) violations.push(`${method} came too fast`);
    if (isTooFast || fault === "long wait") {
      return response.writeHead(429, { "retry-after": fault ? "300" : "5" }).end();
    }
    const broken = !methods[method] ? "unknown_method" : /postMessage|update/.test(method) && refusalOf(method, body);
    if (broken) violations.push(`${method}: ${broken}`);
    const result = broken || methods[method](body);
    return typeof result === "string" ? refuse(result) : sendJson(response, 200, { ...result, ok: true });
  }

  const { server, address, close } = await startHttp(({ url, headers, body }, response) => {
    const [, kind, name] = url.pathname.split("/");
    if (kind === "api") return answer(name, body, headers.authorization, response);
    if (kind === "upload") Object.assign(files.get(name) ?? {}, { content: body });
    else if (headers.authorization !== `Bearer ${BOT_TOKEN}`) {
      return response.writeHead(302, { location: "/login" }).end();
    }
    return response.end(kind === "upload" ? "OK" : files.get(name)?.content);
  });
  const sockets = new WebSocketServer({ server, autoPong: false }).on("connection", (opened) => {
    socket = opened;
    isSilent = false;
    opened.send(JSON.stringify({ type: "hello" }));
    opened.on("error", () => {}).on("ping", (data) => isSilent || opened.pong(data));
    opened.on("message", (data) => {
      const { envelope_id, payload } = JSON.parse(String(data));
      clearTimeout(unacked.get(envelope_id));
      if (payload?.text) ephemeralReplies.push(payload.text);
    });
    opened.on("close", () => {
      for (const timer of unacked.values()) clearTimeout(timer);
      if (socket === opened) socket = undefined;
    });
  });

  const keep = ({ name, type, content, isVoice }: Attached, mode = "hosted") => {
    const id = `F${files.size}`;
    files.set(id, { name, content });
    return {
      name,
      mode,
      mimetype: type,
      size: content.length,
      subtype: isVoice ? "slack_audio" : undefined,
      url_private_download: `${address}/files/${id}`,
    };
  };
  const post = (who: Who, chat: string, fields: object) => {
    const message = add({ ...placeOf(chat), user: IDS[who], ...fields });
    announce(message);
    return { order: message.order, again: () => announce(message) };
  };
  const byOrder = (wanted: number) => [...messages.values()].find(({ order }) => order === wanted);
  const stage: Stage = {
    config: { bot_token: "${BOT_SECRET}", app_token: APP_TOKEN, api_root: `${address}/api/` },
    secret: BOT_TOKEN,
    ids: IDS,
    group: "CLAB",
    violations,
    privateChat: (who) => `D${who.toUpperCase()}`,
    threads: () =>
      inChat("CLAB").flatMap((first) =>
        inChat(`CLAB/${first.ts}`).length > 0 ? [{ chat: `CLAB/${first.ts}`, name: render(first).text.slice(3) }] : [],
      ),
    shown: (chat) =>
      inChat(chat).flatMap((message) =>
        message.bot_id ? [{ ...render(message), order: message.order, file: message.file }] : [],
      ),
    write(who, chat, text, attached = []) {
      // A command is typed as Slack allows it: by the app's slash command, or in a thread with `!`.
      if (text.startsWith("/") && !chat.includes("/") && attached.length === 0) {
        const payload = {
          command: "/farhand",
          text: asStored(text.slice(1)),
          channel_id: chat,
          user_id: IDS[who],
          trigger_id: randomUUID(),
        };
        push("slash_commands", payload);
        return { order: ++order, again: () => push("slash_commands", payload) };
      }
      const isLong = text.length > MAX_TYPED;
      const paste = isLong
        ? [keep({ name: "Untitled", type: "text/plain", content: Buffer.from(text) }, "snippet")]
        : [];
      const shared = [...paste, ...attached.map((file) => keep(file))];
      return post(who, chat, {
        text: isLong ? "" : asStored(text.replace(/^\//, "!")),
        ...(shared.length > 0 && { subtype: "file_share", files: shared }),
      });
    },
    async press(who, chat, { order }, value) {
      const { channel, thread_ts } = placeOf(chat);
      const message = { ts: byOrder(order).ts, thread_ts };
      push("interactive", {
        type: "block_actions",
        trigger_id: randomUUID(),
        user: { id: IDS[who] },
        channel: { id: channel },
        message,
        actions: [{ value }],
      });
      return false;
    },
    remove: (_chat, { order }) => {
      messages.delete(byOrder(order).ts);
    },
    failNextSend: (fault) => {
      faults.push(fault);
    },
    disturb: () => socket?.terminate(),
    goSilent() {
      isSilent = true;
    },
    isListening: () => socket !== undefined,
    close() {
      for (const timer of unacked.values()) clearTimeout(timer);
      for (const each of sockets.clients) each.terminate();
      close();
    },
  };
  return {
    ...stage,
    post,
    ephemeralReplies,
    askToReconnect: () => socket?.send(JSON.stringify({ type: "disconnect", reason: "refresh_requested" })),
  };
}
