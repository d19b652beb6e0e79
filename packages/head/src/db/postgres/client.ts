import pg from "pg";
import { errorCode, messageOf, UserError } from "../../lib/errors.ts";
import type { Secret } from "../../lib/secrets.ts";

/** A head that has not heard from the database for this long stops, and the database ends its sessions. */
export const SILENCE_MS = 4000;
const CONNECT_MS = 10_000;
/** Much longer than a query can wait for other heads' transactions. */
const QUERY_MS = 60_000;
const TLS_REMEDY =
  "Give the server a certificate that this host trusts, or fix `sslmode` and `sslrootcert` in `database`.";
const OLDEST_VERSION = 14;

/** The first key of each kind of advisory lock. */
export const LOCKS = { writing: 0x46480001, head: 0x46480002, seeking: 0x46480003, lease: 0x46480004 };

/** PostgreSQL's text cannot hold NUL, but people's messages can. This Unicode noncharacter stands in for it. */
const ESCAPE = "\uffff";

export function toParameter(value: unknown): unknown {
  // As in SQLite, where it matches nothing.
  if (Number.isNaN(value)) return null;
  return typeof value === "string" ? value.replaceAll(ESCAPE, `${ESCAPE}1`).replaceAll("\0", `${ESCAPE}0`) : value;
}

function readText(text: string): string {
  return text.replaceAll(`${ESCAPE}0`, "\0").replaceAll(`${ESCAPE}1`, ESCAPE);
}

/** Its address without the login, for messages. */
export function nameOf(url: Secret): string {
  const { host, port, database } = new pg.Client({ connectionString: url.reveal() });
  return `PostgreSQL at ${host}:${port}/${database}`;
}

export async function connect(url: Secret): Promise<pg.Client> {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  types.setTypeParser(pg.types.builtins.TEXT, readText);
  const client = new pg.Client({
    connectionString: url.reveal(),
    types,
    application_name: "farhand",
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: QUERY_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: QUERY_MS,
  });
  client.on("error", () => {});
  try {
    await client.connect();
    const { rows } = await client.query<{ version: number; encoding: string }>(
      "select current_setting('server_version_num')::int / 10000 as version, current_setting('server_encoding') as encoding",
    );
    const { version = 0, encoding } = rows[0] ?? {};
    if (version >= OLDEST_VERSION && encoding === "UTF8") return client;
    throw new UserError("database_unsuitable", {
      message: `${nameOf(url)} is version ${version}, in the encoding ${encoding}.`,
      next: `Farhand needs version ${OLDEST_VERSION} or later, and a database made with \`createdb -E UTF8 -T template0\`.`,
    });
  } catch (cause) {
    drop(client);
    throw explain(url, cause);
  }
}

/** Closes the socket at once. A graceful close would wait for an answer that may never come. */
export function drop(client: pg.Client): void {
  client.end().catch(() => {});
  client.connection.stream.destroy();
}

export function explain(url: Secret, cause: unknown): UserError {
  if (cause instanceof UserError) return cause;
  const remedies: Readonly<Record<string, string>> = {
    "3D000": "Create it with `createdb`, or fix its name in `database`.",
    "28P01": "Fix the user and the password in `database`. Write characters such as `@` and `/` as `%40` and `%2F`.",
    "28000": "Check the user in `database`, and that the server's `pg_hba.conf` lets it in from this host.",
    "42501": "Make that user the database's owner.",
    "42P07": "Another program has tables there. Give Farhand a database of its own.",
    "25006": "That is a standby. Name the primary in `database`.",
  };
  return new UserError("database_unreachable", {
    message: `Cannot use ${nameOf(url)}: ${messageOf(cause)}.`,
    next:
      remedies[errorCode(cause) ?? ""] ??
      (/SSL|certificate/i.test(messageOf(cause)) ? TLS_REMEDY : undefined) ??
      "Check that it is running, and the address in `database`.",
    cause,
  });
}
