import fs from "node:fs";
import type { Readable } from "node:stream";
import { LIMITS } from "@farhand/protocol";
import type { AdapterHost, Budget, ChatAdapter, Outgoing } from "../chat/adapter.ts";
import type { FilePool } from "../db/file-pool.ts";
import type { Store } from "../db/store.ts";

/** The dashboard as a chat platform. Sending a message stores it, and any browser that shows the page then reads it. */
export class WebAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 1000,
    callsPerSecond: Number.POSITIVE_INFINITY,
    typingMs: 60_000,
    uploadBytes: LIMITS.fileBytes,
    downloadBytes: LIMITS.fileBytes,
    hasChatPerSession: true,
    readsFromStore: true,
    reportsFailedInput: true,
    listensOnEveryHead: true,
    notifies: false,
    deduplicatesSends: false,
  };

  constructor(
    private readonly store: Store,
    private readonly staged: FilePool,
    private readonly server: { start(host: AdapterHost): Promise<void>; stop(): Promise<void> },
  ) {}

  start(host: AdapterHost): Promise<void> {
    return this.server.start(host);
  }

  budget(chatId: string): Budget {
    return { key: `web:${chatId}`, intervalMs: 0, burst: 1 };
  }

  fits(): boolean {
    return true;
  }

  async send(chatId: string, message: Outgoing, retryKey: string): Promise<string> {
    await this.edit(chatId, retryKey, message);
    return retryKey;
  }

  edit(chatId: string, ref: string, message?: Outgoing): Promise<void> {
    return this.store.transaction(({ pages }) => pages.put(chatId, ref, message));
  }

  remove(chatId: string, ref: string): Promise<void> {
    return this.edit(chatId, ref);
  }

  async typing(): Promise<void> {}

  async download(ref: string): Promise<Readable> {
    const path = await this.staged.find(ref);
    if (!path) throw new Error("no such file was uploaded");
    return (await fs.promises.open(path)).createReadStream();
  }

  stop(): Promise<void> {
    return this.server.stop();
  }
}
