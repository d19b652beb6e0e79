import * as z from "zod";
import { type AdapterHost, DeliveryError } from "../../chat/adapter.ts";
import type { ConnectionHealth } from "../../chat/connection-health.ts";
import { STORE_RETRY_MS, StoreError } from "../../db/health.ts";
import type { Logger } from "../../lib/log.ts";
import { backOffMs, pause } from "../../lib/timing.ts";
import { describeFailure, type TelegramApi, toDeliveryError } from "./api.ts";
import { type Bot, toIncoming, Update } from "./updates.ts";

const POLL_SECONDS = 25;

/**
 * Takes updates until the signal fires. telegraf's own loop gives up for good at a second poller or an early 502,
 * and confirms a batch whose handlers failed.
 */
export async function poll(
  api: TelegramApi,
  host: AdapterHost,
  contact: ConnectionHealth,
  log: Logger,
  signal: AbortSignal,
): Promise<void> {
  let bot: Bot | undefined;
  let offset: number | undefined;
  let failures = 0;
  while (!signal.aborted) {
    try {
      bot ??= await introduce(api, host, log, signal);
      const batch = await api.call(
        "getUpdates",
        {
          offset,
          timeout: contact.problem || !contact.lastGoodAt ? 0 : POLL_SECONDS,
          allowed_updates: ["message", "callback_query"],
        },
        { waitMs: POLL_SECONDS * 1000, signal },
      );
      contact.recordSuccess();
      let isStored = true;
      for (const update of z.array(Update).parse(batch)) {
        try {
          await deliver(api, host, update, bot, log);
        } catch (error) {
          if (!(error instanceof StoreError)) throw error;
          // That is no fault of Telegram's. The senders of the later updates must hear of it too.
          isStored = false;
        }
        // The next poll confirms it, so the offset moves only once the input is stored.
        if (isStored) offset = update.update_id + 1;
      }
      failures = 0;
      if (!isStored) await pause(STORE_RETRY_MS, signal);
    } catch (error) {
      if (signal.aborted) return;
      contact.recordFailure(describeFailure(error));
      const asked = toDeliveryError(error);
      await pause(Math.max(backOffMs(++failures), asked instanceof DeliveryError ? asked.retryAfterMs : 0), signal);
    }
  }
}

async function introduce(api: TelegramApi, host: AdapterHost, log: Logger, signal: AbortSignal): Promise<Bot> {
  const bot = await api.call("getMe", {}, { signal });
  // Telegram answers no poll while a webhook is set.
  await api.call("deleteWebhook", {}, { signal });
  const commands = host.commands.map(({ name, summary }) => ({
    command: name.replaceAll("-", "_"),
    description: summary,
  }));
  api.call("setMyCommands", { commands }, { signal }).catch((error: unknown) => {
    if (!signal.aborted) log.warn(`The command menu was not set. ${describeFailure(error)}`);
  });
  log.info(`Telegram: listening as @${bot.username}`);
  return bot;
}

async function deliver(api: TelegramApi, host: AdapterHost, update: Update, bot: Bot, log: Logger): Promise<void> {
  const { migrate_from_chat_id: was, chat } = update.message ?? {};
  if (was && chat) {
    await host.chatMoved(String(was), String(chat.id));
    log.warn(`Telegram has made the group ${was} a supergroup, ${chat.id}. Use that in any allowed_chats.`);
  }
  const incoming = toIncoming(update, bot);
  const outcome = incoming && (await host.receive(incoming));
  if (!update.callback_query) return;
  const text = outcome === "refused" ? "You may not use this bot." : undefined;
  // It only stops the button's spinner, and fails for a press that waited while the head was down.
  api.call("answerCallbackQuery", { callback_query_id: update.callback_query.id, text }).catch(() => {});
}
