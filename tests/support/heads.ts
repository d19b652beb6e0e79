import fs from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import type { Account } from "./account.ts";
import { startPostgres } from "./postgres.ts";
import { account, eventually, startHead } from "./world.ts";

export async function sharedDatabase() {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.close());
  return { postgres, database: await postgres.createDatabase() };
}

/** Heads with one config, each in a home of its own. The first is in `user`'s. */
export async function startHeads(
  { postgres, database }: Awaited<ReturnType<typeof sharedDatabase>>,
  user: Account,
  count: number,
) {
  const homes = [user];
  while (homes.length < count) {
    const { HOME: _home, PATH: _path, ...variables } = user.env;
    const other = account(variables);
    for (const path of [".farhand/config.yaml", ".ssh/known_hosts"].filter((each) =>
      fs.existsSync(join(user.home, each)),
    )) {
      other.write(path, fs.readFileSync(join(user.home, path), "utf8"));
    }
    homes.push(other);
  }
  const heads = await Promise.all(homes.map(async (home) => ({ home, process: await startHead(home) })));
  const locked =
    "select objid::bigint from pg_locks where locktype = 'advisory' and classid = x'46480004'::int and granted";
  const holders = async () => {
    const rows = await postgres.query(database, `select name, head from duties where id in (${locked})`);
    const isLive = ({ child }) => child.exitCode === null && child.signalCode === null;
    return new Map(
      rows.flatMap(({ name, head }) => {
        const holder = heads.find(({ process }) => isLive(process) && head?.endsWith(`(pid ${process.child.pid})`));
        return holder ? [[name as string, holder] as const] : [];
      }),
    );
  };
  const holderOf = (lease: string) =>
    eventually(async () => (await holders()).get(lease) ?? expect.fail(`no head has the ${lease}`));
  return { heads, holders, holderOf };
}
