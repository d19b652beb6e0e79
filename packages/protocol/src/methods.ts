import * as z from "zod";
import { ContextUse, Conversation, Intent } from "./agents.ts";
import { Cursor } from "./cursor.ts";
import { Attachment, FileInfo, SharedFile, Upload } from "./files.ts";
import { Diff, LibraryKind, UndoOptions, UndoPlan, Worktree } from "./git.ts";
import { GpuReport, Job, JobRequest } from "./jobs.ts";
import { LIMITS } from "./limits.ts";
import { Mode, TypedMode } from "./modes.ts";
import { Answer } from "./requests.ts";

/** Ids become file names on the machine. */
const Id = z.string().regex(/^[\w-]{1,64}$/, "expected 1 to 64 letters, digits, - or _");
/** Passed in an agent's arguments, so it must not look like an option. */
const Word = z.string().regex(/^[^\s\0-][^\s\0]{0,255}$/, "expected one word that does not begin with -");
/** For example `https://example.com/lab/model.git` or `git@example.com:lab/model.git`. */
export const GIT_URL = /^(?:(?:https?|ssh|git|file):\/\/[^\s\0-]|\w[\w.-]*@\w[\w.-]*:)[^\s\0]+$/;
const Prompt = z.string().regex(/\S/, "expected some text");

/** How a session's agent is launched. It is sent with each message, so that a config change needs no new session. */
export const AgentSettings = z.object({
  lingerMs: z.number().nonnegative().default(300_000),
  env: z.record(z.string(), z.string()).default({}),
  /** The hosts that agents reach through a head. */
  relay: z.array(z.string()).default([]),
  scheduler: z.enum(["none", "slurm"]).default("none"),
  /** How many times in a row jobs may wake the agent. */
  maxWakeUps: z.number().default(10),
  agents: z
    .record(
      z.string(),
      z.object({
        command: z.string().optional(),
        args: z.array(z.string()).optional(),
        protocol: z.literal("acp").optional(),
      }),
    )
    .default({}),
});
export type AgentSettings = z.infer<typeof AgentSettings>;

const QueueStats = z.object({ userPending: z.number(), responsePending: z.number(), clientConnected: z.boolean() });
export type QueueStats = z.infer<typeof QueueStats>;

const SessionInfo = z.object({
  sessionId: z.string(),
  path: z.string(),
  status: z.enum(["idle", "busy", "error"]),
  mode: Mode,
  cliType: z.string(),
  sdkSessionId: z.string().nullable(),
  model: z.string().nullable(),
  createdAt: z.iso.datetime(),
  lastActivityAt: z.iso.datetime(),
  /** The agent has commands or sub-agents running that outlast its turns. */
  hasBackgroundWork: z.boolean(),
  /** Descriptions of what the user has allowed for this session. */
  grants: z.array(z.string()),
  context: ContextUse.optional(),
});
export type SessionInfo = z.infer<typeof SessionInfo>;

const none = z.object({});
const ok = z.object({ ok: z.boolean() });
const session = z.object({ sessionId: z.string() });
const place = z.object({ path: z.string(), settings: AgentSettings.prefault({}) });
const worktree = place.extend({ name: z.string().regex(/^[a-z\d][a-z\d-]{0,63}$/, "expected a worktree's name") });
const undo = session.extend(UndoOptions.shape);
const job = z.object({ jobId: z.string() });

/** Methods that answer with one JSON body. */
export const METHODS = {
  "session.create": {
    params: z.object({
      path: z.string().regex(/^[^\0]+$/, "expected a path"),
      mode: TypedMode.default("auto"),
      model: Word.nullish(),
      cli_type: z.string().default("claude"),
      settings: AgentSettings.prefault({}),
      skills: z.array(SharedFile).default([]),
      /** An idempotency key: repeating a call with the same id creates no second session. */
      sessionId: Id.optional(),
    }),
    result: z.object({ sessionId: z.string(), path: z.string(), warning: z.string().optional() }),
  },
  "session.enqueue": {
    params: session.extend({
      messageId: Id,
      message: Prompt,
      attachments: z.array(Attachment).default([]),
      intent: Intent.default("queue"),
      settings: AgentSettings.optional(),
    }),
    result: z.object({ turnId: z.string(), duplicate: z.boolean() }),
  },
  "session.steer": { params: session.extend({ messageId: Id }), result: ok.extend({ steered: z.boolean() }) },
  "session.handoff": { params: session, result: z.object({ command: z.string() }) },
  "session.resume": {
    params: session.extend({ sdkSessionId: Word.nullish() }),
    result: ok.extend({ fallback: z.boolean() }),
  },
  "session.destroy": { params: session, result: ok },
  "session.set_mode": { params: session.extend({ mode: TypedMode }), result: ok },
  "session.set_model": { params: session.extend({ model: Word.nullable() }), result: ok },
  "session.interrupt": { params: session, result: ok.extend({ interrupted: z.boolean() }) },
  "session.list": { params: none, result: z.object({ sessions: z.array(SessionInfo) }) },
  "session.queue_stats": { params: session, result: QueueStats },
  "session.reconnect": {
    params: session,
    result: z.object({ bufferedEvents: z.array(z.looseObject({ type: z.string() })) }),
  },
  "request.answer": {
    params: session.extend({ requestId: z.string(), answer: Answer, by: z.string().optional() }),
    result: ok,
  },
  "events.ack": { params: z.object({ storeId: Id, cursor: Cursor }), result: ok },
  "agent.list": {
    params: z.object({ settings: AgentSettings.prefault({}) }),
    result: z.object({ agents: z.array(z.object({ name: z.string(), title: z.string(), installed: z.boolean() })) }),
  },
  "agent.list_models": {
    params: z.object({ cli_type: z.string(), settings: AgentSettings.prefault({}) }),
    result: z.object({ models: z.array(z.object({ name: z.string(), title: z.string() })) }),
  },
  "agent.check_login": {
    params: z.object({ cli_type: z.string(), settings: AgentSettings.prefault({}) }),
    /** `loggedIn` is absent if the daemon cannot tell. */
    result: z.object({ loggedIn: z.boolean().optional(), next: z.string() }),
  },
  "agent.list_conversations": {
    params: z.object({ settings: AgentSettings.prefault({}) }),
    result: z.object({ conversations: z.array(Conversation), problems: z.array(z.string()) }),
  },
  "files.describe": {
    params: session.extend({ paths: z.array(z.string()).max(100) }),
    result: z.object({ files: z.array(FileInfo.nullable()) }),
  },
  "files.discard_upload": { params: Upload.pick({ id: true, folder: true }), result: ok },
  "files.hash": {
    params: z.object({ path: z.string(), length: z.number().int().positive().max(LIMITS.fileBytes) }),
    result: z.object({ sha256: z.string() }),
  },
  "files.resolve": { params: z.object({ path: z.string() }), result: z.object({ path: z.string() }) },
  "files.complete_folder": {
    params: z.object({ prefix: z.string() }),
    result: z.object({ folders: z.array(z.string()) }),
  },
  "shell.run": {
    params: session.extend({ command: z.string().regex(/^[^\0]+$/, "expected a command") }),
    result: z.object({ output: z.string(), exitCode: z.number().nullable(), timedOut: z.boolean() }),
  },
  "job.start": {
    params: session.extend({ ...JobRequest.shape, settings: AgentSettings.optional(), jobId: Id.optional() }),
    result: z.object({ job: Job }),
  },
  "job.list": { params: none, result: z.object({ jobs: z.array(Job) }) },
  "job.log": {
    params: job.extend({ lines: z.number().int().min(1).max(200).default(40) }),
    result: z.object({ tail: z.string(), bytes: z.number() }),
  },
  "job.report": { params: job, result: z.object({ prompt: z.string() }) },
  "job.kill": { params: job, result: ok.extend({ wasLive: z.boolean() }) },
  "gpu.list": { params: z.object({ settings: AgentSettings.prefault({}) }), result: GpuReport },
  "project.clone": {
    params: z.object({
      url: z.string().regex(GIT_URL, "expected a git URL"),
      parent: z.string(),
      settings: AgentSettings.prefault({}),
    }),
    result: z.object({ path: z.string() }),
  },
  "project.list_library": {
    params: z.object({ path: z.string(), kind: LibraryKind }),
    result: z.object({ files: z.array(FileInfo.extend({ name: z.string() })) }),
  },
  "project.find_check": {
    params: z.object({ path: z.string() }),
    result: z.object({ command: z.string().optional() }),
  },
  "git.diff": { params: place, result: Diff },
  "undo.plan": { params: undo, result: UndoPlan },
  "undo.apply": { params: undo.extend({ planId: z.string() }), result: UndoPlan },
  "worktree.create": {
    params: worktree,
    /** `folder` is the folder in the worktree that corresponds to `path` in the original checkout. */
    result: z.object({ worktree: Worktree, folder: z.string(), leftBehind: z.number() }),
  },
  "worktree.list": {
    params: place.extend({ inspect: z.string().max(4096).optional() }),
    result: z.object({ worktrees: z.array(Worktree) }),
  },
  "worktree.merge": {
    params: worktree.extend({ message: z.string(), tree: z.string().optional() }),
    /** Without `commit`, there was nothing to merge. */
    result: z.object({ commit: z.string().optional(), leftOut: z.array(z.string()) }),
  },
  "worktree.push": {
    params: worktree.extend({ message: z.string(), tree: z.string().optional() }),
    /** Without `commit`, there was nothing to push. */
    result: z.object({
      branch: z.string(),
      base: z.string(),
      commit: z.string().optional(),
      leftOut: z.array(z.string()),
    }),
  },
  "worktree.remove": { params: worktree.extend({ stateId: z.string() }), result: ok },
  "agent.set_environment": { params: z.object({ env: z.record(z.string(), z.string()) }), result: ok },
  "relay.open": {
    params: z.object({ hosts: z.array(z.string()), headId: z.string().optional() }),
    result: z.object({ socket: z.string() }),
  },
  "health.check": {
    params: none,
    result: ok.extend({
      sessions: z.number(),
      sessionsByStatus: z.record(z.string(), z.number()),
      uptime: z.number(),
      memory: z.object({ rss: z.number(), heapUsed: z.number(), heapTotal: z.number() }),
      pid: z.number(),
      version: z.string(),
      build: z.string(),
      hostname: z.string(),
      /** The end of the journal. */
      cursor: Cursor,
      /** At least one host is on a `relay` list. */
      isRelaying: z.boolean().optional(),
      /** Why `ok` is false. */
      problem: z.string().optional(),
      /** A problem that will cause a failure later, and how to fix it. */
      warning: z.string().optional(),
      /** The free space on the disk with the daemon's state, in MB. */
      diskFree: z.number().optional(),
      /** The machine's one-minute load average, CPU count, and memory in MB. */
      host: z
        .object({ load: z.number(), cpus: z.number(), memoryFree: z.number(), memoryTotal: z.number() })
        .optional(),
    }),
  },
  "monitor.sessions": {
    params: none,
    result: z.object({
      sessions: z.array(SessionInfo.extend({ queue: QueueStats })),
      totalSessions: z.number(),
      uptime: z.number(),
    }),
  },
  "daemon.shutdown": { params: z.object({ force: z.boolean().default(false) }), result: ok },
} as const;

/** Methods that answer with server-sent events. */
export const STREAM_METHODS = {
  "session.send": { params: session.extend({ message: Prompt, messageId: Id.optional() }) },
  "events.subscribe": { params: z.object({ cursor: Cursor.optional(), storeId: Id.optional() }) },
} as const;

type Table = typeof METHODS & typeof STREAM_METHODS;
export type Method = keyof typeof METHODS;
export type StreamMethod = keyof typeof STREAM_METHODS;
/** Params as a caller writes them. */
export type Params<M extends keyof Table> = z.input<Table[M]["params"]>;
/** Params as the daemon receives them, with defaults filled in. */
export type ParsedParams<M extends keyof Table> = z.output<Table[M]["params"]>;
export type Result<M extends Method> = z.infer<Table[M]["result"]>;
