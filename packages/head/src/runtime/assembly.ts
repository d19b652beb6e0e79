import { dirname, join } from "node:path";
import { createHookLookup } from "../app/hooks.ts";
import { findCommand } from "../app/parse-command.ts";
import type { Lifecycle, WorkerServices } from "../app/services.ts";
import type { Platform } from "../chat/platform.ts";
import { say } from "../chat/reply.ts";
import type { Config } from "../config/config.ts";
import type { FilePools } from "../db/file-pool.ts";
import { platformLease } from "../db/leases.ts";
import { RestoreGuard } from "../db/restore-guard.ts";
import type { Store } from "../db/store.ts";
import { BotEngine } from "../engine/bot-engine.ts";
import { Scheduler } from "../engine/scheduler.ts";
import { COMMANDS, FEATURES } from "../features/all.ts";
import { Dashboard } from "../http/dashboard.ts";
import type { Logger } from "../lib/log.ts";
import { packageRoot } from "../lib/paths.ts";
import { PeriodicTask } from "../lib/periodic-task.ts";
import type { Redact } from "../lib/secrets.ts";
import { withTimeout } from "../lib/timing.ts";
import { BUILD, VERSION } from "../lib/version.ts";
import { Fleet } from "../machines/fleet.ts";
import { Outbox } from "../outbox/outbox.ts";
import { CallServer } from "../platforms/terminal/calls.ts";
import { terminalPlatform } from "../platforms/terminal/platform.ts";
import { pruneReceivedFiles } from "../platforms/terminal/received-files.ts";
import type { HeadStatus } from "../platforms/terminal/wire.ts";
import { createFilePools } from "./file-pools.ts";
import { Maintenance } from "./maintenance.ts";

/** Long enough for a send in progress to be recorded, so that the next head does not repeat it. */
const FLUSH_TIMEOUT_MS = 3000;
const CLEANUP_INTERVAL_MS = 60 * 60 * 1000;

export interface HeadOptions {
  readonly config: Config;
  /** The file that the config was read from, if there is one. */
  readonly configFile: string | undefined;
  readonly lifecycle?: Lifecycle;
  readonly home: string;
  readonly log: Logger;
  readonly redact: Redact;
  /** Shows the pairing code for the first admin to whoever runs the head. */
  readonly onAdminCode?: (code: string) => void;
  /** Set for a temporary head, which serves only terminals. It is called when a permanent head asks for the home. */
  readonly stepDown?: () => void;
}

export interface Assembly {
  start(): Promise<void>;
  stop(timeoutMs: number): Promise<void>;
}

/** Creates the core and the features, and connects them. */
export async function assemble(
  options: HeadOptions,
  store: Store,
  chatPlatforms: readonly Platform[],
): Promise<Assembly> {
  const { config, lifecycle, home, log, redact, onAdminCode, stepDown } = options;
  const isTemporary = stepDown !== undefined;
  const fleet = new Fleet(options);
  const pools = createFilePools(home, config, store);
  const hooks = createHookLookup(FEATURES);
  const status = (): HeadStatus => statusOf(chatPlatforms, fleet, store, options);
  const dashboard = new Dashboard({
    ...options,
    store,
    pools,
    isTemporary,
    features: FEATURES,
    getServices: () => services,
  });
  const operations = FEATURES.flatMap((feature) => feature.operations ?? []);
  const calls = new CallServer(operations, () => services);
  // The terminal starts last, because a client that connects may immediately ask about the other platforms.
  const terminal = await terminalPlatform(store, { ...options, hooks, calls, status, dashboard });
  const platforms = [dashboard.platform, ...chatPlatforms, terminal];
  for (const platform of platforms) platform.isServedElsewhere = true;
  const outbox = new Outbox(store, platforms, pools.downloads, redact, log);
  const runtime = {
    libraryFolders: libraryFoldersOf(options),
    isTemporary,
    isCommandName: (name: string) => findCommand(COMMANDS, name) !== undefined,
    lifecycle,
    onAdminCode,
  };
  const services: WorkerServices = {
    config,
    store,
    machines: fleet,
    fleet,
    platforms,
    outbox,
    pools,
    hooks,
    runtime,
    redact,
    log,
  };

  const publicErrors = FEATURES.flatMap((feature) => feature.publicErrors ?? []);
  const engine = new BotEngine({ ...services, commands: COMMANDS, publicErrors });
  const scheduler = new Scheduler(store, platforms, log);
  const restoreGuard = new RestoreGuard(store, home, log);
  const presenters = [outbox, ...FEATURES.flatMap((feature) => feature.presenters?.(services) ?? [])];
  const workers = [
    new PeriodicTask(CLEANUP_INTERVAL_MS, () => removeOldFiles(home, pools), log),
    ...FEATURES.flatMap((feature) => feature.workers?.(services) ?? []),
    new Maintenance(store, hooks, config.retention_days, log),
  ];
  const listening = new Set<Platform>();
  let isStopping = false;

  const catchUp = async (): Promise<void> => {
    for (const part of [...presenters, engine, scheduler]) await part.catchUp();
  };
  const listen = async (platform: Platform): Promise<void> => {
    if (isStopping || listening.has(platform)) return;
    listening.add(platform);
    await platform.adapter.start(engine.hostFor(platform));
  };
  const serve = async (platform: Platform): Promise<void> => {
    await outbox.inherit();
    platform.isServedElsewhere = false;
    await catchUp();
    await listen(platform);
    if (!isStopping) platform.adapter.onLeaseAcquired?.();
  };

  return {
    async start() {
      store.leases.join({ isTemporary, log });
      await restoreGuard.start();
      await fleet.follow(store);
      store.on("changes.missed", catchUp);
      for (const worker of workers) await worker.start();
      for (const platform of platforms) {
        if (platform.adapter.limits.listensOnEveryHead) await listen(platform);
        await store.leases.acquire(platformLease(platform.name), { begin: () => serve(platform) });
      }
      await store.transaction(async (transaction) => {
        for (const { chat, report } of await transaction.chats.takeReports()) {
          await outbox.show(chat, `report ${Date.now()}`, say(`${report} This is Farhand ${VERSION}.`), transaction);
        }
      });
    },
    async stop(timeoutMs) {
      isStopping = true;
      await scheduler.stop();
      await Promise.all([engine.stop(timeoutMs), calls.stop(timeoutMs)]);
      const stopped = await withTimeout(
        FLUSH_TIMEOUT_MS,
        Promise.all([...presenters, ...workers].map((part) => part.stop())),
      );
      await Promise.all([...listening].map(({ adapter }) => adapter.stop()));
      fleet.close();
      if (!stopped) return;
      await restoreGuard.stop();
      // If this fails, the next head only waits a little longer for the leases.
      await store.leases.release().catch(() => {});
    },
  };
}

async function removeOldFiles(home: string, pools: FilePools): Promise<void> {
  for (const pool of Object.values(pools)) pool.trim();
  await pruneReceivedFiles(home);
}

function statusOf(
  platforms: readonly Platform[],
  fleet: Fleet,
  store: Store,
  { configFile, redact }: HeadOptions,
): HeadStatus {
  const { fault } = store.health;
  return {
    pid: process.pid,
    version: VERSION,
    build: BUILD,
    uptimeMs: Math.round(process.uptime() * 1000),
    configFile,
    platforms: platforms
      .filter(({ isServedElsewhere }) => !isServedElsewhere)
      .map(({ name, adapter: { health } }) => ({
        name,
        lastContactAt: health?.lastGoodAt,
        problem: health?.problem && redact(health.problem),
      })),
    machines: fleet.all().map(({ name, state }) => ({ name, state })),
    storeProblem: fault && { message: redact(fault.message), next: fault.next },
  };
}

function libraryFoldersOf({ config, configFile, home }: HeadOptions): string[] {
  const besideConfig = join(configFile ? dirname(configFile) : home, "skills");
  return [config.skills.shared_dir ?? besideConfig, join(packageRoot(), "skills")];
}
