import type { Readable } from "node:stream";
import { request } from "undici";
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
import { contentOf } from "../../chat/file-content.ts";
import { bold, paragraph } from "../../chat/reply.ts";
import type { SlackConfig } from "../../config/bots.ts";
import { openUrl } from "../../lib/download.ts";
import type { Logger } from "../../lib/log.ts";
import { proxyDispatcherFor } from "../../lib/proxy.ts";
import { withTimeout } from "../../lib/timing.ts";
import { apiRootOf, SlackApi } from "./api.ts";
import { asBlocks, asPlainText, fits } from "./blocks.ts";
import { placeOf } from "./events.ts";
import { listen } from "./socket.ts";

const STOP_MS = 3000;
/** A preview would have Slack fetch whatever address the agent wrote. */
const AS_IT_IS = { unfurl_links: false, unfurl_media: false, mrkdwn: false, parse: "none" };
const Posted = z.object({ ts: z.string() });
const UploadPlace = z.object({ upload_url: z.string(), file_id: z.string() });

export class SlackAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 1000,
    callsPerSecond: 10,
    // A workspace may edit 50 messages a minute.
    progressPerSecond: 0.6,
    typingMs: 60_000,
    // Slack takes 1 GB, but the file is held in memory on its way.
    uploadBytes: 50 * 2 ** 20,
    downloadBytes: Number.POSITIVE_INFINITY,
    commandPrefix: "!",
    notifies: true,
    deduplicatesSends: false,
  };
  readonly fits = fits;
  readonly health: ConnectionHealth;
  private readonly api: SlackApi;
  private readonly stopping = new AbortController();
  private listening = Promise.resolve();

  constructor(
    private readonly config: SlackConfig,
    private readonly log: Logger,
  ) {
    this.health = new ConnectionHealth("Slack", log);
    this.api = new SlackApi(config);
  }

  async start(host: AdapterHost): Promise<void> {
    const { config, api, health: contact, log } = this;
    this.listening = listen({ config, api, host, contact, log, signal: this.stopping.signal });
  }

  /** One message a second in a channel, its threads included, with short bursts allowed. */
  budget(chatId: string): Budget {
    return { key: `slack:${placeOf(chatId).channel}`, burst: 3, intervalMs: 1100 };
  }

  async send(chatId: string, message: Outgoing): Promise<string> {
    if (message.file) return this.upload(chatId, message.file);
    return Posted.parse(await this.write("chat.postMessage", { ...placeOf(chatId), ...AS_IT_IS }, message)).ts;
  }

  async edit(chatId: string, ts: string, message: Outgoing): Promise<void> {
    if (message.file) throw new DeliveryError("gone", "a file cannot be edited");
    await this.write("chat.update", { channel: placeOf(chatId).channel, ts, parse: "none" }, message);
  }

  /** A file is known by its own id, since Slack does not tell that of its message. */
  async remove(chatId: string, ref: string): Promise<void> {
    await (ref.startsWith("F")
      ? this.api.call("files.delete", { file: ref })
      : this.api.call("chat.delete", { channel: placeOf(chatId).channel, ts: ref }));
  }

  /** Slack gives an ordinary bot no such signal. */
  async typing(): Promise<void> {}

  async download(url: string): Promise<Readable> {
    const { origin = "" } = URL.canParse(url) ? new URL(url) : {};
    // The token must not follow a file that is only linked to, as one on Google Drive.
    if (!/^https:\/\/[\w.-]+\.slack\.com$/.test(origin) && origin !== new URL(apiRootOf(this.config)).origin) {
      throw new Error("Slack does not hold that file itself");
    }
    return openUrl(url, { authorization: `Bearer ${this.config.bot_token.reveal()}` });
  }

  async openThread(chatId: string, name: string): Promise<string> {
    return `${chatId}/${await this.send(chatId, { body: [paragraph("🧵 ", bold(name))], buttons: [] })}`;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await withTimeout(STOP_MS, this.listening);
  }

  private write(method: string, place: object, message: Outgoing): Promise<unknown> {
    return this.api.call(method, { ...place, ...asBlocks(message) }).catch((error: unknown) => {
      if (!(error instanceof DeliveryError) || !error.message.includes("blocks")) throw error;
      return this.api.call(method, { ...place, ...asPlainText(message) });
    });
  }

  private async upload(chatId: string, file: OutgoingFile): Promise<string> {
    const content = await contentOf(file);
    const { upload_url, file_id: id } = UploadPlace.parse(
      await this.api.call("files.getUploadURLExternal", { filename: file.name, length: content.length }),
    );
    const headers = { "content-type": "application/octet-stream" };
    const { statusCode, body } = await request(upload_url, {
      method: "POST",
      headers,
      body: content,
      dispatcher: proxyDispatcherFor(upload_url),
    });
    await body.dump();
    if (statusCode !== 200) throw new Error(`the upload was answered with ${statusCode}`);
    const { channel: channel_id, thread_ts } = placeOf(chatId);
    await this.api.call("files.completeUploadExternal", { files: [{ id, title: file.name }], channel_id, thread_ts });
    return id;
  }
}
