import type { Selectable } from "kysely";
import type { Scope, Tables } from "../tables.ts";

export type SessionStart = Readonly<Selectable<Tables["session_starts"]>>;

/** Written before a machine is asked, so that what a failed start leaves there can be found and removed. */
export class SessionStarts {
  constructor(private readonly scope: Scope) {}

  async add(start: Omit<SessionStart, "failed">): Promise<void> {
    await this.scope.db.insertInto("session_starts").values(start).execute();
    this.scope.announce("session.starting", start.id);
  }

  async ids(): Promise<string[]> {
    return (await this.scope.db.selectFrom("session_starts").select("id").execute()).map(({ id }) => id);
  }

  byId(id: string): Promise<SessionStart | undefined> {
    return this.scope.db.selectFrom("session_starts").selectAll().where("id", "=", id).executeTakeFirst();
  }

  async markFailed(id: string): Promise<void> {
    await this.scope.db.updateTable("session_starts").set({ failed: 1 }).where("id", "=", id).execute();
  }

  async remove(id: string): Promise<void> {
    await this.scope.db.deleteFrom("session_starts").where("id", "=", id).execute();
  }
}
