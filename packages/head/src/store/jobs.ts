import { hasEnded, type Job } from "@farhand/protocol";
import type { Selectable, SelectQueryBuilder } from "kysely";
import type { Session } from "./sessions.ts";
import type { Scope, Tables } from "./tables.ts";

export type StoredJob = Job & { readonly chat: string; readonly createdAt: number };
type Row = Selectable<Tables["jobs"]>;

/** The jobs of this store's sessions, as their machines last told of them. */
export class Jobs {
  constructor(private readonly scope: Scope) {}

  /** Does nothing for one that is known. */
  async add(session: Session, job: Job): Promise<void> {
    await this.scope.db
      .insertInto("jobs")
      .values({ id: job.jobId, session_id: session.id, chat: session.chat, created_at: Date.now(), ...fieldsOf(job) })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    this.scope.announce("job", job.jobId);
    this.scope.announce("delivery", session.id);
  }

  /** An end that is known stands, though a new daemon tells of it again. A loss does not. */
  async take(session: Session, job: Job): Promise<void> {
    const known = await this.byId(job.jobId);
    if (!known) return this.add(session, job);
    if (hasEnded(known) && known.state !== "lost") return;
    await this.scope.db
      .updateTable("jobs")
      .set({ ...fieldsOf(job), drawn: 0 })
      .where("id", "=", job.jobId)
      .execute();
    this.scope.announce("job", job.jobId);
  }

  async byId(id: string): Promise<StoredJob | undefined> {
    return (await read(this.select().where("id", "=", id)))[0];
  }

  /** The newest first. */
  since(time: number): Promise<StoredJob[]> {
    return read(this.select().where(({ or, eb }) => or([eb("created_at", ">", time), eb("ended", "=", 0)])));
  }

  unfinished(sessionId: string): Promise<StoredJob[]> {
    return read(this.select().where("session_id", "=", sessionId).where("ended", "=", 0));
  }

  undrawn(): Promise<StoredJob[]> {
    return read(this.select().where("drawn", "=", 0));
  }

  async markDrawn({ jobId, chat }: StoredJob): Promise<void> {
    await this.scope.db.updateTable("jobs").set({ drawn: 1 }).where("id", "=", jobId).execute();
    this.scope.announce("output", chat);
  }

  /** Those that have not ended are shown anew. */
  async moveChat(from: string, to: string): Promise<void> {
    const inOldChat = this.scope.db.updateTable("jobs").where("chat", "=", from);
    const live = await inOldChat.set({ drawn: 0 }).where("ended", "=", 0).returning("id").execute();
    await inOldChat.set({ chat: to }).execute();
    for (const { id } of live) this.scope.announce("job", id);
  }

  private select(): SelectQueryBuilder<Tables, "jobs", Row> {
    return this.scope.db.selectFrom("jobs").selectAll().orderBy("created_at", "desc");
  }
}

function fieldsOf(job: Job): Pick<Row, "data" | "ended"> {
  return { data: JSON.stringify(job), ended: Number(hasEnded(job)) };
}

async function read(query: SelectQueryBuilder<Tables, "jobs", Row>): Promise<StoredJob[]> {
  const rows = await query.execute();
  return rows.map(({ data, chat, created_at }) => ({ ...(JSON.parse(data) as Job), chat, createdAt: created_at }));
}
