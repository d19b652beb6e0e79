import type { Scope, Tables } from "../tables.ts";

type SignIn = Tables["sign_ins"];

/** The dashboard's unused sign-in links and signed-in browsers, by the hashes of their secrets. */
export class SignIns {
  constructor(private readonly scope: Scope) {}

  async add(signIn: SignIn): Promise<void> {
    await this.scope.db.deleteFrom("sign_ins").where("expires_at", "<=", Date.now()).execute();
    await this.scope.db.insertInto("sign_ins").values(signIn).execute();
  }

  /** A link works once: taking it removes it. */
  async takeLink(hash: string): Promise<boolean> {
    const link = this.scope.db.deleteFrom("sign_ins").where("hash", "=", hash).where("key_hash", "is", null);
    return (await link.where("expires_at", ">", Date.now()).executeTakeFirst()).numDeletedRows > 0n;
  }

  /** A signed-in browser. Without a hash, any one of them. */
  browser(hash?: string): Promise<SignIn | undefined> {
    const live = this.scope.db
      .selectFrom("sign_ins")
      .selectAll()
      .where("key_hash", "is not", null)
      .where("expires_at", ">", Date.now());
    return (hash === undefined ? live : live.where("hash", "=", hash)).limit(1).executeTakeFirst();
  }

  /** Without a hash, it removes every browser and link. */
  async remove(hash?: string): Promise<void> {
    const all = this.scope.db.deleteFrom("sign_ins");
    await (hash === undefined ? all : all.where("hash", "=", hash)).execute();
  }
}
