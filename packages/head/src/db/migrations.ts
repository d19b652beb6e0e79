import { type ColumnDefinitionBuilder, type Kysely, sql } from "kysely";

type Column = (column: ColumnDefinitionBuilder) => ColumnDefinitionBuilder;
const required: Column = (column) => column.notNull();
const key: Column = (column) => column.primaryKey().notNull();
const serial: Column = (column) => column.primaryKey().autoIncrement();
const zero: Column = (column) => column.notNull().defaultTo(0);
const ofTurn: Column = (column) => column.notNull().references("turns.id").onDelete("cascade");

async function conversations(db: Kysely<unknown>): Promise<void> {
  const { schema } = db;
  const statements = [
    schema
      .createTable("inbox")
      .addColumn("id", "integer", serial)
      .addColumn("chat", "text", required)
      .addColumn("platform_id", "text", required)
      .addColumn("state", "text", required)
      .addColumn("payload", "text")
      .addColumn("created_at", "bigint", required)
      .addUniqueConstraint("inbox_once", ["chat", "platform_id"]),
    schema.createIndex("inbox_unfinished").on("inbox").columns(["state", "chat"]),
    schema
      .createTable("chats")
      .addColumn("chat", "text", key)
      .addColumn("awaiting", "text")
      .addColumn("tool_display", "text")
      .addColumn("cursor", "text")
      .addColumn("report", "text"),
    schema
      .createTable("sessions")
      .addColumn("id", "text", key)
      .addColumn("name", "text", (column) => column.notNull().unique())
      .addColumn("machine", "text", required)
      .addColumn("host", "text", required)
      .addColumn("conversation_id", "text")
      .addColumn("path", "text", required)
      .addColumn("cli", "text", required)
      .addColumn("mode", "text", required)
      .addColumn("model", "text")
      .addColumn("issue", "text")
      .addColumn("chat", "text", required)
      .addColumn("attached", "integer", required)
      .addColumn("attached_at", "bigint", zero)
      .addColumn("destroyed", "integer", zero)
      .addColumn("stop_through", "integer")
      .addColumn("created_at", "bigint", required)
      .addColumn("used_at", "bigint", required),
    schema
      .createIndex("one_session_per_chat")
      .on("sessions")
      .column("chat")
      .unique()
      .where(sql.ref("attached"), "=", 1),
    schema
      .createTable("turns")
      .addColumn("id", "integer", serial)
      .addColumn("session_id", "text", (column) => column.notNull().references("sessions.id").onDelete("cascade"))
      .addColumn("message_id", "text")
      .addColumn("prompt", "text")
      .addColumn("author", "text")
      .addColumn("author_name", "text")
      .addColumn("files", "text")
      .addColumn("intent", "text", (column) => column.notNull().defaultTo("queue"))
      .addColumn("is_first", "integer", required)
      .addColumn("remote_id", "text")
      .addColumn("state", "text", required)
      .addColumn("attempted", "integer", zero)
      .addColumn("resent", "integer", zero)
      .addColumn("last_event", "integer", zero)
      .addColumn("created_at", "bigint", required)
      .addColumn("chat", "text", required)
      .addColumn("showing", "integer", zero)
      .addColumn("parked", "integer", zero)
      .addColumn("asking", "integer", zero)
      .addColumn("drawn_event", "integer", zero),
    schema.createIndex("turns_of_session").on("turns").columns(["session_id", "state"]),
    schema.createIndex("turns_by_remote_id").on("turns").column("remote_id"),
    schema
      .createIndex("turns_unsettled")
      .on("turns")
      .column("session_id")
      .where(sql<boolean>`(state != 'ended' or drawn_event < last_event)`),
    schema
      .createTable("events")
      .addColumn("id", "integer", serial)
      .addColumn("turn_id", "integer", ofTurn)
      .addColumn("block_id", "text")
      .addColumn("data", "text", required),
    schema.createIndex("events_of_turn").on("events").columns(["turn_id", "id"]),
    schema
      .createTable("usage")
      .addColumn("turn_id", "integer", ofTurn)
      .addColumn("input_tokens", "bigint", required)
      .addColumn("output_tokens", "bigint", required)
      .addColumn("cache_read_tokens", "bigint", required)
      .addColumn("cache_write_tokens", "bigint", required)
      .addColumn("cost_usd", "double precision")
      .addColumn("incomplete", "integer", required),
    schema.createIndex("usage_of_turn").on("usage").column("turn_id"),
    schema.createTable("machines").addColumn("name", "text", key).addColumn("problem", "text"),
    schema
      .createTable("cursors")
      .addColumn("machine", "text", required)
      .addColumn("host", "text", required)
      .addColumn("cursor", "text", required)
      .addPrimaryKeyConstraint("cursor_of_journal", ["machine", "host"]),
    schema
      .createTable("outbox")
      .addColumn("id", "integer", serial)
      .addColumn("chat", "text", required)
      .addColumn("group_key", "text", required)
      .addColumn("part_key", "text", required)
      .addColumn("content", "text")
      .addColumn("hash", "text")
      .addColumn("ref", "text")
      .addColumn("generation", "integer", zero)
      .addColumn("live", "integer", required)
      .addColumn("dirty", "integer", required)
      .addColumn("updated_at", "bigint", required)
      .addUniqueConstraint("outbox_part", ["chat", "group_key", "part_key"]),
    schema.createIndex("outbox_due").on("outbox").columns(["dirty", "chat"]),
    schema
      .createTable("buttons")
      .addColumn("id", "text", key)
      .addColumn("chat", "text", required)
      .addColumn("code", "text", required)
      .addColumn("invocation", "text", required)
      .addColumn("created_at", "bigint", required),
    schema.createIndex("buttons_by_code").on("buttons").columns(["chat", "code"]),
    schema
      .createTable("users")
      .addColumn("id", "text", key)
      .addColumn("name", "text", required)
      .addColumn("is_admin", "integer", required)
      .addColumn("invited_by", "text")
      .addColumn("created_at", "bigint", required),
    schema
      .createTable("audit")
      .addColumn("id", "integer", serial)
      .addColumn("at", "bigint", required)
      .addColumn("user_id", "text", required)
      .addColumn("user_name", "text", required)
      .addColumn("chat", "text", required)
      .addColumn("action", "text", required)
      .addColumn("details", "text", required)
      .addColumn("outcome", "text", required),
    schema
      .createTable("pairing_codes")
      .addColumn("hash", "text", key)
      .addColumn("is_admin", "integer", required)
      .addColumn("invited_by", "text")
      .addColumn("expires_at", "bigint", required),
  ];
  for (const statement of statements) await statement.execute();
}

async function jobsAndTimers({ schema }: Kysely<unknown>): Promise<void> {
  const statements = [
    schema
      .createTable("jobs")
      .addColumn("id", "text", key)
      .addColumn("session_id", "text", (column) => column.notNull().references("sessions.id").onDelete("cascade"))
      .addColumn("chat", "text", required)
      .addColumn("data", "text", required)
      .addColumn("ended", "integer", required)
      .addColumn("drawn", "integer", zero)
      .addColumn("created_at", "bigint", required),
    schema.createIndex("jobs_of_session").on("jobs").columns(["session_id", "ended"]),
    schema
      .createTable("timers")
      .addColumn("id", "integer", serial)
      .addColumn("chat", "text", required)
      .addColumn("data", "text", required)
      .addColumn("due_at", "bigint", required),
  ];
  for (const statement of statements) await statement.execute();
}

async function runsAndSteps({ schema }: Kysely<unknown>): Promise<void> {
  const statements = [
    schema
      .createTable("runs")
      .addColumn("id", "text", (column) => key(column).references("sessions.id").onDelete("cascade"))
      .addColumn("chat", "text", required)
      .addColumn("state", "text", required)
      .addColumn("data", "text", required)
      .addColumn("drawn", "integer", zero)
      .addColumn("created_at", "bigint", required),
    schema
      .createTable("steps")
      .addColumn("position", "integer", serial)
      .addColumn("id", "text", (column) => column.notNull().unique())
      .addColumn("run_id", "text", (column) => column.notNull().references("runs.id").onDelete("cascade"))
      .addColumn("data", "text", required)
      .addColumn("drawn", "integer", zero),
    schema.createIndex("steps_of_run").on("steps").column("run_id"),
  ];
  for (const statement of statements) await statement.execute();
}

async function dashboard({ schema }: Kysely<unknown>): Promise<void> {
  const statements = [
    schema
      .createTable("page_messages")
      .addColumn("revision", "integer", serial)
      .addColumn("ref", "text", (column) => column.notNull().unique())
      .addColumn("page", "text", required)
      .addColumn("after_turn", "integer", required)
      .addColumn("position", "bigint")
      .addColumn("data", "text")
      .addColumn("created_at", "bigint", required),
    schema.createIndex("messages_of_page").on("page_messages").columns(["page", "revision"]),
    schema.createIndex("turns_by_time").on("turns").column("created_at"),
    schema
      .createTable("sign_ins")
      .addColumn("hash", "text", key)
      .addColumn("key_hash", "text")
      .addColumn("expires_at", "bigint", required),
  ];
  for (const statement of statements) await statement.execute();
}

async function severalHeads({ schema }: Kysely<unknown>): Promise<void> {
  const statements = [
    schema
      .createTable("duties")
      .addColumn("id", "integer", serial)
      .addColumn("name", "text", (column) => column.notNull().unique())
      .addColumn("epoch", "integer", zero)
      .addColumn("head", "text"),
    schema.createTable("added_machines").addColumn("name", "text", key).addColumn("fields", "text", required),
    schema.createTable("host_keys").addColumn("host", "text", key).addColumn("key", "text", required),
    schema
      .createTable("file_parts")
      .addColumn("name", "text", required)
      .addColumn("part", "integer", required)
      .addColumn("data", "bytea", required)
      .addColumn("created_at", "bigint", required)
      .addPrimaryKeyConstraint("part_of_file", ["name", "part"]),
  ];
  for (const statement of statements) await statement.execute();
}

async function first(db: Kysely<unknown>): Promise<void> {
  for (const create of [conversations, jobsAndTimers, runsAndSteps, dashboard, severalHeads]) await create(db);
}

async function addCompactionAndSessionState(db: Kysely<unknown>): Promise<void> {
  const { schema } = db;
  const statements = [
    schema.alterTable("turns").addColumn("upload_progress", "text"),
    schema.createIndex("turns_unfinished").on("turns").column("session_id").where(sql<boolean>`state != 'ended'`),
    schema.createIndex("jobs_unfinished").on("jobs").column("session_id").where(sql<boolean>`ended = 0`),
    schema.alterTable("jobs").addColumn("ended_at", "bigint"),
    schema.alterTable("jobs").addColumn("start_batch", "text"),
    schema.alterTable("jobs").addColumn("end_batch", "text"),
    schema.createIndex("jobs_by_start").on("jobs").column("created_at"),
    schema.createIndex("jobs_by_end").on("jobs").column("ended_at"),
    schema.createIndex("jobs_by_start_batch").on("jobs").column("start_batch"),
    schema.createIndex("jobs_by_end_batch").on("jobs").column("end_batch"),
    schema.createIndex("jobs_undrawn").on("jobs").column("drawn"),
    schema.alterTable("outbox").addColumn("is_notice", "integer", zero),
    schema.alterTable("turns").addColumn("storage", "text", (column) => column.notNull().defaultTo("rows")),
    schema.createIndex("turns_by_storage").on("turns").columns(["storage", "state", "created_at"]),
    schema
      .createTable("compacted_events")
      .addColumn("turn_id", "integer", (column) => ofTurn(column).primaryKey())
      .addColumn("data", "bytea", required),
    schema.alterTable("sessions").addColumn("erased", "integer", zero),
    schema.alterTable("sessions").addColumn("needs_replay", "integer", zero),
    schema.createIndex("sessions_to_replay").on("sessions").column("id").where(sql<boolean>`needs_replay = 1`),
    schema
      .createTable("session_starts")
      .addColumn("id", "text", key)
      .addColumn("machine", "text", required)
      .addColumn("head_id", "text", required)
      .addColumn("failed", "integer", zero)
      .addColumn("path", "text", required)
      .addColumn("worktree", "text"),
    schema
      .createIndex("deltas_of_block")
      .on("events")
      .columns(["turn_id", "block_id"])
      .where(sql<boolean>`block_id is not null`),
    schema.createIndex("sessions_stopping").on("sessions").column("id").where(sql<boolean>`stop_through is not null`),
    schema.alterTable("sessions").addColumn("kind", "text", (column) => column.notNull().defaultTo("interactive")),
    schema.alterTable("sessions").addColumn("has_open_work", "integer", zero),
    schema.createIndex("sessions_with_open_work").on("sessions").column("id").where(sql<boolean>`has_open_work = 1`),
    schema
      .createTable("file_deliveries")
      .addColumn("id", "integer", serial)
      .addColumn("key", "text", (column) => column.notNull().unique())
      .addColumn("chat", "text", required)
      .addColumn("state", "text", required)
      .addColumn("request", "text")
      .addColumn("created_at", "bigint", required),
    schema.createIndex("file_deliveries_by_state").on("file_deliveries").columns(["state", "created_at"]),
  ];
  for (const statement of statements) await statement.execute();
  await sql`update sessions set kind = 'managed' where id in (select id from steps)`.execute(db);
  await sql`update sessions set has_open_work = 1 where id in (select session_id from jobs where ended = 0)`.execute(
    db,
  );
}

/** A store's format is the number of migrations applied to it. A released migration is never changed. */
export const MIGRATIONS: readonly ((db: Kysely<unknown>) => Promise<void>)[] = [first, addCompactionAndSessionState];
