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
import { parseChatId } from "./events.ts";
import { listen } from "./socket.ts";

const STOP_MS = 3000;
/** Such as `https://files.slack.com`. */
const SLACK_ORIGIN = /^https:\/\/[\w.-]+\.slack\.com$/;
/** Link previews are off, because Slack would fetch any address that the agent wrote. */
const NO_PARSING = { unfurl_links: false, unfurl_media: false, mrkdwn: false, parse: "none" };
const Posted = z.object({ ts: z.string() });
const UploadTarget = z.object({ upload_url: z.string(), file_id: z.string() });

export class SlackAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 1000,
    callsPerSecond: 10,
    // A workspace may edit 50 messages a minute.
    progressPerSecond: 0.6,
    typingMs: 60_000,
    // Slack allows 1 GB, but Farhand holds the file in memory during the upload.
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
    const { config, api, health, log } = this;
    this.listening = listen({ config, api, host, health, log, signal: this.stopping.signal });
  }

  /** One message a second in a channel, its threads included, with short bursts allowed. */
  budget(chatId: string): Budget {
    return { key: `slack:${parseChatId(chatId).channel}`, burst: 3, intervalMs: 1100 };
  }

  async send(chatId: string, message: Outgoing): Promise<string> {
    if (message.file) return this.upload(chatId, message.file);
    return Posted.parse(await this.write("chat.postMessage", { ...parseChatId(chatId), ...NO_PARSING }, message)).ts;
  }

  async edit(chatId: string, ts: string, message: Outgoing): Promise<void> {
    if (message.file) throw new DeliveryError("gone", "a file cannot be edited");
    await this.write("chat.update", { channel: parseChatId(chatId).channel, ts, parse: "none" }, message);
  }

  /** The ref of a file is the file's id, because Slack does not return the id of the message that shares it. */
  async remove(chatId: string, ref: string): Promise<void> {
    if (ref.startsWith("F")) await this.api.call("files.delete", { file: ref });
    else await this.api.call("chat.delete", { channel: parseChatId(chatId).channel, ts: ref });
  }

  /** Slack has no typing indicator for an ordinary bot. */
  async typing(): Promise<void> {}

  async download(url: string): Promise<Readable> {
    const { origin = "" } = URL.canParse(url) ? new URL(url) : {};
    // The token must not be sent to another service, as it would be for a link to a file on Google Drive.
    if (!SLACK_ORIGIN.test(origin) && origin !== new URL(apiRootOf(this.config)).origin) {
      throw new Error("that file is stored outside Slack");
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

  private write(method: string, destination: object, message: Outgoing): Promise<unknown> {
    return this.api.call(method, { ...destination, ...asBlocks(message) }).catch((error: unknown) => {
      if (!(error instanceof DeliveryError) || !error.message.includes("blocks")) throw error;
      return this.api.call(method, { ...destination, ...asPlainText(message) });
    });
  }

  private async upload(chatId: string, file: OutgoingFile): Promise<string> {
    const content = await contentOf(file);
    const { upload_url, file_id: id } = UploadTarget.parse(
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
    if (statusCode !== 200) throw new Error(`the upload failed with status ${statusCode}`);
    const { channel: channel_id, thread_ts } = parseChatId(chatId);
    await this.api.call("files.completeUploadExternal", { files: [{ id, title: file.name }], channel_id, thread_ts });
    return id;
  }
}
