import type { Insertable, Selectable } from "kysely";
import type { Scope, Tables } from "../tables.ts";

export type PairedUser = Readonly<Selectable<Tables["users"]>>;
type PairingCode = Selectable<Tables["pairing_codes"]>;

/** The people admitted by a code, and the codes that are still unused. */
export class Users {
  constructor(private readonly scope: Scope) {}

  get(id: string): Promise<PairedUser | undefined> {
    return this.scope.db.selectFrom("users").selectAll().where("id", "=", id).executeTakeFirst();
  }

  admins(): Promise<PairedUser[]> {
    return this.scope.db.selectFrom("users").selectAll().where("is_admin", "=", 1).execute();
  }

  async save(user: Insertable<Tables["users"]>): Promise<void> {
    await this.scope.db
      .insertInto("users")
      .values(user)
      .onConflict((conflict) => conflict.column("id").doUpdateSet(user))
      .execute();
  }

  async remove(id: string): Promise<void> {
    await this.scope.db.deleteFrom("users").where("id", "=", id).execute();
  }

  all(): Promise<PairedUser[]> {
    return this.scope.db.selectFrom("users").selectAll().orderBy("created_at").execute();
  }

  async addCode(code: PairingCode): Promise<void> {
    await this.scope.db.deleteFrom("pairing_codes").where("expires_at", "<=", Date.now()).execute();
    await this.scope.db.insertInto("pairing_codes").values(code).execute();
  }

  /** A code works once: taking it removes it. */
  takeCode(hash: string): Promise<PairingCode | undefined> {
    return this.scope.db
      .deleteFrom("pairing_codes")
      .where("hash", "=", hash)
      .where("expires_at", ">", Date.now())
      .returningAll()
      .executeTakeFirst();
  }

  /** Deletes the invitations of anyone else, so that a former admin cannot come back with a code of their own. */
  async keepInvitationsOf(admins: readonly string[]): Promise<void> {
    await this.scope.db.deleteFrom("pairing_codes").where("invited_by", "not in", admins).execute();
  }

  async removeAdminCodes(): Promise<void> {
    await this.scope.db.deleteFrom("pairing_codes").where("is_admin", "=", 1).execute();
  }
}
