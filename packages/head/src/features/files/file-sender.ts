import { createOperationContext, type OperationContext } from "../../app/operation.ts";
import type { WorkerServices } from "../../app/services.ts";
import { locateServed } from "../../chat/platform.ts";
import { failure, progressLine, type Reply } from "../../chat/reply.ts";
import { StoreError } from "../../db/health.ts";
import type { Transaction } from "../../db/records.ts";
import { toUserError } from "../../lib/errors.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import { withTimeout } from "../../lib/timing.ts";
import { FORWARD_FILES, GET } from "./command-refs.ts";
import { download, stoppedError } from "./download.ts";
import { fetchFile } from "./operations.ts";
import { renderFile, renderOffers } from "./render.ts";
import { findReplyFiles } from "./reply-files.ts";
import { type DeliveryRequest, FileDeliveries, type FileDelivery } from "./repository.ts";

/** How long a head that is stopping waits for downloads. The next head starts the unfinished ones again. */
const STOP_TIMEOUT_MS = 1000;

/**
 * Carries out the file deliveries of the chats that this head serves: it downloads the files and puts them in the
 * outbox. Deliveries run side by side, and each is marked as done in the transaction that stores its last message.
 */
export class FileSender {
  private readonly queue: KeyedWorkQueue;
  private isShuttingDown = false;

  constructor(private readonly services: WorkerServices) {
    this.queue = new KeyedWorkQueue((id) => this.deliver(Number(id)), services.log);
    services.store.on("file_delivery.added", (id) => this.queue.wake(id));
  }

  async catchUp(): Promise<void> {
    for (const { id } of await this.services.store.get(FileDeliveries).unfinished()) this.queue.wake(String(id));
  }

  async stop(): Promise<void> {
    this.isShuttingDown = true;
    await withTimeout(STOP_TIMEOUT_MS, this.queue.stop());
  }

  private async deliver(id: number): Promise<undefined> {
    const { store, platforms, outbox } = this.services;
    const delivery = await store.get(FileDeliveries).byId(id);
    const place = delivery && locateServed(platforms, delivery.chat);
    if (!delivery || !place) return;
    let reply: Reply | undefined;
    try {
      if (!place.adapter.limits.isPublic) reply = await this.send(delivery);
    } catch (error) {
      // In both cases the delivery stays pending and is tried again.
      if (error instanceof StoreError || this.isShuttingDown) throw error;
      reply = this.renderFailure(delivery, error);
    }
    await this.update(id, async (transaction, current) => {
      await outbox.show(current.chat, groupOf(current), reply ?? new Map(), transaction);
      await transaction.get(FileDeliveries).finish(current);
    });
  }

  /** Returns the last message, which replaces the progress line. */
  private async send(delivery: FileDelivery): Promise<Reply | undefined> {
    const { request } = delivery;
    if (request.kind === "reply_files") return this.sendReplyFiles(delivery, request);
    const { sessionId, path } = request;
    await this.throwIfStopped(delivery, path);
    return renderFile(await this.contextFor(delivery, path).call(fetchFile, { sessionId, path }));
  }

  private async sendReplyFiles(
    delivery: FileDelivery,
    request: Extract<DeliveryRequest, { kind: "reply_files" }>,
  ): Promise<Reply | undefined> {
    const found = await findReplyFiles(this.contextFor(delivery), request.turnId);
    if (!found) return undefined;
    const sentPaths = [...(request.sentPaths ?? [])];
    for (const file of found.toSend) {
      if (sentPaths.includes(file.path)) continue;
      await this.throwIfStopped(delivery, file.path);
      const reply = renderFile(await download(this.contextFor(delivery, file.path), found.machine, file));
      sentPaths.push(file.path);
      await this.update(delivery.id, async (transaction, current) => {
        await this.services.outbox.show(current.chat, `${groupOf(current)} ${file.path}`, reply, transaction);
        await transaction.get(FileDeliveries).updateRequest(current.id, { ...request, sentPaths });
      });
    }
    return renderOffers(found);
  }

  /** `path` is the file that the context will download. */
  private contextFor(delivery: FileDelivery, path = ""): OperationContext {
    const { outbox, log } = this.services;
    const progress = async (step: string): Promise<void> => {
      await this.throwIfStopped(delivery, path);
      const reply = progressLine(step);
      await this.update(delivery.id, (transaction, current) =>
        outbox.show(current.chat, groupOf(current), reply, transaction),
      ).catch((err: unknown) => log.warn({ err }, "cannot show progress"));
    };
    return createOperationContext(this.services, {
      actor: delivery.request.actor,
      chat: delivery.chat,
      isPrivate: false,
      progress,
      // A download affects no other chat.
      notify: async () => {},
    });
  }

  private async throwIfStopped({ id }: FileDelivery, path: string): Promise<void> {
    if (this.isShuttingDown) throw stoppedError(path);
    const current = await this.services.store.get(FileDeliveries).byId(id);
    if (!current || current.isStopping) throw stoppedError(path);
  }

  /** Reads the delivery again in the transaction, since its chat may have got a new id during the download. */
  private update(id: number, write: (transaction: Transaction, current: FileDelivery) => Promise<void>): Promise<void> {
    return this.services.store.transaction(async (transaction) => {
      const current = await transaction.get(FileDeliveries).byId(id);
      if (current) await write(transaction, current);
    });
  }

  private renderFailure({ chat, request }: FileDelivery, thrown: unknown): Reply {
    const error = toUserError(thrown);
    if (error.code === "internal") this.services.log.error({ err: thrown, chat }, "cannot send a file");
    if (!error.remedy) return failure(error, error.offers);
    const followUp =
      request.kind === "file"
        ? GET.invocation({ path: request.path, session: request.sessionId })
        : FORWARD_FILES.invocation({ turn: String(request.turnId) });
    return failure(error, [{ ...error.remedy, followUp }]);
  }
}

/** The outbox group that holds a delivery's progress line, and then its last message. */
function groupOf({ id }: FileDelivery): string {
  return `file delivery ${id}`;
}
