import type { Selectable } from "kysely";
import type { Outgoing } from "../../chat/adapter.ts";
import type { InTransaction, Scope, Tables } from "../tables.ts";

/** A message, or a command as it was typed. */
type Content = Outgoing | { readonly typed: string };
type Row = Selectable<Tables["page_messages"]>;

export interface PageMessage extends Pick<Row, "revision" | "ref" | "after_turn" | "created_at"> {
  readonly position: number;
  readonly content: Content | undefined;
}

/** The messages on the dashboard's pages. */
export class Pages {
  constructor(private readonly scope: Scope) {}

  /** Adds, edits or, without content, removes one. */
  async put(this: Pages & InTransaction, page: string, ref: string, content: Content | undefined): Promise<void> {
    const { db } = this.scope;
    const earlier = await db.deleteFrom("page_messages").where("ref", "=", ref).returningAll().executeTakeFirst();
    const newest = db.selectFrom("turns").select("id").where("session_id", "=", page).orderBy("id", "desc").limit(1);
    await db
      .insertInto("page_messages")
      .values({
        ref,
        page,
        data: content ? JSON.stringify(content) : null,
        after_turn: earlier?.after_turn ?? (await newest.executeTakeFirst())?.id ?? 0,
        position: earlier?.position ?? earlier?.revision ?? null,
        created_at: earlier?.created_at ?? Date.now(),
      })
      .execute();
    this.scope.announce("page.changed", page);
  }

  async byRef(ref: string): Promise<PageMessage | undefined> {
    const row = await this.scope.db.selectFrom("page_messages").selectAll().where("ref", "=", ref).executeTakeFirst();
    return row && toMessage(row);
  }

  async since(page: string, revision: number): Promise<PageMessage[]> {
    const rows = this.scope.db.selectFrom("page_messages").selectAll().where("page", "=", page);
    return (await rows.where("revision", ">", revision).orderBy("revision").execute()).map(toMessage);
  }

  async forgetBefore(time: number): Promise<void> {
    await this.scope.db.deleteFrom("page_messages").where("created_at", "<", time).execute();
  }
}

function toMessage({ data, position, ...row }: Row): PageMessage {
  return { ...row, position: position ?? row.revision, content: data ? (JSON.parse(data) as Content) : undefined };
}
