import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll } from "vitest";
import { fixedPort } from "../web/port.ts";
import { postgresPrograms } from "./requirements.ts";
import { eventually } from "./world.ts";

export const PASSWORD = "correct-horse";
/** PostgreSQL refuses to run as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

/** A real server of its own, on loopback, that asks for a password. */
export async function startPostgres() {
  const folder = fs.mkdtempSync(join(tmpdir(), "fh-pg-"));
  fs.writeFileSync(join(folder, "password"), PASSWORD, { mode: 0o644 });
  if (NOBODY) fs.chownSync(folder, NOBODY.uid, NOBODY.gid);
  const options = { ...NOBODY, cwd: folder, env: {}, stdio: "ignore" } as const;
  const program = (name: string) => join(postgresPrograms() ?? "", name);
  const init = "-D data -U farhand -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync";
  execFileSync(program("initdb"), init.split(" "), options);
  const port = fixedPort() + 100;
  const urlOf = (name: string) => `postgres://farhand:${PASSWORD}@127.0.0.1:${port}/${name}`;
  const query = async (url: string, text: string) => {
    const client = new pg.Client(url);
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  };
  let server: ChildProcess;
  const start = async () => {
    server = spawn(program("postgres"), ["-D", "data", "-h", "127.0.0.1", "-p", String(port), "-k", ""], options);
    await eventually(() => query(urlOf("postgres"), "select 1"));
  };
  /** As in a crash: with no checkpoint, so that the next start has to recover. */
  const stop = async () => {
    if (server.exitCode === null) await Promise.all([once(server, "exit"), server.kill("SIGQUIT")]);
  };
  await start();
  let databases = 0;
  return {
    port,
    urlOf,
    query,
    start,
    stop,
    /** Returns the address of an empty one. */
    async createDatabase() {
      const name = `db${++databases}`;
      await query(urlOf("postgres"), `create database ${name}`);
      return urlOf(name);
    },
    async close() {
      await stop();
      fs.rmSync(folder, { recursive: true });
    },
  };
}
type Postgres = Awaited<ReturnType<typeof startPostgres>>;

/** One server for all tests of the suite that calls this. */
export function withPostgres() {
  const server = {} as Postgres;
  beforeAll(async () => {
    void Object.assign(server, await startPostgres());
  });
  afterAll(() => server.close?.());
  return server;
}
