import type { Generated, Selectable } from "kysely";
import type { Actor } from "../../db/repositories/inbox.ts";
import type { InTransaction, Scope, Tables } from "../../db/tables.ts";

/** A finished row is kept this long, so that a repeated event is still recognised. */
const FINISHED_LIFE_MS = 30 * 24 * 60 * 60 * 1000;

/** What is to be sent. `actor` must have access to the machine, and is named in the audit log. */
export type DeliveryRequest =
  | { readonly kind: "file"; readonly actor: Actor; readonly sessionId: string; readonly path: string }
  | {
      readonly kind: "reply_files";
      readonly actor: Actor;
      readonly turnId: number;
      /** The files that are already in the outbox, and must not be sent again after a restart. */
      readonly sentPaths?: readonly string[];
    };

export interface FileDelivery {
  readonly id: number;
  readonly chat: string;
  readonly request: DeliveryRequest;
  /** Someone has sent `/stop`. */
  readonly isStopping: boolean;
}

/** The queue of files that go to a chat without a command. `FileSender` works through it. */
export class FileDeliveries {
  constructor(private readonly scope: Scope) {}

  /** Idempotent: does nothing if the key has been added before. */
  async add(chat: string, key: string, request: DeliveryRequest): Promise<void> {
    const added = await this.scope.db
      .insertInto("file_deliveries")
      .values({ key, chat, state: "pending", request: JSON.stringify(request), created_at: Date.now() })
      .onConflict((conflict) => conflict.doNothing())
      .returning("id")
      .executeTakeFirst();
    if (added) this.scope.announce("file_delivery.added", String(added.id));
  }

  /** Returns nothing for a delivery that has finished. */
  async byId(id: number): Promise<FileDelivery | undefined> {
    const row = await this.scope.db.selectFrom("file_deliveries").selectAll().where("id", "=", id).executeTakeFirst();
    return row && row.state !== "done" ? toDelivery(row) : undefined;
  }

  /** Oldest first. */
  async unfinished(): Promise<FileDelivery[]> {
    const rows = await this.scope.db
      .selectFrom("file_deliveries")
      .selectAll()
      .where("state", "in", ["pending", "stopping"])
      .orderBy("id")
      .execute();
    return rows.map(toDelivery);
  }

  async updateRequest(id: number, request: DeliveryRequest): Promise<void> {
    await this.scope.db
      .updateTable("file_deliveries")
      .set({ request: JSON.stringify(request) })
      .where("id", "=", id)
      .execute();
  }

  /** Returns whether the chat had a delivery to stop. */
  async requestStop(chat: string): Promise<boolean> {
    const { numUpdatedRows } = await this.scope.db
      .updateTable("file_deliveries")
      .set({ state: "stopping" })
      .where("state", "=", "pending")
      .where("chat", "=", chat)
      .executeTakeFirst();
    return numUpdatedRows > 0;
  }

  /** It also deletes old rows, so the table stays small whether or not `retention_days` is set. */
  async finish(this: FileDeliveries & InTransaction, { id, chat }: FileDelivery): Promise<void> {
    const { db } = this.scope;
    await db
      .deleteFrom("file_deliveries")
      .where("state", "=", "done")
      .where("created_at", "<", Date.now() - FINISHED_LIFE_MS)
      .execute();
    await db.updateTable("file_deliveries").set({ state: "done", request: null }).where("id", "=", id).execute();
    // This wakes a script that waits for the chat, even if the delivery had nothing to show.
    this.scope.announce("outbox.changed", chat);
  }

  async moveChat(from: string, to: string): Promise<void> {
    await this.scope.db.updateTable("file_deliveries").set({ chat: to }).where("chat", "=", from).execute();
  }
}

function toDelivery({ id, chat, state, request }: Selectable<Tables["file_deliveries"]>): FileDelivery {
  return { id, chat, request: JSON.parse(request ?? "") as DeliveryRequest, isStopping: state === "stopping" };
}

declare module "../../db/tables.ts" {
  interface Tables {
    file_deliveries: {
      id: Generated<number>;
      /** Names the event or the turn that caused it. It is unique. */
      key: string;
      chat: string;
      state: "pending" | "stopping" | "done";
      /** A `DeliveryRequest` as JSON. Null once it is done. */
      request: string | null;
      created_at: number;
    };
  }
  interface Topics {
    "file_delivery.added": "file delivery";
  }
}
