import type { PeerFields } from "../../config/peers.ts";
import type { Scope, Tables } from "../tables.ts";
import { Sessions } from "./sessions.ts";

/** One daemon. Behind a cluster's name there may be several, one on each login node. */
export interface JournalSource {
  readonly machine: string;
  readonly host: string;
}

/**
 * The cursor in each daemon's journal, why a machine cannot be reached, and the machines and host keys that heads
 * share.
 */
export class MachineRecords {
  constructor(private readonly scope: Scope) {}

  async cursor({ machine, host }: JournalSource): Promise<string | undefined> {
    const row = await this.scope.db
      .selectFrom("cursors")
      .select("cursor")
      .where("machine", "=", machine)
      .where("host", "=", host)
      .executeTakeFirst();
    return row?.cursor;
  }

  /** Sets the cursor on first contact only. The daemon's earlier events belong to other stores. */
  async initCursor({ machine, host }: JournalSource, cursor: string): Promise<void> {
    await this.scope.db
      .insertInto("cursors")
      .values({ machine, host, cursor })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  async setCursor({ machine, host }: JournalSource, cursor: string): Promise<void> {
    await this.scope.db
      .insertInto("cursors")
      .values({ machine, host, cursor })
      .onConflict((conflict) => conflict.columns(["machine", "host"]).doUpdateSet({ cursor }))
      .execute();
  }

  async problem(name: string): Promise<string | undefined> {
    const row = await this.scope.db
      .selectFrom("machines")
      .select("problem")
      .where("name", "=", name)
      .executeTakeFirst();
    return row?.problem ?? undefined;
  }

  /** Null says that the machine is being followed again. */
  async setProblem(name: string, problem: string | null): Promise<void> {
    if (problem === (await this.problem(name))) return;
    await this.scope.db
      .insertInto("machines")
      .values({ name, problem })
      .onConflict((conflict) => conflict.column("name").doUpdateSet({ problem }))
      .execute();
    for (const { id } of await new Sessions(this.scope).busy(name)) {
      this.scope.announce("session.changed", id);
    }
  }

  async added(): Promise<Record<string, PeerFields>> {
    const rows = await this.scope.db.selectFrom("added_machines").selectAll().orderBy("name").execute();
    return Object.fromEntries(rows.map(({ name, fields }) => [name, JSON.parse(fields) as PeerFields]));
  }

  async add(name: string, fields: PeerFields): Promise<void> {
    await this.scope.db
      .insertInto("added_machines")
      .values({ name, fields: JSON.stringify(fields) })
      .execute();
    this.scope.announce("fleet.changed", name);
  }

  async remove(name: string): Promise<void> {
    await this.scope.db.deleteFrom("added_machines").where("name", "=", name).execute();
    this.scope.announce("fleet.changed", name);
  }

  hostKeys(): Promise<Tables["host_keys"][]> {
    return this.scope.db.selectFrom("host_keys").selectAll().execute();
  }

  async setHostKey(host: string, key: string): Promise<void> {
    await this.scope.db
      .insertInto("host_keys")
      .values({ host, key })
      .onConflict((conflict) => conflict.column("host").doUpdateSet({ key }))
      .execute();
    this.scope.announce("fleet.changed", host);
  }
}
