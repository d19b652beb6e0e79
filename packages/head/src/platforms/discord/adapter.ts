import type { Readable } from "node:stream";
import {
  ChannelType,
  DefaultRestOptions,
  DiscordAPIError,
  MessageFlags,
  RateLimitError,
  REST,
  RESTJSONErrorCodes,
  type RESTOptions,
  Routes,
} from "discord.js";
import * as z from "zod";
import { type AdapterHost, type Budget, type ChatAdapter, DeliveryError, type Outgoing } from "../../chat/adapter.ts";
import { ConnectionHealth } from "../../chat/connection-health.ts";
import { contentOf } from "../../chat/file-content.ts";
import type { DiscordConfig } from "../../config/bots.ts";
import { openUrl } from "../../lib/download.ts";
import type { Logger } from "../../lib/log.ts";
import { proxyDispatcherFor } from "../../lib/proxy.ts";
import { fits, toComponents, toContent } from "./format.ts";
import { listen } from "./gateway.ts";

/**
 * After waiting for a rate limit, discord.js sends the text that it was given, which may be stale by then. Longer waits
 * are left to the outbox, which sends the newest text.
 */
const MAX_INLINE_WAIT_MS = 1500;
const UPLOAD_TIMEOUT_MS = 10 * 60_000;
const WEEK_MINUTES = 10_080;
const Created = z.object({ id: z.string() });

export class DiscordAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 250,
    callsPerSecond: 45,
    typingMs: 9000,
    uploadBytes: 10 * 2 ** 20,
    downloadBytes: Number.POSITIVE_INFINITY,
    notifies: true,
    deduplicatesSends: true,
  };
  readonly fits = fits;
  readonly health: ConnectionHealth;
  private readonly restOptions: Partial<RESTOptions>;
  private readonly rest: REST;
  private readonly uploads: REST;
  private readonly stopping = new AbortController();
  private listening: Promise<void> | undefined;

  constructor(
    private readonly config: DiscordConfig,
    private readonly log: Logger,
  ) {
    this.health = new ConnectionHealth("Discord", log);
    this.restOptions = restOptionsFor(config);
    const rejectOnRateLimit = ({ retryAfter }: { retryAfter: number }): boolean => retryAfter > MAX_INLINE_WAIT_MS;
    this.rest = new REST({ ...this.restOptions, rejectOnRateLimit, retries: 0 });
    this.uploads = new REST({ ...this.rest.options, timeout: UPLOAD_TIMEOUT_MS });
  }

  async start(host: AdapterHost): Promise<void> {
    const { config, health, log } = this;
    this.listening = listen({ config, rest: this.restOptions, host, health, log, signal: this.stopping.signal });
  }

  /**
   * Discord publishes no limit. Other bots report five writes in five seconds, and Discord's rate limit headers
   * override this estimate.
   */
  budget(chatId: string): Budget {
    return { key: `discord:${chatId}`, burst: 3, intervalMs: 1200 };
  }

  async send(chatId: string, message: Outgoing, retryKey: string): Promise<string> {
    const { file } = message;
    const files = file && [{ name: file.name, contentType: file.type, data: await contentOf(file) }];
    const body = { ...toBody(message), nonce: retryKey, enforce_nonce: true };
    const post = (rest: REST): Promise<unknown> => rest.post(Routes.channelMessages(chatId), { body, files });
    const sent = await this.call(post, file ? this.uploads : this.rest).catch((error: unknown) => {
      // A channel that forbids files may still accept the messages after this one.
      throw file && error instanceof DeliveryError && error.kind === "away"
        ? new DeliveryError("refused", error.message)
        : error;
    });
    return Created.parse(sent).id;
  }

  async edit(chatId: string, ref: string, message: Outgoing): Promise<void> {
    await this.call((rest) =>
      rest.patch(Routes.channelMessage(chatId, ref), { body: { ...toBody(message), allowed_mentions: { parse: [] } } }),
    );
  }

  async remove(chatId: string, ref: string): Promise<void> {
    await this.call((rest) => rest.delete(Routes.channelMessage(chatId, ref)));
  }

  async typing(chatId: string): Promise<void> {
    await this.call((rest) => rest.post(Routes.channelTyping(chatId)));
  }

  download(url: string): Promise<Readable> {
    return openUrl(url);
  }

  async openThread(chatId: string, name: string): Promise<string> {
    const body = { name, type: ChannelType.PublicThread, auto_archive_duration: WEEK_MINUTES };
    return Created.parse(await this.call((rest) => rest.post(Routes.threads(chatId), { body }))).id;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.listening;
    for (const rest of [this.rest, this.uploads]) {
      rest.clearHashSweeper();
      rest.clearHandlerSweeper();
    }
  }

  private async call(request: (rest: REST) => Promise<unknown>, rest = this.rest): Promise<unknown> {
    try {
      // discord.js forgets the token after a 401, which a proxy can also send.
      return await request(rest.setToken(this.config.token.reveal()));
    } catch (error) {
      throw toDeliveryError(error);
    }
  }
}

export function restOptionsFor({ api_root }: DiscordConfig): Partial<RESTOptions> {
  const api = (api_root ?? "https://discord.com/api").replace(/\/+$/, "");
  // discord.js bundles an older undici. Its types differ, but the newer dispatcher accepts its calls.
  return { api, makeRequest, agent: (proxyDispatcherFor(api) ?? null) as RESTOptions["agent"] };
}

/**
 * Requests go through Farhand's newer undici, which cannot read the older one's `FormData`, so forms are sent as bytes.
 */
const makeRequest: RESTOptions["makeRequest"] = async (url, init) => {
  if (!(init.body instanceof FormData)) return DefaultRestOptions.makeRequest(url, init);
  const form = new Response(init.body);
  const headers = {
    ...(init.headers as Record<string, string>),
    "Content-Type": form.headers.get("content-type") ?? "",
  };
  return DefaultRestOptions.makeRequest(url, { ...init, headers, body: Buffer.from(await form.arrayBuffer()) });
};

function toBody(message: Outgoing): object {
  return {
    content: toContent(message),
    components: toComponents(message.buttons),
    allowed_mentions: message.notify ? { parse: [], users: [message.notify.id] } : { parse: [] },
    // Link previews are off, because Discord would fetch any address that the agent wrote.
    flags: MessageFlags.SuppressEmbeds,
  };
}

function toDeliveryError(error: unknown): unknown {
  if (error instanceof RateLimitError) return new DeliveryError("rate_limited", "rate limited", error.retryAfter);
  // A proxy's page has no code.
  if (!(error instanceof DiscordAPIError) || typeof error.code !== "number" || error.code === 0) return error;
  const {
    UnknownMessage,
    UnknownChannel,
    InvalidActionOnArchivedThread,
    MaximumNumberOfEditsToMessagesOlderThanOneHourReached,
  } = RESTJSONErrorCodes;
  // In each case the reply goes on in a new message, which also reopens a thread.
  const cannotEdit: number[] = [
    UnknownMessage,
    InvalidActionOnArchivedThread,
    MaximumNumberOfEditsToMessagesOlderThanOneHourReached,
  ];
  if (cannotEdit.includes(error.code) && error.method !== "POST") return new DeliveryError("gone", error.message);
  if (error.code === UnknownChannel || error.status === 403) return new DeliveryError("away", error.message);
  return error.status === 400 || error.status === 413 ? new DeliveryError("refused", error.message) : error;
}
