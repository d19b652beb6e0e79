import { EventEmitter } from "node:events";
import { hostname } from "node:os";
import { Jobs } from "../features/jobs/repository.ts";
import { Usage } from "../features/usage/repository.ts";
import { Runs } from "../features/workflows/repository.ts";
import { yieldIfSlow } from "../lib/pausable.ts";
import type { Secret } from "../lib/secrets.ts";
import type { Database, DatabaseFile } from "./database.ts";
import type { StoreHealth } from "./health.ts";
import { type Leases, SingleHeadLeases } from "./leases.ts";
import { Audit } from "./repositories/audit.ts";
import { Chats } from "./repositories/chats.ts";
import { FILE_LIFE_MS, Files } from "./repositories/files.ts";
import { History } from "./repositories/history.ts";
import { Inbox } from "./repositories/inbox.ts";
import { MachineRecords } from "./repositories/machines.ts";
import { Meta } from "./repositories/meta.ts";
import { OutboxParts } from "./repositories/outbox.ts";
import { Pages } from "./repositories/pages.ts";
import { SessionStarts } from "./repositories/session-starts.ts";
import { Sessions } from "./repositories/sessions.ts";
import { SignIns } from "./repositories/sign-ins.ts";
import { Timers } from "./repositories/timers.ts";
import { Turns } from "./repositories/turns.ts";
import { Users } from "./repositories/users.ts";
import { openFile } from "./sqlite.ts";
import type { Scope, Topic } from "./tables.ts";

/** Longer than any platform goes on delivering an event again. */
const REMEMBER_MS = 30 * 24 * 60 * 60 * 1000;

const BUTTON_LIFE_MS = 90 * 24 * 60 * 60 * 1000;

/** The head's records, either directly or within one transaction. */
export class Records {
  readonly inbox: Inbox;
  readonly chats: Chats;
  readonly sessions: Sessions;
  readonly sessionStarts: SessionStarts;
  readonly turns: Turns;
  readonly history: History;
  readonly usage: Usage;
  readonly jobs: Jobs;
  readonly runs: Runs;
  readonly timers: Timers;
  readonly machines: MachineRecords;
  readonly outbox: OutboxParts;
  readonly users: Users;
  readonly audit: Audit;
  readonly pages: Pages;
  readonly signIns: SignIns;
  readonly files: Files;
  readonly meta: Meta;

  constructor(private readonly scope: Scope) {
    this.inbox = new Inbox(scope);
    this.chats = new Chats(scope);
    this.sessions = new Sessions(scope);
    this.sessionStarts = new SessionStarts(scope);
    this.turns = new Turns(scope);
    this.history = new History(scope);
    this.usage = new Usage(scope);
    this.jobs = new Jobs(scope);
    this.runs = new Runs(scope);
    this.timers = new Timers(scope);
    this.machines = new MachineRecords(scope);
    this.outbox = new OutboxParts(scope);
    this.users = new Users(scope);
    this.audit = new Audit(scope);
    this.pages = new Pages(scope);
    this.signIns = new SignIns(scope);
    this.files = new Files(scope);
    this.meta = new Meta(scope);
  }

  destroySession(id: string): Promise<void> {
    return this.transaction(async ({ sessions, turns, runs }) => {
      await runs.cancel(id);
      for (const turn of await turns.unfinished(id)) await turns.addEvents(turn, [{ type: "interrupted" }]);
      await sessions.destroy(id);
    });
  }

  /** The platform has given a chat a new id, and takes nothing more under the old one. */
  moveChat(from: string, to: string): Promise<void> {
    return this.transaction(async ({ chats, sessions, jobs, runs, timers, inbox, outbox }) => {
      await chats.move(from, to);
      await sessions.moveChat(from, to);
      await outbox.moveChat(from, to);
      await jobs.moveChat(from, to);
      await runs.moveChat(from, to);
      await timers.moveChat(from, to);
      for (const item of await inbox.unfinished(from)) if (!item.started) await inbox.move(item, to);
    });
  }

  /**
   * `work` must use only the records that it is given, and wait for nothing else: others wait for it.
   * Narrow ones must each write rows of their own, and may then run side by side on several heads.
   */
  async transaction<T>(work: (records: Records) => Promise<T>, { isNarrow = false } = {}): Promise<T> {
    if (this.scope.db.isTransaction) return work(this);
    const changes = new Map<string, [Topic, string]>();
    const announce: Scope["announce"] = (topic, key) => {
      changes.set(`${topic} ${key}`, [topic, key]);
    };
    const began = performance.now();
    const plain = this.scope.db.transaction();
    const result = await (isNarrow ? plain.setIsolationLevel("read committed") : plain).execute((db) =>
      work(new Records({ db, announce })),
    );
    // SQLite answers without yielding, and the listeners start their own work at once.
    await yieldIfSlow(began);
    for (const [topic, key] of changes.values()) this.scope.announce(topic, key);
    return result;
  }
}

/** The chat side and the machine side meet only here: one writes, and the other hears that something is due. */
export class Store extends Records {
  readonly id: string;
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
    super({
      db,
      announce(topic, key) {
        sharing?.publish(topic, key);
        changes.emit(topic, key);
      },
    });
    sharing?.subscribe((topic, key) => changes.emit(topic, key));
    this.id = id;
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

  /** The home of the first head that used a shared store. Its terminals and its daemon were there before the others. */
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

  async deleteExpired(): Promise<void> {
    for (const kept of [this.inbox, this.outbox, this.pages]) await kept.forgetBefore(Date.now() - REMEMBER_MS);
    await this.outbox.forgetButtonsBefore(Date.now() - BUTTON_LIFE_MS);
    await this.files.forgetBefore(Date.now() - FILE_LIFE_MS);
  }

  async close(): Promise<void> {
    await this.database.sharing?.close();
    await this.database.db.destroy();
  }
}
