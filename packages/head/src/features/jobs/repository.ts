import { hasEnded, type Job } from "@farhand/protocol";
import type { Generated, Selectable, SelectQueryBuilder } from "kysely";
import type { Session } from "../../db/repositories/sessions.ts";
import { Sessions } from "../../db/repositories/sessions.ts";
import type { InTransaction, Scope, Tables } from "../../db/tables.ts";
import { fingerprint } from "../../lib/hash.ts";

export type StoredJob = Job & {
  readonly chat: string;
  readonly createdAt: number;
  readonly startBatch?: string;
  readonly endBatch?: string;
};
type Row = Selectable<Tables["jobs"]>;

/** Above either of these rates, a chat's jobs share one message per minute. Nobody reaches them by typing `/run`. */
const SINGLE_NOTICE_LIMITS = [
  { jobs: 5, withinMs: 10_000 },
  { jobs: 12, withinMs: 60_000 },
];
const BATCH_MS = 60_000;

/** The jobs of this store's sessions, as their machines last reported them. */
export class Jobs {
  constructor(private readonly scope: Scope) {}

  /** Does nothing if the job is already stored. */
  async add(this: Jobs & InTransaction, session: Session, job: Job): Promise<void> {
    const start_batch = await this.batchFor(session, job, "jobs.created_at");
    const fields = await this.fieldsOf(session, job);
    await this.scope.db
      .insertInto("jobs")
      .values({
        id: job.jobId,
        session_id: session.id,
        chat: session.chat,
        created_at: Date.now(),
        start_batch,
        ...fields,
      })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    this.scope.announce("job.changed", job.jobId);
    await this.updateOpenWork(session.id);
  }

  /** Stores a recovered job that has already ended. It appears in lists, but gets no message. */
  async addEnded(session: Session, job: Job): Promise<void> {
    const row = { id: job.jobId, session_id: session.id, chat: session.chat, data: JSON.stringify(job) };
    await this.scope.db
      .insertInto("jobs")
      .values({ ...row, ended: 1, drawn: 1, created_at: Date.now() })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  /** A job that has ended is not updated, since a restarted daemon reports it again. A lost job can still change. */
  async upsert(this: Jobs & InTransaction, session: Session, job: Job): Promise<void> {
    const known = await this.byId(job.jobId);
    if (!known) return this.add(session, job);
    if (hasEnded(known) && known.state !== "lost") return;
    const fields = await this.fieldsOf(session, job);
    await this.scope.db
      .updateTable("jobs")
      .set({ ...fields, drawn: 0 })
      .where("id", "=", job.jobId)
      .execute();
    this.scope.announce("job.changed", job.jobId);
    await this.updateOpenWork(session.id);
  }

  async byId(id: string): Promise<StoredJob | undefined> {
    return (await read(this.select().where("id", "=", id)))[0];
  }

  /** The jobs created after `time`, and all unfinished ones. The newest come first. */
  since(time: number): Promise<StoredJob[]> {
    return read(this.select().where(({ or, eb }) => or([eb("created_at", ">", time), eb("ended", "=", 0)])));
  }

  unfinished(sessionId: string): Promise<StoredJob[]> {
    return read(this.select().where("session_id", "=", sessionId).where("ended", "=", 0));
  }

  async chatsWithUnfinished(): Promise<string[]> {
    const rows = await this.scope.db.selectFrom("jobs").select("chat").distinct().where("ended", "=", 0).execute();
    return rows.map(({ chat }) => chat);
  }

  /** The oldest first. */
  async inBatch(column: "start_batch" | "end_batch", batch: string): Promise<StoredJob[]> {
    return (await read(this.select().where(column, "=", batch))).toReversed();
  }

  /** The jobs whose latest state has not been rendered yet. */
  unpresented(): Promise<StoredJob[]> {
    return read(this.select().where("drawn", "=", 0));
  }

  async markPresented({ jobId, chat }: StoredJob): Promise<void> {
    await this.scope.db.updateTable("jobs").set({ drawn: 1 }).where("id", "=", jobId).execute();
    this.scope.announce("outbox.changed", chat);
  }

  async deleteEndedBefore(time: number): Promise<void> {
    await this.scope.db
      .deleteFrom("jobs")
      .where("ended", "=", 1)
      .where(({ fn }) => fn.coalesce("ended_at", "created_at"), "<", time)
      .execute();
  }

  /** Unfinished jobs are rendered again in the new chat. */
  async moveChat(from: string, to: string): Promise<void> {
    const inOldChat = this.scope.db.updateTable("jobs").where("chat", "=", from);
    const unfinished = await inOldChat.set({ drawn: 0 }).where("ended", "=", 0).returning("id").execute();
    await inOldChat.set({ chat: to }).execute();
    for (const { id } of unfinished) this.scope.announce("job.changed", id);
  }

  private async updateOpenWork(sessionId: string): Promise<void> {
    const open = this.scope.db.selectFrom("jobs").select("id").where("session_id", "=", sessionId);
    const first = await open.where("ended", "=", 0).limit(1).executeTakeFirst();
    await new Sessions(this.scope).setOpenWork(sessionId, first !== undefined);
  }

  private async fieldsOf(session: Session, job: Job): Promise<Pick<Row, "data" | "ended" | "ended_at" | "end_batch">> {
    const data = JSON.stringify(job);
    if (!hasEnded(job)) return { data, ended: 0, ended_at: null, end_batch: null };
    const end_batch = await this.batchFor(session, job, "ended_at");
    return { data, ended: 1, ended_at: Date.now(), end_batch };
  }

  /** Null when the job gets a message of its own. A batch is for one person, since a message can notify only one. */
  private async batchFor(
    { chat }: Session,
    { startedBy }: Job,
    time: "jobs.created_at" | "ended_at",
  ): Promise<string | null> {
    const { db } = this.scope;
    const now = Date.now();
    const recent = await db
      .selectFrom("jobs")
      .innerJoin("sessions", "sessions.id", "jobs.session_id")
      .select((eb) => eb.ref(time).as("at"))
      .where((eb) => eb.between(time, now - BATCH_MS, now))
      .where("sessions.chat", "=", chat)
      .execute();
    const isBurst = SINGLE_NOTICE_LIMITS.some(
      ({ jobs, withinMs }) => recent.filter(({ at }) => now - (at ?? 0) <= withinMs).length >= jobs,
    );
    if (!isBurst) return null;
    return fingerprint([chat, startedBy?.id, Math.floor(now / BATCH_MS)]);
  }

  private select(): SelectQueryBuilder<Tables, "jobs", Row> {
    return this.scope.db.selectFrom("jobs").selectAll().orderBy("created_at", "desc");
  }
}

async function read(query: SelectQueryBuilder<Tables, "jobs", Row>): Promise<StoredJob[]> {
  const rows = await query.execute();
  return rows.map((row) => ({
    ...(JSON.parse(row.data) as Job),
    chat: row.chat,
    createdAt: row.created_at,
    startBatch: row.start_batch ?? undefined,
    endBatch: row.end_batch ?? undefined,
  }));
}

declare module "../../db/tables.ts" {
  interface Tables {
    jobs: {
      /** The daemon's id for it. */
      id: string;
      session_id: string;
      /** The chat that has the job's message. */
      chat: string;
      /** JSON: the job, as the daemon last reported it. */
      data: string;
      ended: number;
      /** Whether `data` has been rendered into the outbox. */
      drawn: Generated<number>;
      created_at: number;
      /** When the head learned that the job had ended. */
      ended_at: number | null;
      /** Jobs that start, or end, close together in one chat share a message. These are the ids of those batches. */
      start_batch: string | null;
      end_batch: string | null;
    };
  }
  interface Topics {
    "job.changed": "job";
  }
}
