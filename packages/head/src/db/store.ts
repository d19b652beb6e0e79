import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import { hostname } from "node:os";
import { yieldIfSlow } from "../lib/pausable.ts";
import type { Secret } from "../lib/secrets.ts";
import type { Database, DatabaseFile } from "./database.ts";
import type { StoreHealth } from "./health.ts";
import { type Leases, SingleHeadLeases } from "./leases.ts";
import type { Records, Transaction } from "./records.ts";
import { Repositories } from "./records.ts";
import { FILE_LIFE_MS } from "./repositories/files.ts";
import { openFile } from "./sqlite.ts";
import type { Scope, Topic } from "./tables.ts";

/** Longer than any platform keeps redelivering an event. */
const REMEMBER_MS = 30 * 24 * 60 * 60 * 1000;

const BUTTON_LIFE_MS = 90 * 24 * 60 * 60 * 1000;

/** The open database, with its change bus. The chat side and the machine side communicate only through it. */
export class Store extends Repositories {
  readonly id: string;
  /** Identifies this head until it closes the store. */
  readonly headId: string;
  readonly leases: Leases;
  readonly health: StoreHealth;
  /** Unset on PostgreSQL. */
  readonly file: DatabaseFile | undefined;
  /** Whether other heads may be using it too. */
  readonly isShared: boolean;
  /** Resolves with the cause if the database is lost. This store is then of no more use. */
  readonly lost: Promise<string>;

  private constructor(
    private readonly database: Database,
    private readonly changes: EventEmitter,
  ) {
    const { db, id, sharing } = database;
    super({ db, announce: (topic, key) => this.announce(topic, key) });
    sharing?.subscribe((topic, key) => changes.emit(topic, key));
    this.id = id;
    this.headId = sharing?.headId ?? randomUUID();
    this.file = database.file;
    this.health = database.health;
    this.leases = sharing?.leases ?? new SingleHeadLeases();
    this.isShared = sharing !== undefined;
    this.lost = sharing?.lost ?? new Promise(() => {});
  }

  /** A SQLite file, or the address of a PostgreSQL database. */
  static async open(place: string | Secret): Promise<Store> {
    const database = await (typeof place === "string"
      ? openFile(place)
      : (await import("./postgres/open.ts")).openPostgres(place));
    return new Store(database, new EventEmitter().setMaxListeners(0));
  }

  /**
   * Runs `work` in one transaction, and announces its changes after the commit.
   *
   * Transactions run one at a time, so `work` must use only the transaction that it is given, and wait for nothing else.
   * A query on the store itself would wait for this transaction forever; the linter rejects that.
   * Narrow transactions each write only their own rows, so several heads may run them at the same time.
   */
  async transaction<T>(work: (transaction: Transaction) => Promise<T>, { isNarrow = false } = {}): Promise<T> {
    const changes = new Map<string, [Topic, string]>();
    const announce: Scope["announce"] = (topic, key) => {
      changes.set(`${topic} ${key}`, [topic, key]);
    };
    const began = performance.now();
    const plain = this.database.db.transaction();
    const builder = isNarrow ? plain.setIsolationLevel("read committed") : plain;
    const result = await builder.execute((db) => work(new Repositories({ db, announce }) as Records as Transaction));
    // SQLite answers without yielding, and the listeners start their own work at once.
    await yieldIfSlow(began);
    for (const [topic, key] of changes.values()) this.announce(topic, key);
    return result;
  }

  /** Whether the head with this `headId` is still running. */
  async isHeadAlive(headId: string): Promise<boolean> {
    return (await this.database.sharing?.isHeadAlive(headId)) ?? headId === this.headId;
  }

  /**
   * The home folder of the first head that used a shared store. That head's terminal chats and local daemon keep their
   * names.
   */
  async firstHome(candidate?: string): Promise<{ host: string; path: string } | undefined> {
    if (!this.isShared) return undefined;
    const { db } = this.database;
    const row = { key: "home", value: JSON.stringify({ host: hostname(), path: candidate }) };
    if (candidate) {
      await db
        .insertInto("meta")
        .values(row)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    const first = await db.selectFrom("meta").select("value").where("key", "=", "home").executeTakeFirst();
    return first && JSON.parse(first.value);
  }

  /** Calls the listener after each committed change of these topics. Returns a function that unsubscribes it. */
  on(topics: Topic | readonly Topic[], listener: (key: string) => void): () => void {
    const all = [topics].flat();
    for (const topic of all) this.changes.on(topic, listener);
    return () => {
      for (const topic of all) this.changes.off(topic, listener);
    };
  }

  /** `busyChats` keep their buttons, as do chats with an unfinished turn. */
  async deleteExpired(busyChats: readonly string[]): Promise<void> {
    for (const kept of [this.inbox, this.outbox, this.pages]) await kept.forgetBefore(Date.now() - REMEMBER_MS);
    await this.outbox.forgetButtonsBefore(Date.now() - BUTTON_LIFE_MS, busyChats);
    await this.files.forgetBefore(Date.now() - FILE_LIFE_MS);
  }

  async close(): Promise<void> {
    await this.database.sharing?.close();
    await this.database.db.destroy();
  }

  private announce(topic: Topic, key: string): void {
    this.database.sharing?.publish(topic, key);
    this.changes.emit(topic, key);
  }
}
