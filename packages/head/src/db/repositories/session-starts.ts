import type { Scope, Tables } from "../tables.ts";

export type SessionStart = Readonly<Tables["session_starts"]>;

/** Written before a machine is asked, so that what a failed start leaves there can be found and removed. */
export class SessionStarts {
  constructor(private readonly scope: Scope) {}

  async add(start: SessionStart): Promise<void> {
    await this.scope.db.insertInto("session_starts").values(start).execute();
    this.scope.announce("session.starting", start.id);
  }

  async ids(): Promise<string[]> {
    return (await this.scope.db.selectFrom("session_starts").select("id").execute()).map(({ id }) => id);
  }

  /** It is abandoned once the input that began it has ended. */
  async byId(id: string): Promise<(SessionStart & { isAbandoned: boolean }) | undefined> {
    const row = await this.scope.db
      .selectFrom("session_starts")
      .leftJoin("inbox", "inbox.id", "input_id")
      .selectAll("session_starts")
      .select("inbox.state")
      .where("session_starts.id", "=", id)
      .executeTakeFirst();
    return row && { ...row, isAbandoned: row.state === null || row.state === "done" };
  }

  async remove(id: string): Promise<void> {
    await this.scope.db.deleteFrom("session_starts").where("id", "=", id).execute();
  }
}
