// A loopback Bot API for the real telegraf. It enforces the token, confirmation by offset, one poller, HTML, lengths,
// "message is not modified", command names, 20 sends and edits a minute in a group, and 300 in ten seconds in all.
import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { type Request, type Shown, sendJson, startHttp } from "./stage.ts";
import { ApiFailure, badRequest, checkAgainstPublished, checkedText, type Keyboard } from "./telegram-rules.ts";

export const TOKEN = "123456:EMULATED-secret";
const BOT = { id: 123_456, is_bot: true, first_name: "Bot", username: "emu_bot" };

export interface User {
  id: number;
  first_name: string;
}

export interface Message {
  message_id: number;
  from: User & { is_bot: boolean };
  chat: { id: number; type: string };
  message_thread_id?: number;
  is_topic_message?: boolean;
  text: string;
  reply_markup?: Keyboard;
  /** As the bot sent it. */
  source?: string;
  file?: Shown["file"];
}

/** The fields of all methods together. */
interface Body {
  chat_id: number;
  message_id: number;
  message_thread_id?: number;
  text?: string;
  parse_mode?: string;
  reply_markup?: Keyboard;
  document?: { name: string; content: Buffer };
  photo?: { name: string; content: Buffer };
  file_id?: string;
  name?: string;
  offset?: number;
  timeout?: number;
  commands?: { command: string; description: string }[];
}

type Fault = ApiFailure | { page: number } | { losesAnswer: true } | { hangs: true };
interface Call {
  method: string;
  body: Body;
  refused?: string;
  fault?: Fault;
  result?: unknown;
}
const CONFLICT = new ApiFailure(409, "Conflict: terminated by other getUpdates request");
const FORUM = -2000;

export async function startTelegramEmulator() {
  const files: Buffer[] = [];
  const topics: { id: number; name: string }[] = [];
  const calls: Call[] = [];
  const watchers = new Set<(call: Call) => void>();
  const messages = new Map<number, Message>();
  const faults: { method: string; failure: Fault }[] = [];
  const groupCalls = new Map<number, number[]>();
  const allCalls: number[] = [];
  let updates: { update_id: number }[] = [];
  let poller: { wake(): void; conflict(): void } | undefined;
  let lastId = 0;

  function post(from: Message["from"], chatId: number, thread: number | undefined, fields: object): Message {
    const chat = { id: chatId, type: chatId > 0 ? "private" : "supergroup", is_forum: chatId === FORUM || undefined };
    const topic = thread ? { message_thread_id: thread, is_topic_message: true } : {};
    const message = { message_id: ++lastId, from, chat, ...topic, ...fields } as Message;
    messages.set(message.message_id, message);
    return message;
  }

  function push(update: object) {
    updates.push({ update_id: ++lastId, ...update });
    poller?.wake();
  }

  function spend(chatId: number) {
    while (allCalls[0] < Date.now() - 10_000) allCalls.shift();
    if (allCalls.length >= 300) throw new ApiFailure(429, "Too Many Requests: retry after 3", { retry_after: 3 });
    allCalls.push(Date.now());
    if (chatId > 0) return;
    const recent = (groupCalls.get(chatId) ?? []).filter((time) => time > Date.now() - 60_000);
    const retry_after = Math.ceil((recent[0] + 60_000 - Date.now()) / 1000);
    if (recent.length >= 20) {
      throw new ApiFailure(429, `Too Many Requests: retry after ${retry_after}`, { retry_after });
    }
    groupCalls.set(chatId, [...recent, Date.now()]);
  }

  function sendFile({ chat_id, message_thread_id, document, photo }: Body) {
    spend(Number(chat_id));
    const file = { ...(document ?? photo), isPicture: photo !== undefined };
    if (file.content.length > (photo ? 10 : 50) * 2 ** 20) throw new ApiFailure(413, "Request Entity Too Large");
    return { message_id: post(BOT, Number(chat_id), Number(message_thread_id), { text: "", file }).message_id };
  }

  const methods: Record<string, (body: Body, response: ServerResponse) => unknown> = {
    getMe: () => BOT,
    deleteWebhook: () => true,
    answerCallbackQuery: () => true,
    sendChatAction: () => true,
    setMyCommands({ commands = [] }) {
      const isValid = commands.every(
        ({ command, description }) => /^[a-z\d_]{1,32}$/.test(command) && description.length <= 256,
      );
      if (!isValid) throw badRequest("BOT_COMMAND_INVALID");
      return true;
    },
    async getUpdates({ offset = 0, timeout = 0 }, response) {
      poller?.conflict();
      updates = updates.filter(({ update_id }) => update_id >= offset);
      if (updates.length === 0 && timeout > 0) {
        await new Promise<void>((wake, reject) => {
          poller = {
            wake,
            conflict: () => reject(CONFLICT),
          };
          const self = poller;
          setTimeout(() => poller === self && wake(), timeout * 1000).unref();
          response.on("close", wake);
        });
      }
      return updates.slice(0, 100);
    },
    sendMessage(body) {
      spend(body.chat_id);
      const fields = { text: checkedText(body), source: body.text, reply_markup: body.reply_markup };
      return post(BOT, body.chat_id, body.message_thread_id, fields);
    },
    sendDocument: sendFile,
    sendPhoto: sendFile,
    getFile: ({ file_id }) => ({ file_id, file_path: `files/${file_id}` }),
    createForumTopic({ chat_id, name = "" }) {
      if (chat_id !== FORUM) throw badRequest("the chat is not a forum");
      spend(chat_id);
      topics.push({ id: ++lastId, name });
      return { message_thread_id: lastId, name };
    },
    editMessageText(body) {
      spend(body.chat_id);
      const message = messages.get(body.message_id);
      if (message?.chat.id !== body.chat_id) throw badRequest("message to edit not found");
      const isSame =
        message.source === body.text && JSON.stringify(message.reply_markup) === JSON.stringify(body.reply_markup);
      if (isSame) throw badRequest("message is not modified");
      return Object.assign(message, { text: checkedText(body), source: body.text, reply_markup: body.reply_markup });
    },
    deleteMessage({ message_id }) {
      if (!messages.delete(message_id)) throw badRequest("message to delete not found");
      return true;
    },
  };

  async function serve({ url, body: { method: _repeatedInUploads, ...body } }: Request, response: ServerResponse) {
    if (url.pathname.startsWith(`/file/bot${TOKEN}/files/`)) {
      return response.end(files[Number(url.pathname.split("/").at(-1))]);
    }
    const [, token, method = ""] = /^\/bot([^/]+)\/(\w+)/.exec(url.pathname) ?? [];
    const call: Call = { method, body };
    calls.push(call);
    const answer = (status: number, json: object) => sendJson(response, status, json);
    const at = faults.findIndex((fault) => fault.method === method);
    const failure = at < 0 ? undefined : faults.splice(at, 1)[0].failure;
    call.fault = failure;
    if (failure && "page" in failure) return response.writeHead(failure.page).end("<html>blocked</html>");
    try {
      if (token !== TOKEN) throw new ApiFailure(401, "Unauthorized");
      if (failure instanceof ApiFailure) throw failure;
      if (!methods[method]) throw new ApiFailure(404, "Not Found");
      checkAgainstPublished(method, call.body);
      const result = await methods[method](call.body, response);
      call.result = result;
      for (const watcher of watchers) watcher(call);
      if (failure) return "hangs" in failure ? undefined : response.destroy();
      return answer(200, { ok: true, result });
    } catch (error) {
      if (!(error instanceof ApiFailure)) throw error;
      if (!failure) call.refused = error.message;
      return answer(error.code, {
        ok: false,
        error_code: error.code,
        description: error.message,
        parameters: error.parameters,
      });
    }
  }

  const http = await startHttp(serve);

  return {
    apiRoot: http.address,
    forum: FORUM,
    topics,
    /** The poll under way is never answered. */
    forgetPoller() {
      poller = undefined;
    },
    keepFile: (content: Buffer) => String(files.push(content) - 1),
    pollFromElsewhere: () => faults.push({ method: "getUpdates", failure: CONFLICT }) && poller?.conflict(),
    calls,
    /** Each listener is called after every successful call. */
    watchers,
    messages,
    /** `content` is the text, or the fields of another kind of message. */
    write(from: User, chatId: number, content: string | object, thread?: number) {
      const message = post(
        { ...from, is_bot: false },
        chatId,
        thread,
        typeof content === "string" ? { text: content } : content,
      );
      push({ message });
      return message;
    },
    deliverAgain: (message: Message) => push({ message }),
    press(from: User, message: Message, data: string) {
      push({ callback_query: { id: `press-${++lastId}`, from: { ...from, is_bot: false }, message, data } });
    },
    failNext(method: string, failure: Fault) {
      faults.push({ method, failure });
    },
    /** Resolves once all that a dead client had sent has been read. */
    async drained() {
      const connections = promisify(http.server.getConnections.bind(http.server));
      do await sleep(20);
      while ((await connections()) > 0);
      await sleep(20);
    },
    close: http.close,
  };
}
export type TelegramEmulator = Awaited<ReturnType<typeof startTelegramEmulator>>;
