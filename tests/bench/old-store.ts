import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { MIGRATIONS } from "../../packages/head/src/db/migrations.ts";
import { ROOT } from "../support/places.ts";

const SESSIONS = 2000;
const TURNS_EACH = 10;
/** As on Discord, where a session stays in its thread. */
const ATTACHED = 500;
const TOOL_CALLS = 10;

/** Real source code and prose, so that it compresses as an agent's output does. No turn has any of it twice. */
function textSource() {
  const packages = join(ROOT, "node_modules", ".pnpm");
  const text = fs
    .readdirSync(packages, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && /(?<!\.d)\.ts$|\.md$|\.py$/.test(entry.name))
    .slice(0, 4000)
    .map((entry) => fs.readFileSync(join(entry.parentPath, entry.name), "utf8").slice(0, 8000))
    .join("");
  let position = 0;
  return (length: number) => {
    position = (position + 100_003) % (text.length - length);
    return text.slice(position, position + length);
  };
}

/** Writes 20,000 finished turns in 2,000 sessions, as release 0.1.0 stored them. */
export async function writeOldStore(file: string, machine: string) {
  const db = new Sqlite(file);
  db.pragma("journal_mode = WAL");
  db.pragma("synchronous = OFF");
  await MIGRATIONS[0](new Kysely({ dialect: new SqliteDialect({ database: db }) }));
  db.exec(`create table meta (key text primary key not null, value text not null);
    insert into meta values ('format', '1'), ('id', '${randomUUID()}')`);
  const statements = new Map<string, Sqlite.Statement>();
  const insert = (table: string, row: object) => {
    const columns = Object.keys(row);
    if (!statements.has(table)) {
      statements.set(
        table,
        db.prepare(`insert into ${table} (${columns}) values (${columns.map((name) => `@${name}`)})`),
      );
    }
    return Number(statements.get(table).run(row).lastInsertRowid);
  };
  const settle = db.prepare("update turns set last_event = @last, drawn_event = @last where id = @id");
  const text = textSource();
  const now = Date.now();

  const addTurn = (session_id: string, chat: string) => {
    const turn = { session_id, chat, prompt: text(200), state: "ended", is_first: 0, created_at: now };
    const id = insert("turns", { ...turn, message_id: randomUUID(), remote_id: randomUUID() });
    const calls = Array.from({ length: TOOL_CALLS }, (_, nth) => [
      { type: "thinking", blockId: `t${nth}`, content: text(600) },
      { type: "tool_use", toolUseId: `${id}-${nth}`, tool: "Read", input: { file_path: text(60) }, summary: text(40) },
      { type: "tool_result", toolUseId: `${id}-${nth}`, content: text(5800), isError: false },
    ]);
    const answer = { type: "text", blockId: "b", content: text(1200) };
    let last = 0;
    for (const event of [{ type: "turn_start", mode: "code" }, ...calls.flat(), answer, { type: "result" }]) {
      last = insert("events", { turn_id: id, data: JSON.stringify({ at: now, ...event, receivedAt: now }) });
    }
    settle.run({ id, last });
    insert("inbox", { chat, platform_id: `old ${id}`, state: "done", created_at: now });
    insert("outbox", { chat, group_key: `turn ${id}.0`, part_key: "text#0", live: 0, dirty: 0, updated_at: now });
    insert("buttons", { id: randomUUID(), chat, code: "a1234", invocation: '{"command":"stop"}', created_at: now });
  };
  const addSession = db.transaction((number: number) => {
    const id = randomUUID();
    const chat = `telegram:${1000 + (number % ATTACHED)}`;
    const place = { machine, host: hostname(), path: "/project", chat, attached: Number(number < ATTACHED) };
    insert("sessions", {
      id,
      name: `old-${number}`,
      cli: "claude",
      mode: "code",
      created_at: now,
      used_at: now,
      ...place,
    });
    for (let turn = 0; turn < TURNS_EACH; turn++) addTurn(id, chat);
  });
  for (let number = 0; number < SESSIONS; number++) addSession(number);
  db.close();
}
