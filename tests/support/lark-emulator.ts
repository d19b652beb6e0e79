// A loopback Lark, OpenAPI and long connection, for the real SDK. It enforces the secret, sizes, tables, five sends a
// second, 20 edits of a text, uuids, CardKit's sequence and streaming mode, and the 3 s in which an event must be
// acknowledged. An event that is not is sent again.
import { type WebSocket, WebSocketServer } from "ws";
import { decodeFrame, encodeFrame } from "./lark-frames.ts";
import { breachInCard, elementsOf, pingsIn, readCard } from "./lark-rules.ts";
import {
  type Fault,
  type Json,
  NAMES,
  type Request,
  type Shown,
  type Stage,
  sendJson,
  startHttp,
  type Who,
} from "./stage.ts";

const APP_ID = "cli_0123456789abcdef";
const SECRET = "lark-EMULATED-secret";
const ACCESS_TOKEN = "t-EMULATED-token";
type Answer = [status: number, body: Json];

export async function startLark() {
  let order = 0;
  const messages = new Map<string, Json>();
  const ofPeople = new Map<string, Json>();
  const uuids = new Map<string, Json>();
  const cards = new Map<string, { json: Json; sequence: number; isStreaming: boolean }>();
  const files = new Map<string, { name: string; content: Buffer }>();
  const recent = new Map<string, number[]>();
  const unacknowledged = new Map<
    string,
    { frames: Buffer[]; deadline?: NodeJS.Timeout; resolve(answer: Json): void }
  >();
  const faults: Fault[] = [];
  const violations: string[] = [];
  const state = {
    hasCardKit: true,
    token: ACCESS_TOKEN,
    clientConfig: { PingInterval: 120, ReconnectCount: -1, ReconnectInterval: 120, ReconnectNonce: 30 },
    calls: [] as string[],
    cards,
  };
  let socket: WebSocket | undefined;

  const ok = (data: Json = {}): Answer => [200, { code: 0, msg: "success", data }];
  const fail = (code: number, msg: string): Answer => [400, { code, msg }];
  const breach = (code: number, why: string) => {
    violations.push(why);
    return fail(code, why);
  };
  function spend(key: string, perSecond: number) {
    const times = (recent.get(key) ?? []).filter((time) => time > Date.now() - 1000);
    recent.set(key, [...times, Date.now()]);
    return times.length >= perSecond ? breach(230_020, `too fast for ${key}`) : undefined;
  }
  function checkCard(card: Json) {
    const broken = breachInCard(card);
    if (broken) return breach(...broken);
    return faults[0] === "markup" && faults.shift() ? fail(230_099, "Failed to create card content") : undefined;
  }
  const checkContent = (type: string, content: Json) => {
    if (type === "text" && Buffer.byteLength(content.text) > 150 * 1024) {
      return breach(230_025, "the text is over 150 KB");
    }
    return type === "interactive" && content.type !== "card" ? checkCard(content) : undefined;
  };

  function send(chat: string, { msg_type, content: json, uuid }: Json): Answer {
    const content = JSON.parse(json);
    const refusal = spend(chat.split("/")[0], 5) ?? checkContent(msg_type, content);
    if (refusal) return refusal;
    const fault = faults.shift();
    if (fault === "long wait") return [429, { code: 99_991_400, msg: "request trigger frequency limit" }];
    if (fault === "proxy page") return [403, "<html>blocked</html>"];
    const message = uuids.get(uuid) ?? {
      message_id: `om_${++order}`,
      order,
      chat,
      msg_type,
      content,
      uuid,
      edits: 0,
    };
    if (!uuids.has(uuid)) messages.set(message.message_id, message);
    uuids.set(uuid, message);
    return fault === "lost answer" ? [502, "Bad Gateway"] : ok({ message_id: message.message_id });
  }

  function onMessage(method: string, id: string, isReply: boolean, body: Json): Answer {
    if (method === "GET" && ofPeople.has(id)) return ok({ items: [ofPeople.get(id)] });
    const message = messages.get(id);
    if (!message) return fail(230_011, "The message was withdrawn.");
    if (method === "GET") {
      const body = { content: JSON.stringify(message.content) };
      return ok({ items: [{ msg_type: message.msg_type, sender: { sender_type: "app" }, body }] });
    }
    if (isReply) return send(`${message.chat}${body.reply_in_thread ? `/${id}` : ""}`, body);
    if (method === "DELETE") return ok(messages.delete(id));
    if ((method === "PATCH") !== (message.msg_type === "interactive")) {
      return breach(230_054, `${method} on ${message.msg_type}`);
    }
    if (method === "PUT" && message.edits >= 20) return breach(230_072, "a 21st edit");
    const content = JSON.parse(body.content);
    const refusal = spend(id, 5) ?? checkContent(message.msg_type, content);
    if (refusal) return refusal;
    Object.assign(message, { content, edits: message.edits + 1 });
    return ok();
  }

  function onCard([id, part, elementId]: string[], body: Json): Answer {
    if (!state.hasCardKit) {
      return fail(99_991_672, "Access denied. One of the following scopes is required: [cardkit:card:write]");
    }
    if (!id) {
      const json = JSON.parse(body.data);
      const card_id = `7${++order}`;
      return (
        checkCard(json) ??
        ok(cards.set(card_id, { json, sequence: 0, isStreaming: json.config.streaming_mode }) && { card_id })
      );
    }
    const card = cards.get(id);
    if (!card) return breach(200_740, "no such card");
    if (!(body.sequence > card.sequence && body.sequence < 2 ** 31)) {
      return breach(300_317, "the sequence did not rise");
    }
    if (part === "elements" && !card.isStreaming) return fail(300_309, "Card streaming closed");
    const json = part ? structuredClone(card.json) : JSON.parse(body.card.data);
    if (part === "elements") elementsOf(json).find(({ element_id }) => element_id === elementId).content = body.content;
    // Whether a whole update switches streaming is not documented, so here only the settings do.
    const isStreaming = part === "settings" ? JSON.parse(body.settings).config.streaming_mode : card.isStreaming;
    const refusal = spend(id, 10) ?? checkCard(json);
    if (refusal) return refusal;
    Object.assign(card, { json, isStreaming, sequence: body.sequence });
    return ok();
  }

  function route({ method, url, headers, body }: Request): Answer {
    const path = url.pathname.replace(/^\/+(open-apis\/)?/, "");
    const [, , , id, ...rest] = path.split("/");
    state.calls.push(`${method} ${path.replace(/\b(om_)?\d{2,}|om_\d/, "ID")}`);
    if (path === "callback/ws/endpoint") {
      if (body.AppSecret !== SECRET) return [200, { code: 1_000_040_343, msg: "internal error", data: {} }];
      return ok({
        URL: `${http.address.replace("http", "ws")}/ws?device_id=1&service_id=1`,
        ClientConfig: state.clientConfig,
      });
    }
    if (path.startsWith("auth/")) {
      return [
        200,
        body.app_secret === SECRET
          ? { code: 0, tenant_access_token: state.token, expire: 7200 }
          : { code: 10_014, msg: "app secret invalid" },
      ];
    }
    if (headers.authorization !== `Bearer ${state.token}`) return fail(99_991_663, "Invalid access token.");
    if (path === "bot/v3/info") return [200, { code: 0, bot: { open_id: "ou_bot", app_name: "Bot" } }];
    if (path.startsWith("contact/")) return ok({ user: { name: NAMES[id.slice(3) as Who] } });
    if (path.startsWith("cardkit/")) return onCard([id, ...rest], body);
    if (path === "im/v1/messages") return send(body.receive_id, body);
    if (path === "im/v1/images" || path === "im/v1/files") {
      const { content } = body.image ?? body.file;
      if (content.length > (body.image ? 10 : 30) * 2 ** 20) return breach(234_006, "the file is too large");
      const key = `key_${++order}`;
      files.set(key, { name: body.file_name ?? "", content });
      return ok(body.image ? { image_key: key } : { file_key: key });
    }
    if (rest[0] === "resources") return [200, files.get(rest[1])?.content];
    return path.startsWith("im/v1/messages/")
      ? onMessage(method, id, rest[0] === "reply", body)
      : breach(404, `${path} is not emulated`);
  }

  const http = await startHttp((request, response) => {
    const [status, body] = route(request);
    if (status === 429) response.setHeader("x-ogw-ratelimit-reset", 300);
    return typeof body === "string" || Buffer.isBuffer(body)
      ? response.writeHead(status).end(body)
      : sendJson(response, status, body);
  });
  const transmit = (id: string) => {
    const event = unacknowledged.get(id);
    if (!socket || !event) return;
    for (const frame of event.frames) socket.send(frame);
    // One that is written between a connection and its first ping goes out twice, and only the last deadline counts.
    clearTimeout(event.deadline);
    event.deadline = setTimeout(() => violations.push("an event was not acknowledged in 3 s"), 3000);
  };
  const sockets = new WebSocketServer({ server: http.server }).on("connection", (ws) => {
    socket = ws;
    ws.on("error", () => {}).on("close", () => {
      if (socket !== ws) return;
      socket = undefined;
      for (const { deadline } of unacknowledged.values()) clearTimeout(deadline);
    });
    let hasPinged = false;
    ws.on("message", (raw) => {
      const { isControl, headers, payload } = decodeFrame(raw as Buffer);
      if (isControl) {
        ws.send(encodeFrame(0, { type: "pong" }, JSON.stringify(state.clientConfig)));
        if (!hasPinged) for (const id of unacknowledged.keys()) transmit(id);
        hasPinged = true;
        return;
      }
      const { code, data } = JSON.parse(payload);
      const event = unacknowledged.get(headers.message_id);
      if (code !== 200) violations.push(`an event was answered with ${code}`);
      clearTimeout(event?.deadline);
      unacknowledged.delete(headers.message_id);
      event?.resolve(data && JSON.parse(Buffer.from(data, "base64").toString()));
    });
  });

  /** In two frames, as a large event comes. */
  function deliver(event_type: string, event: Json, type = "event"): Promise<Json> {
    const id = `ev_${++order}`;
    const bytes = Buffer.from(JSON.stringify({ schema: "2.0", header: { event_id: id, event_type }, event }));
    const frames = [bytes.subarray(0, 50), bytes.subarray(50)].map((part, seq) =>
      encodeFrame(1, { type, message_id: id, sum: 2, seq, trace_id: id }, part),
    );
    return new Promise((resolve) => {
      unacknowledged.set(id, { frames, resolve });
      transmit(id);
    });
  }

  function writeRaw(
    who: Who,
    place: string,
    message_type: string,
    content: Json,
    mentions: Json[] = [],
    repliesTo?: { order: number },
  ) {
    const [chat_id, root_id] = place.split("/");
    const chat_type = chat_id === "oc_group" ? "group" : "p2p";
    const message = {
      message_id: `om_${++order}`,
      chat_id,
      chat_type,
      root_id,
      parent_id: repliesTo ? `om_${repliesTo.order}` : root_id,
      thread_id: root_id && `omt_${root_id}`,
      message_type,
      content: JSON.stringify(content),
      mentions,
    };
    ofPeople.set(message.message_id, {
      msg_type: message_type,
      sender: { sender_type: "user" },
      body: { content: message.content },
      mentions: mentions.map((each) => ({ ...each, id: each.id.open_id })),
    });
    const again = () => {
      void deliver("im.message.receive_v1", {
        sender: { sender_id: { open_id: `ou_${who}` }, sender_type: "user" },
        message,
      });
    };
    const written = { order, again };
    again();
    return written;
  }

  function show({ order, msg_type, content }: Json): Shown {
    const blank = { order, text: "", buttons: [], pings: [] };
    if (msg_type === "text") {
      return { ...blank, text: content.text.replace(/ ?<at .*?<\/at>|\u200b/g, ""), pings: pingsIn(content.text) };
    }
    if (msg_type === "interactive") {
      return { order, ...readCard(content.type === "card" ? cards.get(content.data.card_id)?.json : content) };
    }
    const file = files.get(content.image_key ?? content.file_key);
    return { ...blank, file: file && { ...file, isPicture: msg_type === "image" } };
  }

  const stage: Stage = {
    config: { app_id: APP_ID, app_secret: "${BOT_SECRET}", domain: http.address },
    secret: SECRET,
    ids: { ada: "ou_ada", ben: "ou_ben", eve: "ou_eve" },
    group: "oc_group",
    violations,
    privateChat: (who) => `oc_${who}`,
    threads: () =>
      [...new Set([...messages.values()].map(({ chat }) => chat))]
        .filter((chat) => chat.includes("/"))
        .map((chat) => ({ chat, name: messages.get(chat.split("/")[1]).content.text })),
    shown: (chat) => [...messages.values()].filter((message) => message.chat === chat).map(show),
    write(who, chat, text, attached = []) {
      const written = attached.map(({ name, type, content, isVoice }) => {
        const key = `key_${++order}`;
        files.set(key, { name, content });
        return type.startsWith("image/")
          ? writeRaw(who, chat, "image", { image_key: key })
          : writeRaw(who, chat, isVoice ? "audio" : "file", { file_key: key, file_name: name });
      });
      return [...written, ...(text ? [writeRaw(who, chat, "text", { text })] : [])][0];
    },
    async press(who, chat, message, value) {
      const context = { open_message_id: `om_${message.order}`, open_chat_id: chat.split("/")[0] };
      // The frame type of a real button press is not known, so the emulator alternates between both.
      const acknowledged = deliver(
        "card.action.trigger",
        { operator: { open_id: `ou_${who}` }, action: { tag: "button", value }, context },
        order % 2 ? "card" : "event",
      );
      if (socket) await acknowledged;
      return false;
    },
    remove(_chat, message) {
      messages.delete(`om_${message.order}`);
      void deliver("im.message.recalled_v1", { message_id: `om_${message.order}` });
    },
    failNextSend: (fault) => {
      faults.push(fault);
    },
    disturb: () => socket?.terminate(),
    goSilent() {
      socket?.pause();
      socket = undefined;
    },
    isListening: () => socket !== undefined,
    close() {
      for (const { deadline } of unacknowledged.values()) clearTimeout(deadline);
      for (const ws of sockets.clients) ws.terminate();
      http.close();
    },
  };
  return { ...stage, state, files, writeRaw };
}
