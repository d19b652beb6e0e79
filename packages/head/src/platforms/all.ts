import type { ChatAdapter } from "../chat/adapter.ts";
import type { BotIdentity, Platform } from "../chat/platform.ts";
import type { Bots } from "../config/bots.ts";
import type { Logger } from "../lib/log.ts";

export type PlatformName = keyof Bots;
type Configs = Required<Bots>;

/** Each SDK is slow to load, and is loaded only if the config names its platform. */
interface Registration<Config> {
  adapter(): Promise<new (config: Config, log: Logger) => ChatAdapter>;
  check(): Promise<{ identify(config: Config): Promise<BotIdentity> }>;
  /** It has no private chats, in which a person could pair. */
  readonly isPublic?: boolean;
}

const PLATFORMS: { readonly [Name in PlatformName]: Registration<Configs[Name]> } = {
  telegram: {
    adapter: async () => (await import("./telegram/adapter.ts")).TelegramAdapter,
    check: () => import("./telegram/check.ts"),
  },
  discord: {
    adapter: async () => (await import("./discord/adapter.ts")).DiscordAdapter,
    check: () => import("./discord/check.ts"),
  },
  lark: {
    adapter: async () => (await import("./lark/adapter.ts")).LarkAdapter,
    check: () => import("./lark/check.ts"),
  },
  slack: {
    adapter: async () => (await import("./slack/adapter.ts")).SlackAdapter,
    check: () => import("./slack/check.ts"),
  },
  github: {
    adapter: async () => (await import("./github/adapter.ts")).GitHubAdapter,
    check: () => import("./github/check.ts"),
    isPublic: true,
  },
};

export function configuredPlatforms(bots: Bots): PlatformName[] {
  return (Object.keys(PLATFORMS) as PlatformName[]).filter((name) => bots[name] !== undefined);
}

export function configuredChatApps(bots: Bots): PlatformName[] {
  return configuredPlatforms(bots).filter((name) => !PLATFORMS[name].isPublic);
}

export function hasChatPlatform(bots: Bots): boolean {
  return configuredPlatforms(bots).length > 0;
}

export async function loadChatPlatforms(bots: Bots, log: Logger): Promise<Platform[]> {
  const platforms: Platform[] = [];
  const add = async <Name extends PlatformName>(name: Name): Promise<void> => {
    const Adapter = await PLATFORMS[name].adapter();
    const config = configOf(name, bots);
    platforms.push({ name, access: config, adapter: new Adapter(config, log) });
  };
  for (const name of configuredPlatforms(bots)) {
    await add(name).catch((err: unknown) =>
      log.error({ err }, `${name} could not be started; the other platforms go on`),
    );
  }
  return platforms;
}

/** Asks a platform whose secrets these are. It does not listen, so a running head is not disturbed. */
export async function identifyBot<Name extends PlatformName>(name: Name, bots: Bots): Promise<BotIdentity> {
  return (await PLATFORMS[name].check()).identify(configOf(name, bots));
}

function configOf<Name extends PlatformName>(name: Name, bots: Partial<Configs>): Configs[Name] {
  const config: Configs[Name] | undefined = bots[name];
  if (config) return config;
  throw new Error(`bot.${name} is not set up.`);
}
