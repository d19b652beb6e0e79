import { hostname } from "node:os";
import type { Kysely } from "kysely";
import { pause } from "../../lib/timing.ts";
import type { LeasedWork, Leases } from "../leases.ts";
import type { Tables } from "../tables.ts";
import { LOCKS, SILENCE_MS } from "./client.ts";
import { BEAT_MS, type DbHeartbeat, locksOf } from "./heartbeat.ts";

/** After this long, a head that lost the lease without knowing it has noticed the silence and stopped. */
const TAKEOVER_DELAY_MS = SILENCE_MS + 500;
const TOGETHER_MS = 1000;

/**
 * Rendezvous hashing: all heads that want a lease choose the same holder. A head that joins or leaves moves only its
 * own share.
 */
const CHOSEN = `select objid::int as id, (array_agg(pid order by md5(pid || ' ' || objid)))[1] = pg_backend_pid() as mine
  from ${locksOf("seeking")} group by objid`;

interface WantedLease {
  readonly name: string;
  readonly leased: LeasedWork;
  /** The id of its row, which is also the second key of its advisory locks. */
  readonly id: number;
  state: "elsewhere" | "waiting" | "held" | "changing";
  notBefore: number;
  epoch: number;
}

/** Shares leases among the heads. The holder of a lease is the head that has its advisory lock. */
export class SharedLeases implements Leases {
  private readonly names = new Set<string>();
  private readonly wanted = new Map<string, WantedLease>();
  private readonly head = `${hostname()} (pid ${process.pid})`;
  private options: Parameters<Leases["join"]>[0] | undefined;
  private resting = new AbortController();
  private isReleased = false;

  constructor(
    private readonly db: Kysely<Tables>,
    private readonly heartbeat: DbHeartbeat,
  ) {}

  join(options: Parameters<Leases["join"]>[0]): void {
    this.options = options;
    void this.heartbeat.lost.then(() => this.resting.abort());
    this.disconnectOnFailure(this.keepReviewing());
  }

  async acquire(name: string, leased: LeasedWork): Promise<void> {
    if (this.names.has(name)) return;
    this.names.add(name);
    const id = await this.idOf(name);
    if (!this.options?.isTemporary) {
      await this.heartbeat.query(`select pg_advisory_lock_shared(${LOCKS.seeking}, $1)`, [id]);
    }
    this.wanted.set(name, { name, leased, id, state: "elsewhere", notBefore: 0, epoch: 0 });
    this.resting.abort();
  }

  async confirm(name: string): Promise<void> {
    const row = await this.db.selectFrom("duties").select("epoch").where("name", "=", name).executeTakeFirst();
    const epoch = this.wanted.get(name)?.epoch;
    if (row?.epoch !== epoch) this.heartbeat.lose(new Error(`another head has taken over the ${name}`));
    this.heartbeat.requireContact();
  }

  async holders(): Promise<Map<string, string>> {
    const rows = await this.heartbeat.query<{ name: string; head: string }>(
      `select name, head from duties where head is not null and id in (select objid::bigint from ${locksOf("lease")}) order by name`,
    );
    return new Map(rows.map(({ name, head }) => [name, head]));
  }

  async release(): Promise<void> {
    this.isReleased = true;
    await this.markFree([...this.wanted.values()].filter(({ state }) => state === "held"));
  }

  private async idOf(name: string): Promise<number> {
    const known = await this.db.selectFrom("duties").select("id").where("name", "=", name).executeTakeFirst();
    const add = this.db
      .insertInto("duties")
      .values({ name })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ name }));
    return (known ?? (await add.returning("id").executeTakeFirstOrThrow())).id;
  }

  private async keepReviewing(): Promise<void> {
    while (!this.heartbeat.signal.aborted && !this.isReleased) {
      this.resting = new AbortController();
      await this.review();
      await pause(BEAT_MS / 2, this.resting.signal);
    }
  }

  private async review(): Promise<void> {
    const all = [...this.wanted.values()];
    const chosen = new Map(
      (await this.heartbeat.query<{ id: number; mine: boolean }>(CHOSEN)).map(({ id, mine }) => [id, mine]),
    );
    const isMine = ({ id }: WantedLease): boolean => chosen.get(id) ?? true;
    await this.lock(all.filter((each) => each.state === "elsewhere" && isMine(each)));
    await this.take(all.filter(({ state, notBefore }) => state === "waiting" && notBefore <= performance.now()));
    for (const each of all.filter((other) => other.leased.handOver && !isMine(other))) {
      if (each.state === "held") this.disconnectOnFailure(this.handOver(each));
      // When heads start together, the first locks everything, so it gives back the others' share. Later than this,
      // restarting the wait would cost more.
      else if (each.state === "waiting" && each.notBefore - performance.now() > TAKEOVER_DELAY_MS - TOGETHER_MS) {
        await this.unlock(each);
      }
    }
  }

  private async lock(wanted: readonly WantedLease[]): Promise<void> {
    if (wanted.length === 0) return;
    const locked = await this.heartbeat.query<{ id: number }>(
      `select id from unnest($1::int[]) as id where pg_try_advisory_lock(${LOCKS.lease}, id)`,
      [wanted.map(({ id }) => id)],
    );
    if (locked.length === 0) return;
    const ids = locked.map(({ id }) => id);
    const rows = await this.db.selectFrom("duties").select(["id", "head"]).where("id", "in", ids).execute();
    for (const each of wanted) {
      const row = rows.find(({ id }) => id === each.id);
      if (!row) continue;
      each.state = "waiting";
      each.notBefore = performance.now() + (row.head === null ? 0 : TAKEOVER_DELAY_MS);
    }
  }

  private async take(due: readonly WantedLease[]): Promise<void> {
    if (due.length === 0 || this.isReleased) return;
    const ids = due.map(({ id }) => id);
    const rows = await this.db
      .updateTable("duties")
      .set((eb) => ({ head: this.head, epoch: eb("epoch", "+", 1) }))
      .where("id", "in", ids)
      .returning(["id", "epoch"])
      .execute();
    for (const each of due) {
      each.epoch = rows.find(({ id }) => id === each.id)?.epoch ?? 0;
      each.state = "changing";
      this.disconnectOnFailure(this.begin(each));
    }
  }

  private async begin(each: WantedLease): Promise<void> {
    this.options?.log.info(`This head has the ${each.name}`);
    await each.leased.begin();
    each.state = "held";
  }

  private async handOver(each: WantedLease): Promise<void> {
    each.state = "changing";
    await each.leased.handOver?.();
    await this.markFree([each]);
    await this.unlock(each);
    this.options?.log.info(`Handed the ${each.name} to another head`);
  }

  private async unlock(each: WantedLease): Promise<void> {
    await this.heartbeat.query(`select pg_advisory_unlock(${LOCKS.lease}, $1)`, [each.id]);
    each.state = "elsewhere";
  }

  private async markFree(held: readonly WantedLease[]): Promise<void> {
    const ids = held.map(({ id }) => id);
    if (ids.length > 0) await this.db.updateTable("duties").set({ head: null }).where("id", "in", ids).execute();
  }

  /** A head that cannot do the work must give up the lease, which closing the connection does. */
  private disconnectOnFailure(work: Promise<void>): void {
    work.catch((error: unknown) => this.heartbeat.lose(error));
  }
}
