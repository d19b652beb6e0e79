import { type Attached, NAMES, type Shown, type Stage, type Who } from "./stage.ts";
import { type Message, startTelegramEmulator, TOKEN } from "./telegram-emulator.ts";
import { ApiFailure, badRequest } from "./telegram-rules.ts";

const IDS = { ada: 42, ben: 43, eve: 666 };
const FAULTS = {
  markup: badRequest("can't parse entities: as a test"),
  "long wait": new ApiFailure(429, "Too Many Requests: retry after 300", { retry_after: 300 }),
  "proxy page": { page: 403 },
  "lost answer": { losesAnswer: true },
} as const;

/** The Telegram emulator, as the suites for all platforms see it. A chat is `ID` or `ID/TOPIC`. */
export async function startTelegram(): Promise<Stage> {
  const telegram = await startTelegramEmulator();
  const userOf = (who: Who) => ({ id: IDS[who], first_name: NAMES[who] });
  const show = ({ message_id, text, source = "", reply_markup, file }: Message): Shown => ({
    order: message_id,
    text,
    file,
    buttons:
      reply_markup?.inline_keyboard.flat().map((button) => ({ label: button.text, value: button.callback_data })) ?? [],
    pings: [
      ...source.replace(/<(pre|code)>.*?<\/\1>/gs, "").matchAll(/<a href="tg:\/\/user\?id=(\d+)|(?<=^|\s)@(\w{3,})/g),
    ].map(([, id, name]) => id ?? name),
  });
  const fieldsOf = ({ name, type, content, isVoice }: Attached) => {
    const file = { file_id: telegram.keepFile(content), file_size: content.length };
    if (type.startsWith("image/")) return { photo: [{ file_id: "thumbnail" }, file] };
    return isVoice
      ? { voice: { ...file, mime_type: type } }
      : { document: { ...file, file_name: name, mime_type: type } };
  };
  return {
    config: { token: "${BOT_SECRET}", api_root: telegram.apiRoot },
    secret: TOKEN,
    ids: { ada: "42", ben: "43", eve: "666" },
    group: String(telegram.forum),
    privateChat: (who) => String(IDS[who]),
    threads: () => telegram.topics.map(({ id, name }) => ({ chat: `${telegram.forum}/${id}`, name })),
    shown: (chat) =>
      [...telegram.messages.values()]
        .filter((each) => each.from.is_bot && [each.chat.id, each.message_thread_id].filter(Boolean).join("/") === chat)
        .map(show),
    write(who, chat, text, files = []) {
      const [chatId, topic] = chat.split("/").map(Number);
      const album = files.map((file, index) => ({
        ...fieldsOf(file),
        caption: (index === 0 && text) || undefined,
        media_group_id: files.length > 1 ? "album" : undefined,
      }));
      // The apps cut a long paste at a line's end, and drop the line break.
      const pieces =
        files.length > 0
          ? album
          : (text.match(/.{1,4096}(?=\n|$)(?<!\n)/gs) ?? []).map((piece) => piece.replace(/^\n/, ""));
      const [first] = pieces.map((content) => telegram.write(userOf(who), chatId, content, topic));
      return { order: first.message_id, again: () => telegram.deliverAgain(first) };
    },
    async press(who, _chat, message, value) {
      telegram.press(userOf(who), telegram.messages.get(message.order) as Message, value);
      return false;
    },
    remove: (_chat, message) => {
      telegram.messages.delete(message.order);
    },
    failNextSend: (fault) => telegram.failNext("sendMessage", FAULTS[fault]),
    disturb: () => telegram.pollFromElsewhere(),
    goSilent: telegram.forgetPoller,
    isListening: () => telegram.calls.some(({ method }) => method === "getUpdates"),
    get violations() {
      return telegram.calls.flatMap(({ refused }) =>
        refused && !/not found|^Conflict|^Unauthorized/.test(refused) ? refused : [],
      );
    },
    close: telegram.close,
  };
}
