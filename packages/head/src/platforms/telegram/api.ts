import type { Readable } from "node:stream";
import { Telegram, TelegramError } from "telegraf";
import { DeliveryError } from "../../chat/adapter.ts";
import type { TelegramConfig } from "../../config/bots.ts";
import { openUrl } from "../../lib/download.ts";
import { messageOf } from "../../lib/errors.ts";
import { proxyAgentFor } from "../../lib/proxy.ts";

/** telegraf's own limit is 500 s. */
const CALL_TIMEOUT_MS = 30_000;
/** The bot cannot write to the chat at all, as in `chat not found`. Missing rights for files alone do not count. */
const CHAT_UNAVAILABLE =
  /chat not found|thread not found|TOPIC_|upgraded|not enough rights(?! to send (documents|photos))/;

type Method = Parameters<Telegram["callApi"]>[0];
type Payload<M extends Method> = Parameters<typeof Telegram.prototype.callApi<M>>[1];
type Answer<M extends Method> = ReturnType<typeof Telegram.prototype.callApi<M>>;
type ClientSignal = NonNullable<Parameters<Telegram["callApi"]>[2]>["signal"];

/** telegraf's client, with a time limit on every call. */
export class TelegramApi {
  private readonly client: Telegram;
  private readonly filesRoot: string;

  constructor({ token, api_root }: TelegramConfig) {
    // Without the slash, a root with a path would lose its last part.
    const apiRoot = (api_root ?? "https://api.telegram.org").replace(/\/?$/, "/");
    const agent = proxyAgentFor(apiRoot);
    this.client = new Telegram(token.reveal(), agent ? { apiRoot, agent } : { apiRoot });
    this.filesRoot = `${apiRoot}file/bot${token.reveal()}/`;
  }

  async download(file_id: string): Promise<Readable> {
    return openUrl(this.filesRoot + (await this.call("getFile", { file_id })).file_path);
  }

  async call<M extends Method>(
    method: M,
    payload: Payload<M>,
    { waitMs = 0, signal = new AbortController().signal } = {},
  ): Promise<Awaited<Answer<M>>> {
    const abort = new AbortController();
    const giveUp = (): void => abort.abort();
    const timer = setTimeout(giveUp, waitMs + CALL_TIMEOUT_MS);
    signal.addEventListener("abort", giveUp);
    try {
      signal.throwIfAborted();
      // telegraf's types ask for a polyfill's AbortSignal, but it works with the native one.
      const options = { signal: abort.signal as unknown as ClientSignal };
      return (await this.client.callApi(method, payload, options)) as Awaited<Answer<M>>;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
    }
  }
}

export function isBadRequest(error: unknown, description: RegExp): boolean {
  return error instanceof TelegramError && error.code === 400 && description.test(error.description);
}

export function toDeliveryError(error: unknown): unknown {
  if (!(error instanceof TelegramError)) return error;
  const { code, description, parameters } = error;
  if (code === 429) return new DeliveryError("rate_limited", description, (parameters?.retry_after ?? 5) * 1000);
  if (isBadRequest(error, /message to (edit|delete) not found|MESSAGE_ID_INVALID/)) {
    return new DeliveryError("gone", description);
  }
  if (code === 403 || isBadRequest(error, CHAT_UNAVAILABLE)) {
    return new DeliveryError("away", description);
  }
  return code === 400 || code === 413 ? new DeliveryError("refused", description) : error;
}

/** Why polling failed, and what to do. */
export function describeFailure(error: unknown): string {
  const code = error instanceof TelegramError ? error.code : undefined;
  if (code === 401 || code === 404) return "Telegram refused the token. Check bot.telegram.token against @BotFather.";
  if (code === 409) return "Another program is polling with this token. Stop it, or give Farhand a bot of its own.";
  if (error instanceof Error && "type" in error && error.type === "invalid-json") {
    return "Something other than Telegram answered, such as a proxy's error page.";
  }
  return `Cannot reach Telegram: ${messageOf(error)}`;
}
