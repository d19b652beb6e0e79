import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { destination, pino } from "pino";
import { acpDriver } from "./agents/acp/driver.ts";
import { geminiProfile } from "./agents/acp/gemini.ts";
import { openCodeProfile } from "./agents/acp/opencode.ts";
import { AgentCatalog } from "./agents/catalog.ts";
import { claudeDriver } from "./agents/claude/driver.ts";
import { codexDriver } from "./agents/codex/driver.ts";
import { AgentEnvironment } from "./agents/environment.ts";
import { BUILD, VERSION } from "./build.ts";
import type { InstanceLock } from "./host/instance.ts";
import { readLoginEnvironment } from "./host/login-environment.ts";
import { LOGOUT_WARNING } from "./host/logout.ts";
import { isPrivateSocket, type Listener, listenPrivately } from "./host/socket.ts";
import { Jobs } from "./jobs/jobs.ts";
import { Journal } from "./journal/journal.ts";
import { Retention } from "./journal/retention.ts";
import { Relay } from "./network/relay.ts";
import type { NetworkSettings } from "./network/settings.ts";
import { createApp } from "./server/app.ts";
import { createHandlers } from "./server/handlers.ts";
import { Sessions } from "./sessions/sessions.ts";
import { installTool, toolPath } from "./tool/client.ts";
import { Uploads } from "./workspace/uploads.ts";

const CHECK_SOCKET_MS = 2000;
const PRUNE_MS = 60_000;
/** Time for the last responses and closing events to be sent before their connections are closed. */
const SHUTDOWN_DRAIN_MS = 50;

export interface ServeOptions {
  readonly socket: string | undefined;
  readonly loginEnvironment: boolean;
  readonly diesAtLogout: boolean;
  /** Without a port in these settings, the daemon does not listen on TCP. */
  readonly network: NetworkSettings | undefined;
}

/** Runs the daemon, and resolves when it has shut down. */
export async function serve(folder: string, claim: InstanceLock, options: ServeOptions): Promise<void> {
  // On a full disk, drop log lines instead of crashing.
  const log = pino(destination({ dest: 1, sync: true, maxLength: 2 ** 20 }).on("error", () => {}));
  const environment = new AgentEnvironment(async () =>
    options.loginEnvironment ? readLoginEnvironment(log) : process.env,
  );
  const drivers = [claudeDriver, codexDriver, acpDriver(geminiProfile(folder)), acpDriver(openCodeProfile)];
  const relay = new Relay();
  const catalog = new AgentCatalog(drivers, environment, relay);
  const journal = await Journal.open(join(folder, "journal"), log);
  const retention = new Retention(join(folder, "journal"), journal);
  const sessions = new Sessions(join(folder, "sessions"), { journal, catalog, log, tool: toolPath(folder) });
  await sessions.load();
  installTool(folder);
  const jobs = new Jobs(join(folder, "jobs"), { sessions, journal, catalog, log });
  jobs.load();

  let shutDown = (): void => {};
  const sessionsClosed = new Promise<void>((resolve) => {
    // Close synchronously within the shutdown call, so that no message is accepted in between and then aborted.
    shutDown = () => {
      jobs.close();
      resolve(sessions.close());
    };
  });
  process.on("SIGTERM", shutDown).on("SIGINT", shutDown).on("SIGHUP", shutDown);
  process.on("unhandledRejection", (err) => log.error({ err }, "unhandled failure"));
  const warning = options.diesAtLogout ? LOGOUT_WARNING : undefined;
  const hasPort = options.network?.port !== undefined;
  const uploads = new Uploads(join(folder, "uploads"));
  const app = await createApp(
    createHandlers({ sessions, jobs, journal, retention, catalog, relay, uploads, folder, warning, hasPort, shutDown }),
    uploads,
    log,
  );

  const closePort =
    options.network?.port === undefined
      ? undefined
      : await (await import("./network/listener.ts")).listenOnNetwork(app, options.network, log);
  let listener: Listener | undefined;
  const listen = async (): Promise<void> => {
    if (listener && isPrivateSocket(listener.path)) return;
    listener?.close();
    listener = await listenPrivately(app, options.socket);
    claim.publishSocket(listener.path);
    log.info({ socket: listener.path, version: VERSION, build: BUILD }, "listening");
  };
  await listen();
  for (const session of sessions.all()) session.advance();
  void jobs.tick();

  const every = (ms: number, task: () => void | Promise<void>): NodeJS.Timeout =>
    setInterval(() => {
      Promise.resolve()
        .then(task)
        .catch((err: unknown) => log.error({ err }, "housekeeping failed"));
    }, ms);
  const timers = [
    // Systems clean /tmp of old files, sockets included.
    every(CHECK_SOCKET_MS, () => (claim.isHeld() ? listen() : shutDown())),
    every(PRUNE_MS, () => {
      const turns = sessions.all().flatMap(({ state }) => [...state.open, ...state.queue, ...state.undelivered]);
      retention.prune(turns.map(({ afterSeq }) => afterSeq));
      jobs.prune();
    }),
  ];

  await sessionsClosed;
  timers.forEach(clearInterval);
  await sleep(SHUTDOWN_DRAIN_MS);
  listener?.close();
  closePort?.();
  journal.close();
  log.info("stopped");
}
