import { setTimeout as sleep } from "node:timers/promises";
import { log, note, spinner } from "@clack/prompts";
import type { BotIdentity } from "../../chat/platform.ts";
import { configuredChatApps, identifyBot } from "../../platforms/all.ts";
import { loadConfig } from "../../runtime/config.ts";
import { acquireHomeAndStart } from "../head-command.ts";
import { headOptions } from "../head-options.ts";

const POLL_MS = 200;
const STOP_TIMEOUT_MS = 2000;
const WAITING = "Waiting for your message";
/** Captures the message of a log line such as `2026-01-31T07:30:00.000Z warn  Telegram does not answer`. */
const WARNING_LINE = /^\S+ warn +(.*)/;

/** Runs a head until someone has become its admin. */
export async function pair(file: string, known: BotIdentity | undefined): Promise<void> {
  const bots = loadConfig(file).config.bot;
  const [platform] = configuredChatApps(bots);
  const bot = known ?? (platform && (await identifyBot(platform, bots).catch(() => undefined)));
  let progress: ReturnType<typeof spinner> | undefined;
  const onAdminCode = (code: string): void => {
    progress?.clear();
    if (bot?.nextStep) log.info(bot.nextStep);
    note(`/pair ${code}`, `Send this to ${bot?.name ?? "your bot"} in a private chat`);
    progress = spinner({ cancelMessage: "Not paired yet. Run `farhand setup` again to continue." });
    progress.start(WAITING);
  };
  // Show warnings, because a problem with the platform would otherwise look like an endless wait.
  const onLog = (line: string): void => progress?.message(WARNING_LINE.exec(line)?.[1] ?? WAITING);
  const head = await acquireHomeAndStart({ ...headOptions(loadConfig(file), onLog), onAdminCode }, () => false);
  while (head && !(await head.hasAdmin())) await sleep(POLL_MS);
  progress?.stop("Paired: you are the admin");
  await head?.stop(STOP_TIMEOUT_MS);
}
