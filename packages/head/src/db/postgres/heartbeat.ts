import { setImmediate as nextTurn } from "node:timers/promises";
import type pg from "pg";
import * as z from "zod";
import { messageOf } from "../../lib/errors.ts";
import { pause } from "../../lib/timing.ts";
import type { Scope, Topic } from "../tables.ts";
import { drop, LOCKS, SILENCE_MS } from "./client.ts";

export const BEAT_MS = 500;
const CHANNEL = "farhand";
/** A notification holds under 8000 bytes. */
const NOTIFICATION_BYTES = 7000;
const Changes = z.array(z.tuple([z.custom<Topic>((topic) => typeof topic === "string"), z.string()]));

/** The granted advisory locks of one kind. `objid` is the second key. */
export function locksOf(kind: keyof typeof LOCKS): string {
  return `pg_locks where locktype = 'advisory' and granted and classid = ${LOCKS[kind]} and objsubid = 2
    and database = (select oid from pg_database where datname = current_database())`;
}

/** No time-out ends a writer that went silent in the middle of a statement, and it would keep the others waiting. */
const END_ORPHANS = `select pg_terminate_backend(pid) from pg_stat_activity
  where datname = current_database() and usename = current_user and application_name like 'farhand writer %'
    and application_name not in (select 'farhand writer ' || pid from ${locksOf("head")})`;

/**
 * A head's control connection to PostgreSQL. It holds the advisory locks, sends the heartbeat and carries the change
 * bus. It is never reopened: a head that loses it restarts, so no work that began under the old locks can continue.
 */
export class DbHeartbeat {
  readonly lost: Promise<string>;
  /** The session's process on the server, and the second key of the lock that shows it to be alive. */
  pid = 0;
  private readonly ending = new AbortController();
  private lastAnswerAt = performance.now();
  private earlier: Promise<unknown> = Promise.resolve();
  private listener: Scope["announce"] = () => {};
  private readonly pendingChanges = new Map<string, [Topic, string]>();
  private publishing: Promise<void> | undefined;
  private heads: readonly number[] = [];

  constructor(private readonly client: pg.Client) {
    const { signal } = this.ending;
    this.lost = new Promise((resolve) => signal.addEventListener("abort", () => resolve(messageOf(signal.reason))));
    client.on("error", (error) => this.lose(error));
    client.on("notification", ({ processId, payload = "" }) => {
      if (processId !== this.pid)
        for (const [topic, key] of Changes.parse(JSON.parse(payload))) this.listener(topic, key);
    });
  }

  get signal(): AbortSignal {
    return this.ending.signal;
  }

  async start(): Promise<void> {
    await this.query(`set idle_session_timeout = ${SILENCE_MS}; set synchronous_commit = off; listen ${CHANNEL}`);
    const [own] = await this.query<{ pid: number }>(
      `select pg_backend_pid() as pid, pg_advisory_lock(${LOCKS.head}, pg_backend_pid())`,
    );
    this.pid = own?.pid ?? 0;
    this.keepBeating().catch((error: unknown) => this.lose(error));
    const watch = setInterval(() => this.isInContact(), BEAT_MS / 2);
    void this.lost.then(() => clearInterval(watch));
  }

  /** Timers come late in a process that was paused, so this also reads the clock itself. */
  requireContact(): void {
    if (!this.isInContact()) throw new Error(`contact with the database is lost: ${messageOf(this.signal.reason)}`);
  }

  /** After a failure it is unknown which locks are held, so any failure ends the connection. */
  query<Row extends object>(text: string, values?: unknown[]): Promise<Row[]> {
    const answer = this.earlier.then(async () => {
      this.requireContact();
      const sentAt = performance.now();
      const { rows } = await this.client.query<Row>(text, values);
      this.lastAnswerAt = sentAt;
      return rows;
    });
    this.earlier = answer.catch((error: unknown) => this.lose(error));
    return answer;
  }

  subscribe(listener: Scope["announce"]): void {
    this.listener = listener;
  }

  publish(topic: Topic, key: string): void {
    this.pendingChanges.set(`${topic} ${key}`, [topic, key]);
    this.publishing ??= this.publishPending().catch((error: unknown) => this.lose(error));
  }

  lose(cause: unknown): void {
    this.ending.abort(cause);
    drop(this.client);
  }

  async close(): Promise<void> {
    await this.publishing;
    // Otherwise the next head in this process could find the locks still taken.
    await this.query("select pg_advisory_unlock_all()").catch(() => {});
    this.lose(new Error("the store has been closed"));
  }

  private isInContact(): boolean {
    if (performance.now() - this.lastAnswerAt > SILENCE_MS)
      this.lose(new Error(`no answer for ${SILENCE_MS / 1000} s`));
    return !this.signal.aborted;
  }

  private async publishPending(): Promise<void> {
    await nextTurn();
    while (this.pendingChanges.size > 0) {
      const batch: [Topic, string][] = [];
      let bytes = 0;
      for (const [id, change] of this.pendingChanges) {
        bytes += Buffer.byteLength(JSON.stringify(change)) + 1;
        if (bytes > NOTIFICATION_BYTES && batch.length > 0) break;
        batch.push(bytes > NOTIFICATION_BYTES ? ["changes.missed", ""] : change);
        this.pendingChanges.delete(id);
      }
      await this.query("select pg_notify($1, $2)", [CHANNEL, JSON.stringify(batch)]);
    }
    this.publishing = undefined;
  }

  private async keepBeating(): Promise<void> {
    for (; !this.signal.aborted; await pause(BEAT_MS, this.signal)) {
      const heads = (await this.query<{ pid: number }>(`select pid from ${locksOf("head")}`)).map(({ pid }) => pid);
      const hasOneGone = this.heads.some((pid) => !heads.includes(pid));
      if (hasOneGone || this.heads.length === 0) await this.query(END_ORPHANS);
      // The head that has gone may have died between committing a change and announcing it.
      if (hasOneGone) this.listener("changes.missed", "");
      this.heads = heads;
    }
  }
}
