import { dirname, join } from "node:path";
import type { Lifecycle } from "../app/command.ts";
import type { Platform } from "../chat/platform.ts";
import { say } from "../chat/reply.ts";
import type { Config } from "../config/config.ts";
import { createFilePools } from "../db/file-pool.ts";
import { platformLease } from "../db/leases.ts";
import { RestoreGuard } from "../db/restore-guard.ts";
import type { Store } from "../db/store.ts";
import { dropStaleInvitations } from "../engine/admission.ts";
import { BotEngine } from "../engine/bot-engine.ts";
import { Scheduler } from "../engine/scheduler.ts";
import { CODE_LIFE_MS, Pairing } from "../features/access/pairing.ts";
import { COMMANDS } from "../features/all.ts";
import { JobPresenter } from "../features/jobs/presenter.ts";
import { RunPresenter } from "../features/workflows/presenter.ts";
import { WorkflowRunner } from "../features/workflows/runner.ts";
import { Dashboard } from "../http/dashboard.ts";
import type { Logger } from "../lib/log.ts";
import { packageRoot } from "../lib/paths.ts";
import type { Redact } from "../lib/secrets.ts";
import { withTimeout } from "../lib/timing.ts";
import { BUILD, VERSION } from "../lib/version.ts";
import { Fleet } from "../machines/fleet.ts";
import { Outbox } from "../outbox/outbox.ts";
import { terminalPlatform } from "../platforms/terminal/platform.ts";
import { pruneReceivedFiles } from "../platforms/terminal/received-files.ts";
import type { HeadStatus } from "../platforms/terminal/wire.ts";
import { AbandonedStarts } from "../sessions/abandoned-starts.ts";
import { PromptSender } from "../sessions/sync/prompt-sender.ts";
import { TurnPresenter } from "../sessions/turns/presenter.ts";
import { Maintenance } from "./maintenance.ts";

/** Long enough for a send under way to be recorded, which keeps the next head from repeating it. */
const LAST_CALLS_MS = 3000;

export interface HeadOptions {
  readonly config: Config;
  /** Where it was read from, if anywhere. */
  readonly configFile: string | undefined;
  readonly lifecycle?: Lifecycle;
  readonly home: string;
  readonly log: Logger;
  readonly redact: Redact;
  /** Gives the code that makes the first admin to whoever runs the head. */
  readonly onAdminCode?: (code: string) => void;
  /** Set for a terminal's own head, which serves no chat platform. It is called when a head that does wants the home. */
  readonly makeWay?: () => void;
}

export interface Assembly {
  start(): Promise<void>;
  stop(patienceMs: number): Promise<void>;
}

/** Joins the parts, which meet only in the store. */
export async function assemble(
  options: HeadOptions,
  store: Store,
  chatPlatforms: readonly Platform[],
): Promise<Assembly> {
  const { config, lifecycle, home, log, redact, onAdminCode, makeWay } = options;
  const isTemporary = makeWay !== undefined;
  const fleet = new Fleet(options);
  const pairing = new Pairing(store);
  const pools = createFilePools(home, config, store);
  const status = (): HeadStatus => statusOf(chatPlatforms, fleet, store, options);
  const dashboard = new Dashboard({ ...options, store, fleet, pools, isTemporary: isTemporary });
  // The terminal comes last, since whoever reaches it may at once ask for the others.
  const terminal = await terminalPlatform(store, { ...options, status, dashboard });
  const platforms = [dashboard.platform, ...chatPlatforms, terminal];
  for (const platform of platforms) platform.isServedElsewhere = true;
  const outbox = new Outbox(store, platforms, pools.downloads, redact, log);
  const services = {
    ...pools,
    config,
    store,
    machines: fleet,
    pairing,
    redact,
    commands: COMMANDS,
    platforms,
    lifecycle,
  };
  const engine = new BotEngine({ ...services, libraryFolders: libraryFoldersOf(options) }, outbox, log);
  const restoreGuard = new RestoreGuard(store, home, log);
  const timekeeper = new Scheduler(store, platforms, log);
  const chatSide = [
    outbox,
    new JobPresenter(store, outbox, platforms, log),
    new TurnPresenter(store, outbox, platforms, config, log),
    new RunPresenter(store, outbox, platforms, log),
  ];
  const machineSide = [
    new PromptSender(store, fleet, pools.uploads, config.file_pool, log),
    new WorkflowRunner(store, fleet, config.workflows.max_running, log),
    new AbandonedStarts(store, fleet, log),
    new Maintenance(store, config.retention_days, log),
  ];
  const listening = new Set<Platform>();
  const hourly: (() => Promise<void>)[] = [];
  let timer: NodeJS.Timeout | undefined;
  let isStopping = false;

  const catchUp = async (): Promise<void> => {
    for (const part of [...chatSide, engine, timekeeper]) await part.catchUp();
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
  const keepDoing = (chore: () => Promise<void>): Promise<void> => {
    hourly.push(chore);
    return chore();
  };
  const offerAdminCode = async (): Promise<void> => {
    if (await hasAdmin(store, chatPlatforms)) await store.users.removeAdminCodes();
    else onAdminCode?.(await pairing.issue());
  };

  return {
    async start() {
      store.leases.join({ isTemporary: isTemporary, log });
      await restoreGuard.start();
      await fleet.follow(store);
      await keepDoing(() => pruneReceivedFiles(home)).catch((err: unknown) => log.warn({ err }, "housekeeping failed"));
      for (const pool of Object.values(pools)) await keepDoing(async () => pool.trim());
      // Each new code replaces the last, so only one head may make them.
      if (onAdminCode && chatPlatforms.some(({ adapter }) => !adapter.limits.isPublic)) {
        await store.leases.acquire("pairing", { begin: () => keepDoing(offerAdminCode) });
      }
      if (!isTemporary) await dropStaleInvitations(store.users, platforms);
      timer = setInterval(() => {
        for (const chore of hourly) chore().catch((err: unknown) => log.error({ err }, "housekeeping failed"));
      }, CODE_LIFE_MS);

      store.on("changes.missed", catchUp);
      for (const part of machineSide) await part.start();
      for (const platform of platforms) {
        if (platform.adapter.limits.listensOnEveryHead) await listen(platform);
        await store.leases.acquire(platformLease(platform.name), { begin: () => serve(platform) });
      }
      await store.transaction(async (records) => {
        for (const { chat, report } of await records.chats.takeReports()) {
          await outbox.show(chat, `report ${Date.now()}`, say(`${report} This is Farhand ${VERSION}.`), records);
        }
      });
    },
    async stop(patienceMs) {
      isStopping = true;
      clearInterval(timer);
      await timekeeper.stop();
      await engine.stop(patienceMs);
      const stopped = await withTimeout(
        LAST_CALLS_MS,
        Promise.all([...chatSide, ...machineSide].map((part) => part.stop())),
      );
      await Promise.all([...listening].map(({ adapter }) => adapter.stop()));
      fleet.close();
      if (stopped) await restoreGuard.stop();
      // Failing that, a successor only waits a little longer.
      if (stopped) await store.leases.release().catch(() => {});
    },
  };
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
      .filter(({ isServedElsewhere: isElsewhere }) => !isElsewhere)
      .map(({ name, adapter: { health: contact } }) => ({
        name,
        lastContactAt: contact?.lastGoodAt,
        problem: contact?.problem && redact(contact.problem),
      })),
    machines: fleet.all().map(({ name, state }) => ({ name, state })),
    storeProblem: fault && { message: redact(fault.message), next: fault.next },
  };
}

export async function hasAdmin(store: Store, platforms: readonly Platform[]): Promise<boolean> {
  const isListed = platforms.some(({ access }) => access !== "owner" && access.admin_users.length > 0);
  return isListed || (await store.users.admins()).length > 0;
}

function libraryFoldersOf({ config, configFile, home }: HeadOptions): string[] {
  const beside = join(configFile ? dirname(configFile) : home, "skills");
  return [config.skills.shared_dir ?? beside, join(packageRoot(), "skills")];
}
