import { Kysely } from "kysely";
import { UserError } from "../../lib/errors.ts";
import type { Secret } from "../../lib/secrets.ts";
import { type Database, migrate, type Sharing } from "../database.ts";
import { StoreHealth } from "../health.ts";
import type { Tables } from "../tables.ts";
import { connect, explain, nameOf, SILENCE_MS } from "./client.ts";
import { dialectOver } from "./dialect.ts";
import { DbHeartbeat, locksOf } from "./heartbeat.ts";
import { SharedLeases } from "./shared-leases.ts";

export async function openPostgres(url: Secret): Promise<Database & { sharing: Sharing }> {
  const heartbeat = new DbHeartbeat(await connect(url));
  try {
    await heartbeat.start();
    const client = await connect(url);
    const health = new StoreHealth(nameOf(url));
    const db = new Kysely<Tables>({ dialect: dialectOver(client, heartbeat, health) });
    // A head that freezes while it holds the write lock must not block the others. An idle head must not be
    // disconnected.
    await client.query(`set idle_in_transaction_session_timeout = ${SILENCE_MS}; set idle_session_timeout = 0;
      set application_name = 'farhand writer ${heartbeat.pid}'`);
    // Query plans are cached, and a sequential scan that was planned for a small table would be kept when it has grown.
    await client.query("set enable_seqscan = off; set jit = off");
    const id = await db.transaction().execute((tx) => migrate(tx, nameOf(url), () => requireNoHead(heartbeat, url)));
    const sharing: Sharing = {
      headId: String(heartbeat.pid),
      async isHeadAlive(headId) {
        const locks = await heartbeat.query(`select 1 from ${locksOf("head")} and pid::text = $1`, [headId]);
        return locks.length > 0;
      },
      leases: new SharedLeases(db, heartbeat),
      lost: heartbeat.lost,
      publish: (topic, key) => heartbeat.publish(topic, key),
      subscribe: (listener) => heartbeat.subscribe(listener),
      close: () => heartbeat.close(),
    };
    return { db, id, health, sharing };
  } catch (cause) {
    heartbeat.lose(cause);
    throw explain(url, cause);
  }
}

/** The tables must not change while an older head is using them. */
async function requireNoHead(heartbeat: DbHeartbeat, url: Secret): Promise<void> {
  if ((await heartbeat.query(`select 1 from ${locksOf("lease")}`)).length === 0) return;
  throw new UserError("head_running", {
    message: `${nameOf(url)} has to be upgraded, and an older head is using it.`,
    next: "Stop all heads, and then start the new ones. Work on the machines continues meanwhile.",
  });
}
