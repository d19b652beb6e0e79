import type { Readable } from "node:stream";
import * as z from "zod";
import {
  type AdapterHost,
  type Budget,
  type ChatAdapter,
  DeliveryError,
  type Outgoing,
  type OutgoingFile,
} from "../../chat/adapter.ts";
import { ConnectionHealth } from "../../chat/connection-health.ts";
import { contentOf, isPicture } from "../../chat/file-content.ts";
import type { LarkConfig } from "../../config/bots.ts";
import { fingerprint } from "../../lib/hash.ts";
import type { Logger } from "../../lib/log.ts";
import { hasCode, LarkApi, toDeliveryError } from "./api.ts";
import { fitsCard, fitsText, toCard, toText } from "./card.ts";
import { CardWriter, type StreamedCard } from "./card-writer.ts";
import { listen } from "./connection.ts";
import { parseChatId } from "./events.ts";

const MAX_IMAGE_BYTES = 10_000_000;
/** Lark allows 20 edits of a text message, and some must be left for its final form. */
const MAX_PROGRESS_EDITS = 16;
const Sent = z.object({ data: z.object({ message_id: z.string() }) });

export class LarkAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 250,
    callsPerSecond: 16,
    typingMs: 60_000,
    uploadBytes: 30_000_000,
    downloadBytes: 100_000_000,
    notifies: true,
    deduplicatesSends: true,
  };
  readonly fits: ChatAdapter["fits"];
  readonly health: ConnectionHealth;
  private readonly api: LarkApi;
  private readonly cards: CardWriter;
  /** Cards that were created for a send that has not succeeded yet, by retry key. The retry must reuse the card. */
  private readonly pendingCards = new Map<string, StreamedCard>();
  private readonly lostThreads = new Set<string>();
  private readonly liveTexts = new Map<string, { edits: number; at: number }>();
  /**
   * Cards that are still being updated. Recalls are tracked here, because writes to a recalled message's card still
   * succeed.
   */
  private readonly liveCards = new Map<string, { isRecalled: boolean }>();
  private readonly stopping = new AbortController();
  private listening: Promise<void> | undefined;

  constructor(
    private readonly config: LarkConfig,
    private readonly log: Logger,
  ) {
    this.fits = config.use_cards ? fitsCard : fitsText;
    this.health = new ConnectionHealth("Lark", log);
    this.api = new LarkApi(config);
    this.cards = new CardWriter(this.api, log);
  }

  async start(host: AdapterHost): Promise<void> {
    const { api, health, log } = this;
    const onRecalled = (messageId: string): void => {
      if (this.liveCards.has(messageId)) this.liveCards.set(messageId, { isRecalled: true });
    };
    this.listening = listen({
      api,
      host,
      health,
      log,
      signal: this.stopping.signal,
      hasCards: this.config.use_cards,
      onRecalled,
    });
  }

  /**
   * Lark allows five sends a second in a chat, including its threads. Patches are slower, because others report that
   * fast ones stop being applied.
   */
  budget(chatId: string): Budget {
    const intervalMs = this.config.use_cards && this.cards.isAvailable ? 500 : 1500;
    return { key: `lark:${parseChatId(chatId).chat}`, burst: 3, intervalMs };
  }

  /** The ref is the message's id. For a streamed card, the card's id and creation time follow it. */
  send(chatId: string, message: Outgoing, retryKey: string): Promise<string> {
    return this.write(async (plain) => {
      if (message.file) return this.post(chatId, ...(await this.upload(message.file)), retryKey);
      if (!this.config.use_cards) return this.post(chatId, "text", { text: toText(message) }, retryKey);
      const card = toCard(message, chatId, { plain });
      const earlier = plain ? undefined : this.pendingCards.get(retryKey);
      const streamed =
        earlier ??
        (message.live && this.cards.isAvailable && !plain ? await this.cards.create(card, message) : undefined);
      if (!streamed) return this.post(chatId, "interactive", card, retryKey);
      this.pendingCards.set(retryKey, streamed);
      // The key includes the card's id. Otherwise Lark would treat a different card as a duplicate, and return the
      // first message.
      const messageId = await this.post(
        chatId,
        "interactive",
        { type: "card", data: { card_id: streamed.id } },
        fingerprint([retryKey, streamed.id]),
      );
      this.pendingCards.delete(retryKey);
      if (message.live) this.liveCards.set(messageId, { isRecalled: false });
      return `${messageId} ${streamed.id} ${streamed.createdAt}`;
    });
  }

  edit(chatId: string, ref: string, message: Outgoing): Promise<void> {
    const [message_id = "", cardId, createdAt] = ref.split(" ");
    return this.write(async (plain) => {
      if (!this.config.use_cards && !cardId) return this.editText(message_id, message);
      const card = toCard(message, chatId, { plain });
      if (!cardId) {
        return this.api.act(({ im }) =>
          im.message.patch({ path: { message_id }, data: { content: JSON.stringify(card) } }),
        );
      }
      const isRecalled = this.liveCards.get(message_id)?.isRecalled === true;
      if (isRecalled || !message.live) this.liveCards.delete(message_id);
      else this.liveCards.set(message_id, { isRecalled });
      if (isRecalled) throw new DeliveryError("gone", "the message was recalled");
      return this.cards.update({ id: cardId, createdAt: Number(createdAt) }, message, card, { isPlain: plain });
    });
  }

  remove(_chatId: string, ref: string): Promise<void> {
    const [message_id = ""] = ref.split(" ");
    this.liveCards.delete(message_id);
    return this.write(() => this.api.act(({ im }) => im.message.delete({ path: { message_id } })));
  }

  /** Lark has no typing indicator. */
  async typing(): Promise<void> {}

  async download(ref: string): Promise<Readable> {
    const [message_id = "", type = "", file_key = ""] = ref.split(" ");
    const Resource = z.custom<{ getReadableStream(): Readable }>(
      (value) => value instanceof Object && "getReadableStream" in value,
    );
    return (
      await this.api.call(Resource, ({ im }) =>
        im.messageResource.get({ path: { message_id, file_key }, params: { type } }),
      )
    ).getReadableStream();
  }

  /** A thread starts from a message, which serves as its title. */
  async openThread(chatId: string, name: string): Promise<string> {
    const root = await this.post(chatId, "text", { text: name }, fingerprint([chatId, name]));
    const thread = `${chatId}/${root}`;
    // Only a reply shows whether this group has threads.
    await this.post(thread, "text", { text: "Write to the agent here." }, fingerprint(thread));
    return thread;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.listening;
  }

  private async post(chatId: string, msg_type: string, content: object, uuid: string): Promise<string> {
    const { chat, root } = parseChatId(chatId);
    const data = { msg_type, content: JSON.stringify(content), uuid };
    const sent = await this.api
      .call(Sent, ({ im }) =>
        root
          ? im.message.reply({ path: { message_id: root }, data: { ...data, reply_in_thread: true } })
          : im.message.create({ params: { receive_id_type: "chat_id" }, data: { ...data, receive_id: chat } }),
      )
      .catch(async (error: unknown) => {
        if (root && hasCode(error, "gone")) await this.reportLostThread(chat, root);
        throw error;
      });
    return sent.data.message_id;
  }

  /** Nothing can be sent to a thread whose first message has been recalled. */
  private async reportLostThread(chat: string, root: string): Promise<void> {
    if (this.lostThreads.has(root)) return;
    const text =
      "Farhand cannot write in a session's thread, because its first message was recalled. Use /resume to continue the session.";
    await this.post(chat, "text", { text }, `lost ${root}`);
    this.lostThreads.add(root);
  }

  /** The interval between progress edits keeps growing, so that the allowed edits last for a quarter of an hour. */
  private async editText(message_id: string, message: Outgoing): Promise<void> {
    const { edits, at } = this.liveTexts.get(message_id) ?? { edits: 0, at: 0 };
    if (message.live) {
      const intervalMs = 1000 * (1.5 ** edits - 1);
      if (edits >= MAX_PROGRESS_EDITS || performance.now() - at < intervalMs) return;
      this.liveTexts.set(message_id, { edits: edits + 1, at: performance.now() });
    } else {
      this.liveTexts.delete(message_id);
    }
    await this.api.act(({ im }) =>
      im.message.update({
        path: { message_id },
        data: { msg_type: "text", content: JSON.stringify({ text: toText(message) }) },
      }),
    );
  }

  private async upload(file: OutgoingFile): Promise<[type: string, content: object]> {
    const bytes = await contentOf(file);
    if (isPicture(file) && bytes.length <= MAX_IMAGE_BYTES) {
      const sent = this.api.call(z.object({ image_key: z.string() }), ({ im }) =>
        im.image.create({ data: { image_type: "message", image: bytes } }),
      );
      // One that Lark cannot read as a picture still goes as a file.
      const image = await sent.catch(() => undefined);
      if (image) return ["image", image];
    }
    const data = { file_type: "stream", file_name: file.name, file: bytes } as const;
    return ["file", await this.api.call(z.object({ file_key: z.string() }), ({ im }) => im.file.create({ data }))];
  }

  /** If Lark rejects a card's markup, the same text is sent again as plain text. */
  private async write<T>(attempt: (plain: boolean) => Promise<T>): Promise<T> {
    try {
      return await attempt(false).catch((error: unknown) => {
        if (!hasCode(error, "badCard")) throw error;
        return attempt(true);
      });
    } catch (error) {
      throw toDeliveryError(error);
    }
  }
}
