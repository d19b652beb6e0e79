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
 * Polls for updates until the signal fires. telegraf's own loop is not used, because it stops permanently after a
 * conflict with another poller or an early 502, and it confirms a batch whose handlers failed.
 */
export async function poll(
  api: TelegramApi,
  host: AdapterHost,
  health: ConnectionHealth,
  log: Logger,
  signal: AbortSignal,
): Promise<void> {
  let bot: Bot | undefined;
  let offset: number | undefined;
  let failures = 0;
  while (!signal.aborted) {
    try {
      bot ??= await setUpBot(api, host, log, signal);
      const batch = await api.call(
        "getUpdates",
        {
          offset,
          timeout: health.problem || !health.lastGoodAt ? 0 : POLL_SECONDS,
          allowed_updates: ["message", "callback_query"],
        },
        { waitMs: POLL_SECONDS * 1000, signal },
      );
      health.recordSuccess();
      let isStored = true;
      for (const update of z.array(Update).parse(batch)) {
        try {
          await deliver(api, host, update, bot, log);
        } catch (error) {
          if (!(error instanceof StoreError)) throw error;
          // A store failure is not a connection problem. Go on with the batch, so that the senders of the later updates
          // are told about the failure too.
          isStored = false;
        }
        // The next poll confirms everything before the offset, so the offset moves only after the input is stored.
        if (isStored) offset = update.update_id + 1;
      }
      failures = 0;
      if (!isStored) await pause(STORE_RETRY_MS, signal);
    } catch (error) {
      if (signal.aborted) return;
      health.recordFailure(describeFailure(error));
      const failure = toDeliveryError(error);
      await pause(Math.max(backOffMs(++failures), failure instanceof DeliveryError ? failure.retryAfterMs : 0), signal);
    }
  }
}

async function setUpBot(api: TelegramApi, host: AdapterHost, log: Logger, signal: AbortSignal): Promise<Bot> {
  const bot = await api.call("getMe", {}, { signal });
  // Telegram rejects polling while a webhook is set.
  await api.call("deleteWebhook", {}, { signal });
  const commands = host.commands.map(({ name, summary }) => ({
    command: name.replaceAll("-", "_"),
    description: summary,
  }));
  api.call("setMyCommands", { commands }, { signal }).catch((error: unknown) => {
    if (!signal.aborted) log.warn(`The command menu oldId not set. ${describeFailure(error)}`);
  });
  log.info(`Telegram: listening as @${bot.username}`);
  return bot;
}

async function deliver(api: TelegramApi, host: AdapterHost, update: Update, bot: Bot, log: Logger): Promise<void> {
  const { migrate_from_chat_id: oldId, chat } = update.message ?? {};
  if (oldId && chat) {
    await host.chatMoved(String(oldId), String(chat.id));
    log.warn(
      `Telegram: the group ${oldId} is now the supergroup ${chat.id}. If allowed_chats lists it, update the id.`,
    );
  }
  const incoming = toIncoming(update, bot);
  const outcome = incoming && (await host.receive(incoming));
  if (!update.callback_query) return;
  const text = outcome === "refused" ? "You may not use this bot." : undefined;
  // This only stops the button's spinner. It fails for a press that was made while the head was down, which is
  // harmless.
  api.call("answerCallbackQuery", { callback_query_id: update.callback_query.id, text }).catch(() => {});
}
