// A loopback Discord, REST and gateway, for the real discord.js. It enforces the token, the Message Content intent,
// lengths, components, nonces, five writes in five seconds to a channel (a guess: Discord publishes no figure), and
// the 3 s in which an interaction must be answered. It keeps no events for an absent bot, and resumes no session.
import type { ServerResponse } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";
import { breachInCommands, breachInMessage, breachOfSchema, pingsOf } from "./discord-rules.ts";
import {
  type Attached,
  type Fault,
  type Json,
  NAMES,
  type Request,
  renderMarkdown,
  type Shown,
  type Stage,
  sendJson,
  startHttp,
  type Who,
} from "./stage.ts";

const TOKEN = "emulated.discord.EMULATED-secret";
const MESSAGE_CONTENT = 1 << 15;
const CALLBACK_SCHEMAS: Record<number, string> = {
  4: "CreateMessageInteractionCallbackRequest",
  6: "UpdateMessageInteractionCallbackRequest",
  8: "ApplicationCommandAutocompleteCallbackRequest",
  9: "ModalInteractionCallbackRequest",
};
type Answer = [status: number, body?: Json];

export async function startDiscord() {
  let order = 0;
  const newId = () => String(((BigInt(Date.now()) - 1_420_070_400_000n) << 22n) + BigInt(++order));
  const person = (username: string) => ({ id: newId(), username: username.toLowerCase(), global_name: username });
  const bot = { ...person("Bot"), bot: true };
  const users = { ada: person(NAMES.ada), ben: person(NAMES.ben), eve: person(NAMES.eve) };
  const guildId = newId();
  const group = newId();
  const channels = new Map<string, Json>([[group, { id: group, type: 0, guild_id: guildId, name: "general" }]]);
  const direct = new Map<string, string>();
  for (const [who, user] of Object.entries(users)) {
    const id = newId();
    direct.set(who, id);
    channels.set(id, { id, type: 1, recipients: [user] });
  }
  const messages = new Map<string, Json>();
  const nonces = new Map<string, Json>();
  const files = new Map<string, Buffer>();
  const writes = new Map<string, number[]>();
  const interactions = new Map<string, (answer: Json) => void>();
  const faults: Fault[] = [];
  const violations: string[] = [];
  // Tests read the whole chat at every poll.
  const rendered = new Map<string, string>();
  const render = (content: string) => {
    if (!rendered.has(content)) rendered.set(content, renderMarkdown(content.replace(/^-# /gm, "")));
    return rendered.get(content);
  };
  const state = {
    allowsMessageContent: true,
    allowsThreads: true,
    allowsFiles: true,
    failingHistoryReads: 0,
    heartbeatMs: 41_250,
    commands: [] as Json[],
    typing: 0,
  };
  let socket: WebSocket | undefined;
  let sequence = 0;

  const dispatch = (t: string, d: Json) => socket?.send(JSON.stringify({ op: 0, s: ++sequence, t, d }));
  const breach = (why: string): Answer => {
    violations.push(why);
    return [400, { code: 50_035, message: `Invalid Form Body: ${why}` }];
  };
  const onWire = ({ file: _file, ...message }: Json) => message;

  function post(author: Json, channel_id: string, fields: Json) {
    const { guild_id } = channels.get(channel_id);
    const blank = {
      type: 0,
      content: "",
      mentions: [],
      mention_roles: [],
      attachments: [],
      embeds: [],
      components: [],
      pings: [],
    };
    const message = {
      ...blank,
      id: newId(),
      order,
      channel_id,
      guild_id,
      author,
      timestamp: new Date().toISOString(),
      ...fields,
    };
    messages.set(message.id, message);
    dispatch("MESSAGE_CREATE", onWire(message));
    return message;
  }

  function spend(key: string, response: ServerResponse): Answer | undefined {
    const recent = (writes.get(key) ?? []).filter((time) => time > Date.now() - 5000);
    const after = ((recent[0] ?? Date.now()) + 5000 - Date.now()) / 1000;
    response.setHeader("X-RateLimit-Limit", 5).setHeader("X-RateLimit-Remaining", Math.max(0, 4 - recent.length));
    response.setHeader("X-RateLimit-Reset-After", after).setHeader("X-RateLimit-Bucket", key.split(" ")[0]);
    if (recent.length < 5) {
      writes.set(key, [...recent, Date.now()]);
      return;
    }
    violations.push(`429 on ${key}`);
    return tooFast(after, response);
  }

  function tooFast(retry_after: number, response: ServerResponse): Answer {
    response.setHeader("Retry-After", Math.ceil(retry_after)).setHeader("X-RateLimit-Scope", "user");
    return [429, { message: "You are being rate limited.", retry_after, global: false }];
  }

  function send(channel: string, form: Json, response: ServerResponse): Answer {
    const body = form.payload_json ? JSON.parse(form.payload_json) : form;
    const file = form["files[0]"];
    if (file && !state.allowsFiles) return [403, { code: 50_013, message: "Missing Permissions" }];
    if (file?.content.length > 10 * 2 ** 20) return breach("the file is over 10 MiB");
    const fault = faults.shift();
    if (fault === "long wait") return tooFast(300, response);
    if (fault === "proxy page") return [403, "<html>blocked</html>"];
    const broken =
      breachInMessage(body, file !== undefined) ??
      breachOfSchema("MessageCreateRequest", body) ??
      (file?.content.length > 10 * 2 ** 20 ? "too large" : undefined);
    const refusal = spend(`send ${channel}`, response) ?? (broken ? breach(broken) : undefined);
    if (refusal) return refusal;
    const earlier = body.enforce_nonce && nonces.get(body.nonce);
    const message = earlier || post(bot, channel, { ...body, file, pings: pingsOf(body) });
    nonces.set(body.nonce, message);
    return fault === "lost answer" ? [502] : [200, onWire(message)];
  }

  function route({ method, url, headers, body }: Request, response: ServerResponse): Answer {
    const [, kind, id = "", part, partId = ""] = url.pathname.replace("/api/v10", "").split("/");
    if (kind === "interactions") {
      const broken = breachOfSchema(CALLBACK_SCHEMAS[body.type], body);
      const answer = interactions.get(id);
      if (broken) return breach(broken);
      answer?.(body);
      return answer ? [204] : [404, { code: 10_062, message: "Unknown interaction" }];
    }
    if (headers.authorization !== `Bot ${TOKEN}`) return [401, { code: 0, message: "401: Unauthorized" }];
    if (kind === "applications" && id === "@me") {
      return [200, { id: bot.id, name: bot.username, flags: state.allowsMessageContent ? 1 << 19 : 0 }];
    }
    if (kind === "gateway") {
      return [
        200,
        {
          url: gateway,
          shards: 1,
          session_start_limit: { total: 1000, remaining: 1000, reset_after: 0, max_concurrency: 1 },
        },
      ];
    }
    if (kind === "applications") {
      const broken = breachInCommands(body);
      state.commands = body;
      return broken ? breach(broken) : [200, []];
    }
    if (!channels.has(id)) return [404, { code: 10_003, message: "Unknown Channel" }];
    switch (`${method} ${part ?? ""}${partId && "/id"}`) {
      case "GET ":
        return [200, channels.get(id)];
      case "POST typing":
        state.typing++;
        return [204];
      case "POST messages":
        return send(id, body, response);
      case "GET messages": {
        if (state.failingHistoryReads-- > 0) return [500];
        const later = [...messages.values()].filter(
          (each) => each.channel_id === id && BigInt(each.id) > BigInt(url.searchParams.get("after") ?? 0),
        );
        // Newest first, and unlike events without the server's id.
        return [
          200,
          later
            .slice(0, Number(url.searchParams.get("limit")))
            .reverse()
            .map((each) => ({ ...onWire(each), guild_id: undefined })),
        ];
      }
      case "POST threads": {
        const broken = breachOfSchema("CreateTextThreadWithoutMessageRequest", body);
        if (broken) return breach(broken);
        if (!state.allowsThreads) return [403, { code: 50_013, message: "Missing Permissions" }];
        const thread = {
          id: newId(),
          type: 11,
          guild_id: guildId,
          parent_id: id,
          name: body.name,
          thread_metadata: { archived: false },
        };
        channels.set(thread.id, thread);
        dispatch("THREAD_CREATE", thread);
        return [200, thread];
      }
      case "PATCH messages/id": {
        const message = messages.get(partId);
        if (!message) return [404, { code: 10_008, message: "Unknown Message" }];
        const broken = breachInMessage(body, false) ?? breachOfSchema("MessageEditRequestPartial", body);
        const refusal = spend(`edit ${id}`, response) ?? (broken ? breach(broken) : undefined);
        return refusal ?? [200, onWire(Object.assign(message, body, { pings: [...message.pings, ...pingsOf(body)] }))];
      }
      case "DELETE messages/id":
        return messages.delete(partId) ? [204] : [404, { code: 10_008, message: "Unknown Message" }];
      default:
        return breach(`${method} ${url.pathname} is not emulated`);
    }
  }

  const http = await startHttp((request, response) => {
    if (files.has(request.url.pathname)) return response.end(files.get(request.url.pathname));
    const [status, body] = route(request, response);
    return typeof body === "string" ? response.writeHead(status).end(body) : sendJson(response, status, body);
  });
  const gateway = http.address.replace("http", "ws");
  const sockets = new WebSocketServer({ server: http.server }).on("connection", (ws) => {
    ws.send(JSON.stringify({ op: 10, d: { heartbeat_interval: state.heartbeatMs } }));
    ws.on("error", () => {}).on("close", () => {
      if (socket === ws) socket = undefined;
    });
    ws.on("message", (raw) => {
      const { op, d } = JSON.parse(String(raw));
      if (op === 1) ws.send(JSON.stringify({ op: 11 }));
      if (op === 6) ws.send(JSON.stringify({ op: 9, d: false }));
      if (op !== 2) return;
      if (d.token !== TOKEN) return ws.close(4004, "Authentication failed.");
      if (d.intents & MESSAGE_CONTENT && !state.allowsMessageContent) return ws.close(4014, "Disallowed intent(s).");
      socket = ws;
      sequence = 0;
      const application = { id: bot.id, flags: 0 };
      dispatch("READY", {
        v: 10,
        user: bot,
        guilds: [{ id: guildId, unavailable: true }],
        session_id: "s",
        resume_gateway_url: gateway,
        application,
      });
      const ofType = (type: number) => [...channels.values()].filter((channel) => channel.type === type);
      const roles = [
        { id: guildId, name: "@everyone", permissions: "8", position: 0 },
        { id: "777", name: "Farhand", permissions: "0", position: 1, tags: { bot_id: bot.id } },
      ];
      dispatch("GUILD_CREATE", {
        id: guildId,
        name: "guild",
        unavailable: false,
        channels: ofType(0),
        threads: ofType(11),
        roles,
        members: [],
      });
    });
  });

  /** Resolves with the bot's answer. */
  function interact(who: Who, chat: string, type: number, data: Json, message?: Json): Promise<Json> {
    const id = newId();
    const channel = channels.get(chat);
    const from = channel.guild_id
      ? { guild_id: guildId, member: { user: users[who], roles: [], permissions: "8" } }
      : { user: users[who] };
    const rest = {
      application_id: bot.id,
      version: 1,
      app_permissions: "8",
      entitlements: [],
      authorizing_integration_owners: {},
    };
    dispatch("INTERACTION_CREATE", {
      id,
      type,
      data,
      token: `token${id}`,
      channel,
      channel_id: chat,
      message: message && onWire(message),
      ...from,
      ...rest,
    });
    return new Promise((resolve) => {
      const settle = (answer: Json) => {
        clearTimeout(deadline);
        interactions.delete(id);
        resolve(answer);
      };
      const deadline = setTimeout(() => {
        violations.push(`interaction of type ${type} not answered in 3 s`);
        settle(undefined);
      }, 3000);
      interactions.set(id, settle);
    });
  }

  const find = ({ order }: Shown) => [...messages.values()].find((message) => message.order === order);
  const stage: Stage = {
    config: { token: "${BOT_SECRET}", api_root: `${http.address}/api` },
    secret: TOKEN,
    ids: { ada: users.ada.id, ben: users.ben.id, eve: users.eve.id },
    group,
    violations,
    privateChat: (who) => direct.get(who) ?? "",
    threads: () => [...channels.values()].filter(({ type }) => type === 11).map(({ id, name }) => ({ chat: id, name })),
    shown: (chat) =>
      [...messages.values()]
        .filter(({ author, channel_id }) => author === bot && channel_id === chat)
        .map(({ order, content, components, file, pings }) => ({
          order,
          pings,
          file: file && { ...file, isPicture: /\.png$/.test(file.name) },
          text: render(content),
          buttons: components
            .flatMap((row: Json) => row.components)
            .flatMap(
              ({ custom_id, label, options }: Json) =>
                options?.map((option: Json) => ({
                  label: option.label,
                  value: { custom_id, component_type: 3, values: [option.value] },
                })) ?? { label, value: { custom_id, component_type: 2 } },
            ),
        })),
    write(who, chat, text, attached = []) {
      const paste: Attached[] =
        text.length > 2000 ? [{ name: "message.txt", type: "", content: Buffer.from(text) }] : [];
      const attachments = [...attached, ...paste].map(({ name, type, content }) => {
        const path = `/attachments/${newId()}`;
        files.set(path, content);
        return {
          id: newId(),
          url: http.address + path,
          filename: name,
          size: content.length,
          content_type: type || undefined,
        };
      });
      const mentions = text.includes(`<@${bot.id}>`) ? [bot] : [];
      const message = post(users[who], chat, {
        content: paste.length > 0 ? "" : text,
        attachments,
        mentions,
        mention_roles: text.includes("<@&777>") ? ["777"] : [],
        flags: attached[0]?.isVoice ? 1 << 13 : 0,
      });
      return { order: message.order, again: () => dispatch("MESSAGE_CREATE", message) };
    },
    async press(who, chat, message, value, words) {
      const answer = await interact(who, chat, 3, value, find(message));
      if (answer?.type !== 9) return false;
      const components = [{ type: 1, components: [{ type: 4, custom_id: "text", value: words }] }];
      await interact(who, chat, 5, { custom_id: answer.data.custom_id, components }, find(message));
      return true;
    },
    remove: (_chat, message) => {
      messages.delete(find(message).id);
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
      for (const ws of sockets.clients) ws.terminate();
      http.close();
    },
  };
  const optionsOf = (options: Json, focused?: string) =>
    Object.entries(options).map(([name, value]) => ({
      type: value === true ? 5 : 3,
      name,
      value,
      focused: name === focused || undefined,
    }));
  return {
    ...stage,
    state,
    botId: bot.id,
    closeGateway: (code: number) => socket?.close(code),
    slash: (who: Who, chat: string, name: string, options = {}) =>
      interact(who, chat, 2, { id: newId(), type: 1, name, options: optionsOf(options) }),
    /** The last option is the one being typed. */
    complete: async (who: Who, chat: string, name: string, options: Json): Promise<string[]> => {
      const answer = await interact(who, chat, 4, {
        id: newId(),
        type: 1,
        name,
        options: optionsOf(options, Object.keys(options).at(-1)),
      });
      return answer.data.choices.map(({ value }: Json) => value);
    },
  };
}
