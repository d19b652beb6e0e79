import { setTimeout as sleep } from "node:timers/promises";
import type { Config } from "../config/config.ts";
import { describeFinding } from "../config/load.ts";
import { StoreError } from "../db/health.ts";
import { Store } from "../db/store.ts";
import { toUserError, UserError } from "../lib/errors.ts";
import { isReplaced } from "../lib/installation.ts";
import { packageRoot } from "../lib/paths.ts";
import { backOffMs } from "../lib/timing.ts";
import { VERSION } from "../lib/version.ts";
import { hasChatPlatform } from "../platforms/all.ts";
import { requestFromHead } from "../platforms/terminal/socket.ts";
import { loadConfig } from "../runtime/config.ts";
import { type Head, type HeadOptions, startHead } from "../runtime/head.ts";
import { handOverToSuccessor } from "../runtime/successor.ts";
import { updateInstallation, verifyInstallation } from "../runtime/update.ts";
import { headOptions, onUncaught, requireValidConfig } from "./head-options.ts";
import { describeLink, requestDashboard } from "./web-link.ts";

type StopReason = "stop" | "restart" | "new code" | "failure";

const TAKEOVER_TIMEOUT_MS = 90_000;
const RETRY_MS = 50;
const DATABASE_RETRY_MS = 2000;
const FAILURE_RETRY_MS = 10_000;
const STOP_TIMEOUT_MS = 2000;
/** A head that has run this long was healthy, so its failure resets the back-off. */
const STABLE_MS = 60_000;

/** Runs the head in the foreground until it is told to stop. */
export async function runHead(configFile: string | undefined, { wantsLink = false } = {}): Promise<number> {
  // The head keeps serving even if its log pipe is closed.
  process.stderr.on("error", () => {});
  let end: (reason: StopReason) => void = () => {};
  let isStopping = false;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => {
      isStopping = true;
      end("stop");
    });
  }
  let loaded = requireValidConfig(loadConfig(configFile));
  let failures = 0;
  for (let isFirst = true; ; isFirst = false) {
    const startedAt = performance.now();
    const ended = new Promise<StopReason>((resolve) => {
      end = resolve;
    });
    const options: HeadOptions = {
      ...headOptions(loaded, (line) => {
        process.stderr.write(line);
      }),
      onAdminCode: (code) =>
        console.error(`\nTo become the admin, send this to your bot within one hour:\n\n  /pair ${code}\n`),
      lifecycle: {
        checkConfig: (chat) => checkConfig(configFile, chat, loaded.config),
        async findNewCode() {
          const isNew = await isReplaced();
          if (isNew) await verifyInstallation(packageRoot(), loaded.file);
          return isNew;
        },
        update: () => updateInstallation(packageRoot(), loaded.file),
        restart: ({ hasNewCode }) => end(hasNewCode ? "new code" : "restart"),
      },
    };
    // All important state is in the store, so restarting after an uncaught error is safe. Continuing is not.
    onUncaught(options.log, () => end("failure"));
    const head = await (isFirst ? acquireHomeAndStart : startWhenDatabaseIsBack)(options, () => isStopping);
    if (!head) return 0;
    options.log.info(`Farhand ${VERSION} is running, with ${loaded.file ?? "no config"}`);
    if (!hasChatPlatform(options.config.bot)) {
      options.log.info("No chat platform is set up. `farhand setup` adds one, and `farhand chat` talks to it here.");
    }
    // A sign-in link must not end up in a service's log.
    if (isFirst && (wantsLink || process.stderr.isTTY)) {
      const linkText = describeLink(await requestDashboard(wantsLink ? "link" : "offer"));
      if (linkText) console.log(`\n${linkText}`);
    }
    const reason = await Promise.race([ended, head.lost.then((cause) => ({ cause }))]);
    if (typeof reason === "object") options.log.warn(`Lost the database: ${reason.cause}`);
    options.log.info(`${reason === "stop" ? "Stopping" : "Restarting"}. Work on the machines goes on.`);
    await head.stop(STOP_TIMEOUT_MS);
    if (isStopping) return 0;
    if (reason === "failure") {
      failures = performance.now() - startedAt > STABLE_MS ? 1 : failures + 1;
      await sleep(backOffMs(failures, { maxMs: FAILURE_RETRY_MS }));
    }
    if (reason === "new code") return handOverToSuccessor();
    // Reload the config only for /restart, which has checked it. At any other time the file may be half edited.
    if (reason === "restart") loaded = requireValidConfig(loadConfig(configFile));
  }
}

async function checkConfig(configFile: string | undefined, chat: string, inUse: Config): Promise<void> {
  const { file, config, findings } = loadConfig(configFile);
  const [platform = ""] = chat.split(":");
  // An unset secret is normally only a warning. For this chat's platform it is an error, since the chat would be cut off.
  const dropsChat = Object.entries(config.bot).some(([name, section]) => name === platform && section === undefined);
  const errors = findings
    .filter(({ severity, key }) => severity === "error" || (dropsChat && key.startsWith(`bot.${platform}`)))
    .map((finding) => describeFinding(file, finding));
  if (errors.length === 0 && dropsChat) errors.push(`It no longer has bot.${platform}, which this chat needs.`);
  // Try a new database first, because a restarted head would wait for it without telling the chat.
  if (errors.length === 0 && config.database && config.database.reveal() !== inUse.database?.reveal()) {
    await Store.open(config.database).then(
      (store) => store.close(),
      (error: unknown) => errors.push(toUserError(error).message),
    );
  }
  if (errors.length === 0) return;
  throw new UserError("config_invalid", {
    message: `Not restarted, because the config has errors:\n${errors.join("\n")}`,
    next: "Fix them and try again.",
  });
}

/** After a restart, the head waits for its database for as long as that takes. */
async function startWhenDatabaseIsBack(options: HeadOptions, isStopping: () => boolean): Promise<Head | undefined> {
  let lastLogged = "";
  for (let failures = 1; ; failures++) {
    try {
      return await acquireHomeAndStart(options, isStopping);
    } catch (error) {
      const isTransient =
        error instanceof StoreError ? error.kind !== "damaged" : toUserError(error).code === "database_unreachable";
      if (!isTransient) throw error;
      const { message } = toUserError(error);
      if (message !== lastLogged) options.log.warn(`${message} Trying again.`);
      lastLogged = message;
      await sleep(backOffMs(failures, { maxMs: DATABASE_RETRY_MS }));
    }
  }
}

/** Starts a head. A temporary head that holds the home is first asked to stop. */
export async function acquireHomeAndStart(options: HeadOptions, isStopping: () => boolean): Promise<Head | undefined> {
  const { home } = options;
  let holderPid: number | undefined;
  const deadline = performance.now() + TAKEOVER_TIMEOUT_MS;
  while (holderPid === undefined && performance.now() < deadline) {
    if (isStopping()) return undefined;
    const head = await startHead(options);
    if (head) return head;
    const answer = await requestFromHead(home, { type: "make_way" }, TAKEOVER_TIMEOUT_MS);
    holderPid = answer?.type === "staying" ? answer.pid : undefined;
    await sleep(RETRY_MS);
  }
  throw new UserError("head_running", {
    message: `A head is already running in ${home}${holderPid ? ` (pid ${holderPid})` : ""}.`,
    next: "Talk to it with `farhand chat`, stop it, or set FARHAND_HOME to another folder.",
  });
}
