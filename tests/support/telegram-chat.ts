import { expect, onTestFailed, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { type Message, startTelegramEmulator, type TelegramEmulator, TOKEN, type User } from "./telegram-emulator.ts";
import { account, eventually, scriptedModel, startHead } from "./world.ts";

export const ADA = { id: 42, first_name: "Ada" };
export const BEN = { id: 43, first_name: "Ben" };
export const STRANGER = { id: 666, first_name: "Eve" };

export const labelsOf = (message: Message) =>
  message.reply_markup?.inline_keyboard.flat().map(({ text }) => text) ?? [];

/** One chat, as a person in it sees and uses it. */
export function chatOf(telegram: TelegramEmulator, user: User, chatId = user.id, thread?: number) {
  const fromBot = () =>
    [...telegram.messages.values()].filter(
      ({ from, chat, message_thread_id }) => from.is_bot && chat.id === chatId && message_thread_id === thread,
    );
  const matching = (wanted: string | RegExp, after = 0) =>
    fromBot().filter(
      ({ text, message_id }) =>
        message_id > after && (typeof wanted === "string" ? text.includes(wanted) : wanted.test(text)),
    );
  const sees = (wanted: string | RegExp, after = 0) =>
    eventually(() => {
      const [found] = matching(wanted, after);
      if (!found) {
        throw new Error(
          `No message with ${wanted} among:\n${fromBot()
            .map(({ text }) => `« ${text} »`)
            .join("\n")}`,
        );
      }
      return found;
    });
  const write = (content: string | object) => telegram.write(user, chatId, content, thread);
  return {
    fromBot,
    matching,
    sees,
    write,
    /** Writes, and waits for a later message with `wanted`. */
    ask: (content: string | object, wanted: string | RegExp) => sees(wanted, write(content).message_id),
    press(message: Message, label: string) {
      const button = message.reply_markup?.inline_keyboard.flat().find(({ text }) => text === label);
      expect(labelsOf(message)).toContain(label);
      telegram.press(user, message, button?.callback_data ?? "");
    },
  };
}

export interface BotOptions {
  telegram?: object;
  peers?: object;
  config?: object;
  env?: Record<string, string>;
}

/** A config for the built head on the emulator, with Ada as its admin. */
export async function prepareBot({
  telegram: lists,
  peers = { local: { transport: "local" } },
  config,
  env,
}: BotOptions = {}) {
  const telegram = await startTelegramEmulator();
  onTestFinished(() => telegram.close());
  onTestFailed(() =>
    console.error(
      [...telegram.messages.values()].map(({ from, text }) => `${from.first_name}: ${text?.slice(0, 400)}`).join("\n"),
    ),
  );
  const user = account({ TELEGRAM_TOKEN: TOKEN, ...env });
  const access = lists ?? { admin_users: [ADA.id], allowed_users: [ADA.id, BEN.id] };
  const bot = { telegram: { token: "${TELEGRAM_TOKEN}", api_root: telegram.apiRoot, ...access } };
  user.write(".farhand/config.yaml", stringify({ peers, bot, skills: { sync_on_start: false }, ...config }));
  return { telegram, user, ada: chatOf(telegram, ADA) };
}

/** The head running, with Claude Code on its own machine. */
export async function startLocalBot(options: BotOptions = {}) {
  const model = await scriptedModel();
  const bot = await prepareBot({ ...options, env: { ...model.env, ...options.env } });
  return { ...bot, model, head: await startHead(bot.user) };
}
