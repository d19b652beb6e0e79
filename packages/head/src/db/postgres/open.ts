import { Kysely } from "kysely";
import { UserError } from "../../lib/errors.ts";
import type { Secret } from "../../lib/secrets.ts";
import { type Database, migrate, type Sharing } from "../database.ts";
import { StoreHealth } from "../health.ts";
import type { Tables } from "../tables.ts";
import { connect, explain, nameOf, SILENCE_MS } from "./client.ts";
import { dialectOver } from "./dialect.ts";
import { locksOf, Presence } from "./heartbeat.ts";
import { SharedDuties } from "./shared-leases.ts";

export async function openPostgres(url: Secret): Promise<Database & { sharing: Sharing }> {
  const presence = new Presence(await connect(url));
  try {
    await presence.start();
    const client = await connect(url);
    const health = new StoreHealth(nameOf(url));
    const db = new Kysely<Tables>({ dialect: dialectOver(client, presence, health) });
    // A head that freezes in its turn to write must not hold up the others for good. Nor may a quiet one be cut off.
    await client.query(`set idle_in_transaction_session_timeout = ${SILENCE_MS}; set idle_session_timeout = 0;
      set application_name = 'farhand writer ${presence.pid}'`);
    // Plans are kept, and one that was made for a small table would go on reading all of a large one.
    await client.query("set enable_seqscan = off; set jit = off");
    const id = await db.transaction().execute((tx) => migrate(tx, nameOf(url), () => requireNoHead(presence, url)));
    const sharing: Sharing = {
      duties: new SharedDuties(db, presence),
      lost: presence.lost,
      tellOthers: (topic, key) => presence.tellOthers(topic, key),
      onNews: (listener) => presence.onNews(listener),
      close: () => presence.close(),
    };
    return { db, id, health, sharing };
  } catch (cause) {
    presence.lose(cause);
    throw explain(url, cause);
  }
}

/** Its tables must not change under a head that is at work. */
async function requireNoHead(presence: Presence, url: Secret): Promise<void> {
  if ((await presence.query(`select 1 from ${locksOf("duty")}`)).length === 0) return;
  throw new UserError("head_running", {
    message: `${nameOf(url)} has to be upgraded, and an older head is using it.`,
    next: "Stop all heads, and then start the new ones. Work on the machines goes on meanwhile.",
  });
}
