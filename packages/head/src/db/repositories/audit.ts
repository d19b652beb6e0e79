import { toUserError } from "../../lib/errors.ts";
import type { Args } from "../../lib/invocation.ts";
import { StoreError } from "../health.ts";
import type { Scope } from "../tables.ts";
import type { Actor } from "./inbox.ts";

interface AuditEvent {
  readonly sender: Pick<Actor, "id" | "name">;
  readonly chat: string;
  readonly action: string;
  readonly details: Args;
}

interface AuditEntry extends Omit<AuditEvent, "sender"> {
  readonly id: number;
  readonly at: string;
  readonly user: string;
  readonly userName: string;
  /** `done`, `asked`, the code of the error, or `begun` when the head could not record how it ended. */
  readonly outcome: string;
}

/** Who decided what. Nothing is ever removed from it. */
export class Audit {
  constructor(private readonly scope: Scope) {}

  /** Returns the entry's id. */
  async add({ sender, chat, action, details }: AuditEvent, outcome = "done"): Promise<number> {
    const kept = JSON.stringify(details);
    const { id } = await this.scope.db
      .insertInto("audit")
      .values({ at: Date.now(), user_id: sender.id, user_name: sender.name, chat, action, details: kept, outcome })
      .returning("id")
      .executeTakeFirstOrThrow();
    return id;
  }

  /** Records the event before doing the work, so that no work is done that could not be recorded. */
  async around<T>(event: AuditEvent, work: () => Promise<T>, outcomeOf = (_result: T): string => "done"): Promise<T> {
    const id = await this.add(event, "begun");
    let outcome = "begun";
    try {
      const result = await work();
      outcome = outcomeOf(result);
      return result;
    } catch (error) {
      outcome = toUserError(error).code;
      throw error;
    } finally {
      // The work has been done, and its result must not be lost to a full disk. The entry then stays `begun`.
      await this.scope.db
        .updateTable("audit")
        .set({ outcome })
        .where("id", "=", id)
        .execute()
        .catch((error: unknown) => {
          if (!(error instanceof StoreError)) throw error;
        });
    }
  }

  /** Oldest first. */
  async last(count: number): Promise<AuditEntry[]> {
    const rows = await this.scope.db.selectFrom("audit").selectAll().orderBy("id", "desc").limit(count).execute();
    return rows.toReversed().map(({ id, at, user_id, user_name, chat, action, details, outcome }) => ({
      id,
      at: new Date(at).toISOString(),
      user: user_id,
      userName: user_name,
      chat,
      action,
      outcome,
      details: JSON.parse(details) as Args,
    }));
  }
}
