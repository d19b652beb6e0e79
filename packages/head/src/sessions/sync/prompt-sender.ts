import type { ClosingEvent } from "@farhand/protocol";
import type { WorkerServices } from "../../app/services.ts";
import { machineLease } from "../../db/leases.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import type { Turn } from "../../db/repositories/turns.ts";
import type { Store } from "../../db/store.ts";
import { KeyedWorkQueue } from "../../lib/keyed-work-queue.ts";
import type { Logger } from "../../lib/log.ts";
import { isFinal, Refusal } from "../../machines/daemon-client.ts";
import type { Fleet } from "../../machines/fleet.ts";
import { isMachineFailure } from "../../machines/machines.ts";
import type { Connection, RemoteMachine } from "../../machines/remote-machine.ts";
import { JournalFollower } from "./journal-follower.ts";
import { PromptDeadlines } from "./prompt-deadlines.ts";
import { discardUploads, sendPrompt } from "./send-prompt.ts";
import { hostChanged } from "./store-events.ts";

const STOPPED = new Error("the turn was stopped");
const MAY_HAVE_RUN = "The connection was lost while your message was being sent, so it may have run.";

/** Sends each session's prompts and stop requests from the store to its machine, in order. */
export class PromptSender {
  private readonly queue: KeyedWorkQueue;
  private readonly followers = new Map<RemoteMachine, JournalFollower>();
  /** The machines whose lease this head holds, each with the deliveries in progress. */
  private readonly held = new Map<string, Set<Promise<unknown>>>();
  private readonly deadlines = new PromptDeadlines();
  /** By session, the turn whose files are being sent. */
  private readonly uploading = new Map<string, { turn: Turn; machine: string; abort: AbortController }>();

  private readonly store: Store;
  private readonly fleet: Fleet;
  private readonly log: Logger;

  constructor(private readonly services: WorkerServices) {
    const { store, fleet, log } = services;
    this.store = store;
    this.fleet = fleet;
    this.log = log;
    this.queue = new KeyedWorkQueue((sessionId) => this.deliverIfHeld(sessionId), log);
  }

  async start(): Promise<void> {
    this.store.on(["session.changed", "prompt.added"], (sessionId) => {
      this.queue.wake(sessionId);
      this.abortIfStopped(sessionId).catch((err: unknown) => this.log.error({ err }, "cannot read the store"));
    });
    this.store.health.onFault(() => this.deadlines.renewAll());
    this.store.on("changes.missed", () => this.catchUp());
    for (const name of this.fleet.names()) await this.acquireLease(name);
    await this.catchUp();
  }

  async stop(): Promise<void> {
    this.pauseUploads();
    await Promise.all([this.queue.stop(), ...[...this.followers.values()].map((follower) => follower.stop())]);
  }

  private async catchUp(machine?: string): Promise<void> {
    const { sessions } = this.store;
    // Waking one active session starts following its machine, so the thousands of idle ones are not woken.
    for (const id of await sessions.oneActivePerMachine(machine)) this.queue.wake(id);
    for (const { id } of await sessions.busy(machine)) this.queue.wake(id);
  }

  private acquireLease(name: string): Promise<void> {
    return this.store.leases.acquire(machineLease(name), {
      begin: async () => {
        // A problem that an earlier head recorded may no longer exist.
        if (await this.store.machines.problem(name)) await this.store.machines.setProblem(name, null);
        this.held.set(name, new Set());
        await this.catchUp(name);
      },
      handOver: async () => {
        const underWay = this.held.get(name) ?? [];
        this.held.delete(name);
        this.pauseUploads(name);
        await Promise.allSettled(underWay);
        for (const [machine, follower] of this.followers) {
          if (machine.name !== name) continue;
          await follower.leave();
          this.followers.delete(machine);
        }
      },
    });
  }

  private async deliverIfHeld(sessionId: string): Promise<number | undefined> {
    const session = await this.store.sessions.byId(sessionId);
    if (!session) return undefined;
    await this.acquireLease(session.machine);
    const underWay = this.held.get(session.machine);
    if (!underWay) return undefined;
    const delivery = this.deliver(session);
    underWay.add(delivery);
    return delivery.finally(() => underWay.delete(delivery));
  }

  private async deliver(session: Session): Promise<number | undefined> {
    const unfinished = await this.store.turns.unfinished(session.id);
    const waiting = unfinished.filter(({ state }) => state === "pending");
    const hasNewPrompt = this.deadlines.track(session.id, waiting);
    const isIdle =
      !session.attached && !session.needs_replay && unfinished.length === 0 && session.stop_through === null;
    if (isIdle && !session.has_open_work) return undefined;
    const machine = this.fleet.byName(session.machine);
    const follower = machine && this.followerOf(machine);
    const [next] = await this.dropUnwanted(session, waiting);
    if (next && hasNewPrompt) follower?.retryNow();
    if (session.needs_replay) follower?.restartStream();
    const connection = follower?.connection;
    if (!machine || !connection) return next && this.deadlines.remainingMs(next);
    const { host } = connection;
    try {
      if (session.stop_through !== null) await this.interrupt(machine, connection, session, session.stop_through);
      else if (!next) return undefined;
      else if (session.host === host) await this.send(machine, connection, next);
      else await this.end(next, hostChanged(session, host, next.attempted ? MAY_HAVE_RUN : "Nothing was sent."));
      return 0;
    } catch (err) {
      // A fault of this head, such as a full disk, is tried again without touching the link that others share.
      if (!isMachineFailure(err)) throw err;
      // The follower reconnects, and wakes this session again once the journal shows what has arrived.
      this.log.debug({ err, machine: machine.name }, "a call did not get through");
      connection.close();
      return next && this.deadlines.remainingMs(next);
    }
  }

  /** Ends the pending turns that were stopped or have waited too long, and returns the rest. */
  private async dropUnwanted(session: Session, pending: readonly Turn[]): Promise<Turn[]> {
    const kept: Turn[] = [];
    for (const turn of pending) {
      // A prompt that may have reached the machine is reported as stopped only after the machine has been told.
      if (!turn.attempted && turn.id <= (session.stop_through ?? 0)) await this.end(turn, { type: "interrupted" });
      else if (this.deadlines.remainingMs(turn) <= 0) await this.end(turn, expiry(session, turn));
      else kept.push(turn);
    }
    return kept;
  }

  private async interrupt(
    machine: RemoteMachine,
    connection: Connection,
    { id }: Session,
    throughTurn: number,
  ): Promise<void> {
    await machine
      .useConnection(connection, (client) => client.call("session.interrupt", { sessionId: id }))
      .catch((error: unknown) => {
        if (!(error instanceof Refusal)) throw error;
      });
    for (const turn of await this.store.turns.unfinished(id)) {
      if (turn.state === "pending" && turn.id <= throughTurn) await this.end(turn, { type: "interrupted" });
    }
    await this.store.sessions.clearStop(id, throughTurn);
  }

  private async send(machine: RemoteMachine, connection: Connection, turn: Turn): Promise<void> {
    const { store, pools, config } = this.services;
    const { uploads } = pools;
    const pool = config.file_pool;
    const abort = new AbortController();
    const { signal } = abort;
    const onUploadProgress = (): void => this.deadlines.renew(turn.session_id);
    try {
      if (turn.files !== null) {
        this.uploading.set(turn.session_id, { turn, machine: machine.name, abort });
        await this.abortIfStopped(turn.session_id);
      }
      await sendPrompt(turn, { store, uploads, pool, machine, connection, signal, onUploadProgress });
    } catch (error) {
      if (isFinal(error)) {
        await this.end(turn, { type: "error", reason: error.code, message: error.message, next: error.next });
      } else if (!signal.aborted) throw error;
    } finally {
      this.uploading.delete(turn.session_id);
    }
    if (signal.reason === STOPPED && (await store.turns.byId(turn.id))?.attempted === 0) {
      await discardUploads(turn, connection, pool);
    }
  }

  private async abortIfStopped(sessionId: string): Promise<void> {
    const upload = this.uploading.get(sessionId);
    if (upload && !(await this.store.turns.isWanted(upload.turn))) upload.abort.abort(STOPPED);
  }

  /** The uploaded part stays on the machine, and the next head continues from there. */
  private pauseUploads(machine?: string): void {
    for (const upload of this.uploading.values()) {
      if (machine === undefined || upload.machine === machine) upload.abort.abort();
    }
  }

  private end({ id }: Turn, outcome: ClosingEvent): Promise<void> {
    return this.store.transaction(async ({ turns }) => {
      const turn = await turns.byId(id);
      // Meanwhile the journal may have shown that the machine has the prompt after all.
      if (turn?.state === "pending") await turns.addEvents(turn, [outcome]);
    });
  }

  private followerOf(machine: RemoteMachine): JournalFollower {
    const follower =
      this.followers.get(machine) ?? new JournalFollower(machine, this.store, this.services.hooks, this.log);
    this.followers.set(machine, follower);
    follower.keepFollowing();
    return follower;
  }
}

function expiry({ machine }: Session, { attempted }: Turn): ClosingEvent {
  const message = attempted
    ? `${machine} could not be reached for an hour. ${MAY_HAVE_RUN}`
    : `Not sent: ${machine} could not be reached for an hour.`;
  return { type: "error", reason: "not_sent", message, next: "/status shows whether it is back." };
}
