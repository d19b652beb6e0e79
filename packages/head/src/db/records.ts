import { Audit } from "./repositories/audit.ts";
import { Chats } from "./repositories/chats.ts";
import { Files } from "./repositories/files.ts";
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
import type { InTransaction, Scope } from "./tables.ts";

/** A class of queries on some tables. A feature defines its own, and reaches it with `records.get(Class)`. */
type RepositoryClass<Repository> = new (scope: Scope) => Repository;

/** The core's repositories, on the database itself or on one transaction. */
export class Repositories {
  readonly inbox: Inbox;
  readonly chats: Chats;
  readonly sessions: Sessions;
  readonly sessionStarts: SessionStarts;
  readonly turns: Turns;
  readonly history: History;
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

  get<Repository>(RepositoryClass: RepositoryClass<Repository>): Repository {
    return new RepositoryClass(this.scope);
  }
}

/** The store or a transaction, for code that works with either. It cannot start a transaction. */
export type Records = Pick<Repositories, keyof Repositories>;

/** What `Store.transaction` hands to its callback. The store itself is not assignable to it. */
export type Transaction = {
  readonly [Name in Exclude<keyof Records, "get">]: Records[Name] & InTransaction;
} & { get<Repository>(RepositoryClass: RepositoryClass<Repository>): Repository & InTransaction };
