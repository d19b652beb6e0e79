import { isDelta, type Params } from "@farhand/protocol";
import type { HookLookup } from "../../app/hooks.ts";
import type { Store } from "../../db/store.ts";
import { messageOf } from "../../lib/errors.ts";
import { fingerprint } from "../../lib/hash.ts";
import type { Logger } from "../../lib/log.ts";
import { backOffMs, pause } from "../../lib/timing.ts";
import type { EventBatch } from "../../machines/daemon-client.ts";
import { isMachineFailure } from "../../machines/machines.ts";
import { ReconnectPolicy } from "../../machines/reconnect-policy.ts";
import type { Connection, RemoteMachine } from "../../machines/remote-machine.ts";
import { replayRecovered } from "./replay.ts";
import { storeBatch } from "./store-events.ts";

const ACKNOWLEDGE_MS = 60_000;
/**
 * Storing many deltas costs little more than storing a few, so the follower pauses between batches to let them gather.
 */
const STORE_TIME_SHARE = 0.1;
const MAX_PAUSE_MS = 20;
/** On a remote database each batch costs several round trips, and many machines would crowd out all other queries. */
const MAX_SHARED_PAUSE_MS = 2000;
const SMALL_BATCH = 200;
const MAX_STORE_RETRY_MS = 5000;

/**
 * Copies one machine's journal into the store while a session there is active, and reconnects when the link is lost.
 */
export class JournalFollower {
  /** Set while the store has caught up with the journal. Prompts are sent only then. */
  connection: Connection | undefined;
  private running: Promise<void> | undefined;
  private wanted = false;
  private waiting = new AbortController();
  private stream = new AbortController();
  private readonly ending = new AbortController();

  constructor(
    private readonly machine: RemoteMachine,
    private readonly store: Store,
    private readonly hooks: HookLookup,
    private readonly log: Logger,
  ) {}

  /** Starts following, or cuts short the wait for the next try. */
  retryNow(): void {
    this.waiting.abort();
    this.keepFollowing();
  }

  keepFollowing(): void {
    this.wanted = true;
    this.running ??= this.run();
  }

  /**
   * Restarts the stream after sessions have been recovered. Their events are read when the new stream has caught up.
   */
  restartStream(): void {
    if (!this.connection) return;
    this.connection = undefined;
    this.stream.abort();
  }

  stop(): Promise<void> {
    const left = this.leave();
    this.machine.close();
    return left;
  }

  /** Stops following, and leaves the link to whatever else uses it. */
  async leave(): Promise<void> {
    this.ending.abort();
    this.stream.abort();
    this.waiting.abort();
    await this.running;
  }

  private get stopped(): boolean {
    return this.ending.signal.aborted;
  }

  private async run(): Promise<void> {
    const reconnectPolicy = new ReconnectPolicy();
    let lastLogged = "";
    do {
      this.wanted = false;
      let connectedAt: number | undefined;
      let waitMs = 0;
      try {
        const connection = await this.machine.connect();
        connectedAt = performance.now();
        await this.followOver(connection).finally(() => this.stopped || connection.close());
        throw new Error("the daemon stopped");
      } catch (error) {
        if (this.stopped || this.machine.isClosed) break;
        const { code, message, next } = this.machine.explain(error);
        const wasFollowing = this.connection !== undefined;
        this.connection = undefined;
        waitMs = reconnectPolicy.waitAfter(code, connectedAt);
        if (message !== lastLogged || wasFollowing) {
          this.log.warn({ machine: this.machine.name, cause: message }, "not connected");
        }
        lastLogged = message;
        // The first loss is not reported, since the link often comes straight back.
        if (!wasFollowing) await this.setProblem(code === "unreachable" ? message : `${message} ${next ?? ""}`.trim());
      }
      this.waiting = new AbortController();
      if (!this.stopped) await pause(waitMs, this.waiting.signal);
    } while (!this.stopped && !this.machine.isClosed && ((await this.isNeeded()) || this.wanted));
    this.running = undefined;
  }

  /** Follows for as long as the link lasts. When the store fails, only the stream is restarted. */
  private async followOver(connection: Connection): Promise<void> {
    for (let failures = 1; !this.stopped; failures++) {
      try {
        this.stream = new AbortController();
        await this.follow(connection);
        if (!this.stream.signal.aborted) return;
      } catch (error) {
        if (this.stream.signal.aborted) continue;
        if (isMachineFailure(error)) throw error;
        if (this.connection) failures = 1;
        if (failures === 1) {
          this.log.error({ machine: this.machine.name, cause: messageOf(error) }, "cannot store events");
        }
        this.connection = undefined;
        this.waiting = new AbortController();
        if (!this.stopped) await pause(backOffMs(failures, { maxMs: MAX_STORE_RETRY_MS }), this.waiting.signal);
      }
    }
  }

  private async follow(connection: Connection): Promise<void> {
    const { name } = this.machine;
    const { client, host, health } = connection;
    // The id includes the machine's name, since two names for one daemon each have their own cursor.
    const storeId = fingerprint([this.store.id, name]);
    const source = { machine: name, host };
    await this.store.machines.initCursor(source, health.cursor);
    let cursor = (await this.store.machines.cursor(source)) ?? health.cursor;
    let acknowledged = { cursor, at: performance.now() };
    let wereOnlyDeltas = false;
    for await (const batch of this.subscribe(connection, { cursor, storeId })) {
      const began = performance.now();
      await storeBatch(this.store, this.hooks, source, batch);
      const longestMs = this.store.isShared && batch.events.length < SMALL_BATCH ? MAX_SHARED_PAUSE_MS : MAX_PAUSE_MS;
      const pauseMs = Math.min((performance.now() - began) / STORE_TIME_SHARE, longestMs);
      cursor = batch.cursor ?? cursor;
      if (batch.events.some(({ type }) => type === "caught_up")) {
        await replayRecovered(this.store, this.hooks, source, cursor, {
          readJournal: () => this.subscribe(connection, {}),
          call: (method, params) => this.machine.useConnection(connection, () => client.call(method, params)),
        });
        this.connection = connection;
        await this.store.machines.setProblem(name, null);
      }
      if (batch.events.some(({ type }) => type === "ping")) connection.offerUpgrade().catch(() => {});
      if (cursor !== acknowledged.cursor && performance.now() - acknowledged.at > ACKNOWLEDGE_MS) {
        acknowledged = { cursor, at: performance.now() };
        // A lost acknowledgement only makes the daemon keep its journal a little longer.
        client.call("events.ack", { storeId, cursor }).catch(() => {});
      }
      const onlyDeltas = batch.events.length > 0 && batch.events.every(isDelta);
      if (onlyDeltas && wereOnlyDeltas) await pause(pauseMs, this.ending.signal);
      wereOnlyDeltas = onlyDeltas;
    }
  }

  /** Wraps the stream's errors as machine failures, to tell them from errors in storing a batch. */
  private async *subscribe({ client }: Connection, params: Params<"events.subscribe">): AsyncGenerator<EventBatch> {
    try {
      yield* client.subscribe(params, this.stream.signal);
    } catch (error) {
      throw this.machine.explain(error);
    }
  }

  // The store can fail too, as on a full disk, and the follower has to outlast that.

  private isNeeded(): Promise<boolean> {
    return this.store.sessions.hasActive(this.machine.name).catch(() => true);
  }

  private setProblem(problem: string): Promise<void> {
    return this.store.machines
      .setProblem(this.machine.name, problem)
      .catch((err: unknown) => this.log.error({ err }, "cannot write to the store"));
  }
}
