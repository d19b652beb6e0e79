import type { Readable } from "node:stream";
import type { AdapterHost, Budget, ChatAdapter, Outgoing, OutgoingFile } from "../../chat/adapter.ts";
import { ConnectionHealth } from "../../chat/connection-health.ts";
import { contentOf, isPicture } from "../../chat/file-content.ts";
import type { TelegramConfig } from "../../config/bots.ts";
import type { Logger } from "../../lib/log.ts";
import { isBadRequest, TelegramApi, toDeliveryError } from "./api.ts";
import { fits, toHtml, toPlainText } from "./html.ts";
import { poll } from "./poller.ts";
import { parseChatId } from "./updates.ts";

const BURST = 3;
const PRIVATE_INTERVAL_MS = 1000;
/** A group allows 20 sends and edits a minute: 3 in the burst, 16 at this pace, and one to spare. */
const GROUP_INTERVAL_MS = 3750;
const MAX_PHOTO_BYTES = 10_000_000;
const UPLOAD_MS = 10 * 60_000;
const BAD_MARKUP = /can't parse entities|ENTITIES_TOO_LONG|ENTITY_|wrong http url/i;

interface MessageFields {
  text: string;
  parse_mode?: "HTML";
  link_preview_options: { is_disabled: true };
  reply_markup: { inline_keyboard: { text: string; callback_data: string }[][] };
}

export class TelegramAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 250,
    callsPerSecond: 30,
    typingMs: 4000,
    uploadBytes: 50_000_000,
    downloadBytes: 20_000_000,
    notifies: true,
    deduplicatesSends: false,
  };
  readonly health: ConnectionHealth;
  readonly fits = fits;
  private readonly api: TelegramApi;
  private readonly stopping = new AbortController();
  private polling: Promise<void> | undefined;

  constructor(
    config: TelegramConfig,
    private readonly log: Logger,
  ) {
    this.health = new ConnectionHealth("Telegram", log);
    this.api = new TelegramApi(config);
  }

  async start(host: AdapterHost): Promise<void> {
    this.polling = poll(this.api, host, this.health, this.log, this.stopping.signal);
  }

  budget(chatId: string): Budget {
    const { chat_id } = parseChatId(chatId);
    return {
      key: `telegram:${chat_id}`,
      burst: BURST,
      intervalMs: chat_id > 0 ? PRIVATE_INTERVAL_MS : GROUP_INTERVAL_MS,
    };
  }

  async send(chatId: string, message: Outgoing): Promise<string> {
    const { file } = message;
    const destination = parseChatId(chatId);
    const sent = await this.write(
      withoutPrivateMention(message, chatId),
      (fields): Promise<{ message_id: number }> =>
        file ? this.sendFile(chatId, file) : this.api.call("sendMessage", { ...destination, ...fields }),
    );
    return String(sent.message_id);
  }

  async edit(chatId: string, ref: string, message: Outgoing): Promise<void> {
    const { chat_id } = parseChatId(chatId);
    await this.write(withoutPrivateMention(message, chatId), (fields) =>
      this.api.call("editMessageText", { chat_id, message_id: Number(ref), ...fields }).catch((error: unknown) => {
        if (!isBadRequest(error, /message is not modified/)) throw error;
      }),
    );
  }

  async remove(chatId: string, ref: string): Promise<void> {
    await this.api
      .call("deleteMessage", { chat_id: parseChatId(chatId).chat_id, message_id: Number(ref) })
      .catch((error: unknown) => {
        throw toDeliveryError(error);
      });
  }

  async typing(chatId: string): Promise<void> {
    await this.api.call("sendChatAction", { ...parseChatId(chatId), action: "typing" });
  }

  download(fileId: string): Promise<Readable> {
    return this.api.download(fileId);
  }

  async openThread(chatId: string, name: string): Promise<string> {
    const topic = await this.api.call("createForumTopic", { chat_id: Number(chatId), name });
    return `${chatId}/${topic.message_thread_id}`;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.polling;
  }

  private async sendFile(chatId: string, file: OutgoingFile): Promise<{ message_id: number }> {
    const destination = parseChatId(chatId);
    // telegraf puts the file name in a header without escaping it.
    const upload = { source: await contentOf(file), filename: file.name.replace(/["\p{Cc}]/gu, "_") };
    const asDocument = (): Promise<{ message_id: number }> =>
      this.api.call("sendDocument", { ...destination, document: upload }, { waitMs: UPLOAD_MS });
    if (!isPicture(file) || upload.source.length > MAX_PHOTO_BYTES) return asDocument();
    // A plot that is too wide or too tall for a photo still goes as a file.
    return this.api
      .call("sendPhoto", { ...destination, photo: upload }, { waitMs: UPLOAD_MS })
      .catch((error: unknown) => {
        if (!isBadRequest(error, /PHOTO|IMAGE/i)) throw error;
        return asDocument();
      });
  }

  private async write<T>(message: Outgoing, call: (fields: MessageFields) => Promise<T>): Promise<T> {
    const inline_keyboard = message.buttons.map((row) =>
      row.map(({ id, label }) => ({ text: label, callback_data: id })),
    );
    // Link previews are off, because Telegram would fetch any address that the agent wrote.
    const common = { link_preview_options: { is_disabled: true }, reply_markup: { inline_keyboard } } as const;
    try {
      return await call({ ...common, text: toHtml(message), parse_mode: "HTML" }).catch((error: unknown) => {
        if (!isBadRequest(error, BAD_MARKUP)) throw error;
        return call({ ...common, text: toPlainText(message) });
      });
    } catch (error) {
      throw toDeliveryError(error);
    }
  }
}

/** A private chat needs no mention, because every new message there notifies the user. */
function withoutPrivateMention(message: Outgoing, chatId: string): Outgoing {
  return parseChatId(chatId).chat_id > 0 ? { ...message, notify: undefined } : message;
}
