import os from "node:os";
import {
  formatCursor,
  LIMITS,
  type Method,
  type ParsedParams,
  parseCursor,
  type Result,
  type StreamMethod,
} from "@farhand/protocol";
import type { AgentCatalog } from "../agents/catalog.ts";
import { DEFAULT_MODEL } from "../agents/driver.ts";
import { BUILD, VERSION } from "../build.ts";
import { freeBytes } from "../host/files.ts";
import { hostName } from "../host/paths.ts";
import type { Jobs } from "../jobs/jobs.ts";
import { toJob, wakeUpPrompt } from "../jobs/report.ts";
import type { Journal } from "../journal/journal.ts";
import type { Retention } from "../journal/retention.ts";
import type { Relay } from "../network/relay.ts";
import { handOff } from "../sessions/hand-off.ts";
import { toSessionInfo } from "../sessions/session-info.ts";
import type { Sessions } from "../sessions/sessions.ts";
import { handleToolRequest } from "../tool/commands.ts";
import type { ToolResponse } from "../tool/wire.ts";
import { completeFolder, describeFile, hashFileStart, resolvePath } from "../workspace/browse.ts";
import { runCommand } from "../workspace/run-command.ts";
import type { Uploads } from "../workspace/uploads.ts";
import { projectHandlers } from "./project-handlers.ts";
import { Streams, type StreamWriter } from "./streams.ts";

export interface Handlers {
  readonly calls: { readonly [M in Method]: (params: ParsedParams<M>) => Result<M> | Promise<Result<M>> };
  readonly streams: { readonly [M in StreamMethod]: (params: ParsedParams<M>) => StreamWriter };
  tool(body: string): Promise<ToolResponse>;
}

export interface Services {
  readonly sessions: Sessions;
  readonly jobs: Jobs;
  readonly journal: Journal;
  readonly retention: Retention;
  readonly catalog: AgentCatalog;
  readonly relay: Relay;
  readonly uploads: Uploads;
  readonly folder: string;
  readonly warning: string | undefined;
  /**
   * A daemon with a TCP port refuses an unforced shutdown: its replacement would start without the port, and other
   * heads would lose access.
   */
  readonly hasPort: boolean;
  shutDown(): void;
}

const OK = { ok: true };
const megabytes = (bytes: number): number => Math.round(bytes / 2 ** 20);
const uptime = (): number => Math.floor(process.uptime());

export function createHandlers(services: Services): Handlers {
  const { sessions, jobs, journal, retention, catalog, relay, uploads, folder, warning, hasPort, shutDown } = services;
  const streams = new Streams(journal, retention, sessions, jobs);
  return {
    tool: (body) => handleToolRequest(services, body),
    streams: {
      "session.send": (params) => streams.send(params),
      "events.subscribe": (params) => streams.subscribe(params),
    },
    calls: {
      ...projectHandlers(services),
      "session.create": async (params) => {
        const { session, warning } = await sessions.create(params);
        return { sessionId: session.state.id, path: session.state.path, warning };
      },
      "session.enqueue": ({ sessionId, messageId, message, attachments, intent, settings }) => {
        const prompt = { text: message, attachments, compacts: intent === "compact" };
        const { turnId, duplicate } = sessions
          .get(sessionId)
          .enqueue(messageId, prompt, { settings, steers: intent === "steer" });
        return { turnId, duplicate };
      },
      "session.steer": ({ sessionId, messageId }) => ({ ok: true, steered: sessions.get(sessionId).steer(messageId) }),
      "session.handoff": async ({ sessionId }) => ({ command: await handOff(sessions.get(sessionId), catalog) }),
      "session.resume": ({ sessionId, sdkSessionId: conversationId }) => {
        const session = sessions.get(sessionId);
        if (conversationId) session.continueConversation(conversationId);
        return { ok: true, fallback: session.state.conversationId === undefined };
      },
      "session.destroy": async ({ sessionId }) => {
        await sessions.destroy(sessionId);
        return OK;
      },
      "session.set_mode": ({ sessionId, mode }) => {
        sessions.get(sessionId).setMode(mode);
        return OK;
      },
      "session.set_model": ({ sessionId, model }) => {
        sessions.get(sessionId).setModel(model ?? DEFAULT_MODEL);
        return OK;
      },
      "session.interrupt": ({ sessionId }) => ({ ok: true, interrupted: sessions.get(sessionId).interrupt() }),
      "session.list": () => ({ sessions: sessions.all().map(toSessionInfo) }),
      "session.queue_stats": ({ sessionId }) => streams.queueStats(sessions.get(sessionId)),
      "session.reconnect": async ({ sessionId }) => ({
        bufferedEvents: await streams.takeUndelivered(sessions.get(sessionId)),
      }),
      "request.answer": ({ sessionId, requestId, answer, by }) => {
        sessions.get(sessionId).answer(requestId, answer, by);
        return OK;
      },
      "events.ack": ({ storeId, cursor }) => {
        retention.acknowledge(storeId, parseCursor(cursor));
        return OK;
      },
      "agent.list": async ({ settings }) => ({ agents: await catalog.list(settings) }),
      "agent.list_models": async ({ cli_type, settings }) => ({ models: await catalog.models(cli_type, settings) }),
      "agent.check_login": ({ cli_type, settings }) => catalog.checkLogin(cli_type, settings),
      "agent.list_conversations": ({ settings }) =>
        catalog.conversations(settings, (id) => sessions.all().some(({ state }) => state.conversationId === id)),
      "files.describe": async ({ sessionId, paths }) => {
        const project = sessions.get(sessionId).state.path;
        return { files: await Promise.all(paths.map((path) => describeFile(project, path))) };
      },
      "files.discard_upload": (upload) => {
        uploads.discard(upload);
        return OK;
      },
      "files.hash": async ({ path, length }) => ({ sha256: await hashFileStart(path, length) }),
      "files.resolve": async ({ path }) => ({ path: await resolvePath(path) }),
      "files.complete_folder": async ({ prefix }) => ({ folders: await completeFolder(prefix) }),
      "shell.run": async ({ sessionId, command }) => {
        const { path, settings } = sessions.get(sessionId).state;
        const env = await catalog.environmentFor(settings);
        return runCommand(env.SHELL || "/bin/sh", ["-c", command], { cwd: path, env, timeoutMs: LIMITS.shellMs });
      },
      "job.start": async ({ sessionId, settings, jobId, ...request }) => ({
        job: await jobs.start(sessions.get(sessionId), request, { settings, jobId }),
      }),
      "job.list": () => ({ jobs: jobs.all().map(toJob) }),
      "job.log": ({ jobId, lines }) => ({
        tail: jobs.get(jobId).tail(lines),
        bytes: jobs.get(jobId).logStat()?.size ?? 0,
      }),
      "job.report": ({ jobId }) => ({ prompt: wakeUpPrompt(jobs.get(jobId)) }),
      "job.kill": async ({ jobId }) => ({ ok: true, wasLive: await jobs.kill(jobs.get(jobId)) }),
      "gpu.list": ({ settings }) => jobs.gpus(settings),
      "agent.set_environment": ({ env }) => {
        catalog.environment.setOverrides(env);
        return OK;
      },
      "relay.open": async ({ hosts, headId }) => ({ socket: await relay.open(hosts, headId) }),
      "health.check": () => {
        const sessionsByStatus = { idle: 0, busy: 0, error: 0 };
        for (const session of sessions.all()) sessionsByStatus[toSessionInfo(session).status]++;
        const { rss, heapUsed, heapTotal } = process.memoryUsage();
        const free = freeBytes(folder);
        return {
          ok: journal.problem === undefined,
          problem: journal.problem,
          warning,
          diskFree: free === undefined ? undefined : megabytes(free),
          host: {
            load: os.loadavg()[0] ?? 0,
            cpus: os.availableParallelism(),
            memoryFree: megabytes(os.freemem()),
            memoryTotal: megabytes(os.totalmem()),
          },
          sessions: sessions.all().length,
          sessionsByStatus,
          uptime: uptime(),
          memory: { rss: megabytes(rss), heapUsed: megabytes(heapUsed), heapTotal: megabytes(heapTotal) },
          pid: process.pid,
          version: VERSION,
          build: BUILD,
          hostname: hostName(),
          cursor: formatCursor(journal.end),
          isRelaying: relay.relayedHosts.length > 0,
        };
      },
      "monitor.sessions": async () => {
        const listed = await Promise.all(
          sessions
            .all()
            .map(async (session) => ({ ...toSessionInfo(session), queue: await streams.queueStats(session) })),
        );
        return { sessions: listed, totalSessions: listed.length, uptime: uptime() };
      },
      "daemon.shutdown": ({ force }) => {
        const ok = force || !(sessions.isWorking || hasPort);
        if (ok) shutDown();
        return { ok };
      },
    },
  };
}
