import type { Scope } from "../tables.ts";

export const FILE_LIFE_MS = 24 * 60 * 60 * 1000;

/** Files on their way from one head to another. They are stored in small parts, so that no query takes long. */
export class Files {
  constructor(private readonly scope: Scope) {}

  async add(name: string, content: AsyncIterable<Buffer>): Promise<void> {
    let part = 0;
    const put = (data: Buffer): Promise<unknown> =>
      this.scope.db
        .insertInto("file_parts")
        .values({ name, part: part++, data, created_at: Date.now() })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    for await (const data of content) await put(data);
    await put(Buffer.alloc(0));
  }

  async has(name: string): Promise<boolean> {
    const first = this.scope.db.selectFrom("file_parts").select("part").where("name", "=", name).where("part", "=", 0);
    return (await first.executeTakeFirst()) !== undefined;
  }

  async *read(name: string): AsyncGenerator<Buffer> {
    const parts = this.scope.db.selectFrom("file_parts").select("data").where("name", "=", name);
    for (let part = 0; ; part++) {
      const { data } = await parts.where("part", "=", part).executeTakeFirstOrThrow();
      if (data.length === 0) return;
      yield data;
    }
  }

  async forgetBefore(time: number): Promise<void> {
    const old = this.scope.db.selectFrom("file_parts").select("name").where("created_at", "<", time);
    await this.scope.db.deleteFrom("file_parts").where("name", "in", old).execute();
  }
}
