import { log, password, select, spinner, text } from "@clack/prompts";
import { stringify } from "yaml";
import type { BotIdentity } from "../../chat/platform.ts";
import { editBot } from "../../config/edit.ts";
import { parseCoreConfig } from "../../config/load.ts";
import { messageOf } from "../../lib/errors.ts";
import { createRedactor } from "../../lib/secrets.ts";
import { identifyBot, type PlatformName } from "../../platforms/all.ts";
import { answerOrCancel, askYesOrNo } from "../prompts.ts";

type Fields = Record<string, string>;

/** Matches the `bot.telegram.` of `bot.telegram.token`, which means nothing to someone who has not seen the config. */
const CONFIG_KEY_PREFIX = /\bbot\.\w+\.(?=\w)/g;

const askSecret = async (message: string): Promise<string> =>
  (
    await answerOrCancel(password({ message, validate: (typed) => (typed?.trim() ? undefined : "Paste it here.") }))
  ).trim();

interface Questions {
  readonly label: string;
  readonly hint: string;
  readonly guide: string;
  ask(root?: string): Promise<Fields>;
}

const PLATFORMS = {
  telegram: {
    label: "Telegram",
    hint: "the quickest",
    guide:
      "Open https://t.me/BotFather, send /newbot, and answer its two questions.\nIf you already have a bot, send /token.",
    ask: async (root) => ({
      token: await askSecret("Paste the token from BotFather"),
      ...(root && { api_root: root }),
    }),
  },
  discord: {
    label: "Discord",
    hint: "a thread for each session",
    guide: `Open https://discord.com/developers/applications, and press New Application.
Under Bot, switch on Message Content Intent, save, and press Reset Token.`,
    ask: async (root) => ({ token: await askSecret("Paste the token"), ...(root && { api_root: root }) }),
  },
  lark: {
    label: "Lark or Feishu",
    hint: "needs a custom app",
    guide: "Create a custom app with a bot, as docs/lark.md says, and open its\nCredentials & Basic Info.",
    async ask(root) {
      const options = [
        { value: "lark", label: "Lark" },
        { value: "feishu", label: "Feishu" },
      ];
      const domain = root ?? (await answerOrCancel(select({ message: "Which service?", options })));
      const app_id = (await answerOrCancel(text({ message: "Paste the App ID" }))).trim();
      return { app_id, app_secret: await askSecret("Paste the App Secret"), domain };
    },
  },
  slack: {
    label: "Slack",
    hint: "a thread for each session",
    guide:
      "Create an app from the manifest in docs/slack.md, install it, and give it an\napp-level token, as that page says.",
    ask: async (root) => ({
      bot_token: await askSecret("Paste the bot token (xoxb-…)"),
      app_token: await askSecret("Paste the app-level token (xapp-…)"),
      ...(root && { api_root: root }),
    }),
  },
} satisfies Partial<Record<PlatformName, Questions>>;
type Name = keyof typeof PLATFORMS;

/** Saves a platform's secrets once it has accepted them. Returns nothing if the person wants no platform. */
export async function setUpPlatform(file: string, apiRoot: string | undefined): Promise<BotIdentity | undefined> {
  const options = [
    ...Object.entries(PLATFORMS).map(([value, { label, hint }]) => ({ value, label, hint })),
    { value: "", label: "Only this terminal", hint: "no account needed" },
  ];
  const name = (await answerOrCancel(select({ message: "Where do you want to chat?", options }))) as Name | "";
  if (name === "") return undefined;
  log.info(PLATFORMS[name].guide);
  for (;;) {
    const fields = await PLATFORMS[name].ask(apiRoot);
    const bot = await checkSecrets(name, fields, file);
    if (bot) {
      editBot(file, name, fields);
      return bot;
    }
    if (!(await askYesOrNo("Try again?", true))) return setUpPlatform(file, apiRoot);
  }
}

async function checkSecrets(name: Name, fields: Fields, file: string): Promise<BotIdentity | undefined> {
  const { config, findings, secrets } = parseCoreConfig(file, stringify({ bot: { [name]: fields } }));
  const [finding] = findings;
  if (finding) {
    log.error(`That is not a valid ${finding.key}: ${finding.message}.`);
    return;
  }
  const progress = spinner();
  progress.start(`Checking with ${PLATFORMS[name].label}`);
  try {
    const bot = await identifyBot(name, config.bot);
    progress.stop(`The bot is ${bot.name}`);
    return bot;
  } catch (error) {
    progress.error(createRedactor(secrets)(messageOf(error)).replace(CONFIG_KEY_PREFIX, "the "));
    return;
  }
}
