import { expect, onTestFailed, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { startDiscord } from "./discord-emulator.ts";
import { startLark } from "./lark-emulator.ts";
import { startSlack } from "./slack-emulator.ts";
import type { Attached, Shown, Stage, Who } from "./stage.ts";
import { startTelegram } from "./telegram-stage.ts";
import { account, eventually, scriptedModel, startHead } from "./world.ts";

export const PLATFORMS = [
  { platform: "telegram", start: startTelegram },
  { platform: "discord", start: startDiscord },
  { platform: "lark", start: startLark },
  { platform: "slack", start: startSlack },
] as { platform: string; start(): Promise<Stage> }[];

export const labels = ({ buttons }: Shown) => buttons.map(({ label }) => label);

/** One chat on any platform, as a person in it sees and uses it. */
export function seat(stage: Stage, who: Who, chat = stage.privateChat(who)) {
  const matching = (wanted: string | RegExp, after = 0) =>
    stage
      .shown(chat)
      .filter(
        ({ text, order }) => order > after && (typeof wanted === "string" ? text.includes(wanted) : wanted.test(text)),
      );
  const find = (isWanted: (message: Shown) => unknown, what: unknown) =>
    eventually(() => {
      const found = stage.shown(chat).find(isWanted);
      if (!found) {
        throw new Error(
          `No ${what} among:\n${stage
            .shown(chat)
            .map(({ text }) => `« ${text.slice(0, 300)} »`)
            .join("\n")}`,
        );
      }
      return found;
    });
  const sees = (wanted: string | RegExp, after = 0) =>
    find(({ order }) => matching(wanted, after)[0]?.order === order, wanted);
  const write = (text: string, files?: Attached[]) => stage.write(who, chat, text, files);
  const press = (message: Shown, label: string, words?: string) => {
    expect(labels(message)).toContain(label);
    return stage.press(who, chat, message, message.buttons[labels(message).indexOf(label)].value, words);
  };
  return {
    chat,
    matching,
    sees,
    write,
    press,
    all: () => stage.shown(chat),
    /** The message as it is now. */
    now: ({ order }: Shown) => stage.shown(chat).find((message) => message.order === order) as Shown,
    ask: (text: string, wanted: string | RegExp, files?: Attached[]) => sees(wanted, write(text, files).order),
    getsFile: (after = 0) => find(({ file, order }) => file && order > after, "file"),
    /** By the platform's form if it has one, and else as the next message. */
    async answerInWords(message: Shown, label: string, words: string) {
      if (await press(message, label, words)) return;
      await sees("as your next message", message.order);
      write(words);
    },
  };
}

export interface Setting {
  config?: object;
  bot?: object;
  env?: Record<string, string>;
}

/** A config for the built head on one emulator, with Ada as its admin and Ben let in. No rule may be broken by the end. */
export async function prepareStage<S extends Stage>(
  platform: string,
  start: () => Promise<S>,
  { config, bot, env }: Setting = {},
) {
  const stage = await start();
  const model = await scriptedModel();
  onTestFinished(() => {
    stage.close();
    expect(stage.violations).toEqual([]);
  });
  onTestFailed(() => console.error("violations:", stage.violations));
  const user = account({ BOT_SECRET: stage.secret, ...model.env, ...env });
  const access = { admin_users: [stage.ids.ada], allowed_users: [stage.ids.ben] };
  const settings = {
    peers: { local: { transport: "local" } },
    bot: { [platform]: { ...stage.config, ...access, ...bot } },
    skills: { sync_on_start: false },
    ...config,
  };
  user.write(".farhand/config.yaml", stringify(settings));
  const launch = async () => {
    const head = await startHead(user);
    await eventually(() => expect(head.output.stderr).toMatch(/listening as/));
    return head;
  };
  return { stage, model, user, launch, ada: seat(stage, "ada"), ben: seat(stage, "ben") };
}

/** The same, running, with Ada in a session on the head's own machine. */
export async function inSession<S extends Stage>(platform: string, start: () => Promise<S>, setting?: Setting) {
  const prepared = await prepareStage(platform, start, setting);
  const head = await prepared.launch();
  await prepared.ada.ask("/start local ~/project", "Started");
  return { ...prepared, head };
}

/** One red pixel. */
export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==",
  "base64",
);
