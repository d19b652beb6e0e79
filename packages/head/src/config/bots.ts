import type * as z from "zod";
import type { Secret } from "../lib/secrets.ts";
import type { Finding, Section } from "./section.ts";
import * as values from "./values.ts";

/** Who a platform admits, by that platform's own ids. */
export interface AccessLists {
  readonly allowed_users: readonly string[];
  /** Written as `allowed_channels` where the platform calls them that. */
  readonly allowed_chats: readonly string[];
  readonly admin_users: readonly string[];
}

export interface TelegramConfig extends AccessLists {
  readonly token: Secret;
  readonly api_root?: string;
}

export interface DiscordConfig extends AccessLists {
  readonly token: Secret;
  readonly command_prefix: string;
  readonly api_root?: string;
}

export interface LarkConfig extends AccessLists {
  readonly app_id: string;
  readonly app_secret: Secret;
  readonly use_cards: boolean;
  readonly domain: string;
}

export interface SlackConfig extends AccessLists {
  readonly bot_token: Secret;
  readonly app_token: Secret;
  readonly api_root?: string;
}

export interface GitHubConfig extends AccessLists {
  readonly token: Secret;
  /** Without it no port is opened, and comments are only polled for. */
  readonly webhook_secret?: Secret;
  readonly host: string;
  readonly port: number;
  readonly max_mode: "code" | "auto";
  /** By `owner/repo`, in lower case. */
  readonly repositories: Readonly<
    Record<string, { readonly machine: string; readonly path: string; readonly public: boolean }>
  >;
  readonly api_root?: string;
}

export interface Bots {
  readonly telegram?: TelegramConfig;
  readonly discord?: DiscordConfig;
  readonly lark?: LarkConfig;
  readonly slack?: SlackConfig;
  readonly github?: GitHubConfig;
}

const SKIPPED = "so this platform is skipped";

/** Whether the file sets up a platform for chat, and yet none can run. */
export function lacksEverySecret(
  { telegram, discord, lark, slack, github }: Bots,
  findings: readonly Finding[],
): boolean {
  return !(telegram ?? discord ?? lark ?? slack ?? github) && findings.some(({ message }) => message.endsWith(SKIPPED));
}

export const LACKS_EVERY_SECRET = {
  message: "No bot can run, for want of its secret.",
  next: "Export the variable that the warning names, and try again.",
};

export function readBots(bot: Section, mayBeMachine: (name: string) => boolean): Bots {
  return {
    telegram: ifUsable(bot.section("telegram"), ["token"], (section) => {
      const token = section.secret("token", values.telegramToken);
      const rest = { api_root: section.value("api_root", values.url), ...readAccess(section, values.numericId) };
      return token && { token, ...rest };
    }),
    discord: ifUsable(bot.section("discord"), ["token"], (section) => {
      const token = section.secret("token", values.token);
      const rest = {
        command_prefix: section.value("command_prefix", values.word) ?? "/",
        api_root: section.value("api_root", values.url),
        ...readAccess(section, values.numericId),
      };
      return token && { token, ...rest };
    }),
    lark: ifUsable(bot.section("lark"), ["app_id", "app_secret"], (section) => {
      const app_id = section.value("app_id", values.larkAppId);
      const app_secret = section.secret("app_secret", values.token);
      const rest = {
        use_cards: section.value("use_cards", values.flag) ?? true,
        domain: section.value("domain", values.larkDomain) ?? "feishu",
        ...readAccess(section, values.word),
      };
      return app_id && app_secret ? { app_id, app_secret, ...rest } : undefined;
    }),
    slack: ifUsable(bot.section("slack"), ["bot_token", "app_token"], (section) => {
      const bot_token = section.secret("bot_token", values.token);
      const app_token = section.secret("app_token", values.token);
      const rest = { api_root: section.value("api_root", values.url), ...readAccess(section, values.word) };
      return bot_token && app_token && { bot_token, app_token, ...rest };
    }),
    github: ifUsable(bot.section("github"), ["token"], (section) => readGitHub(section, mayBeMachine)),
  };
}

function readGitHub(section: Section, mayBeMachine: (name: string) => boolean): GitHubConfig | undefined {
  const token = section.secret("token", values.token);
  const listed = section.section("repositories");
  const repositories = listed.record((name) => {
    const repository = listed.section(name);
    if (!/^[\w.-]+\/[\w.-]+$/.test(name)) listed.report("error", name, "expected OWNER/REPO");
    for (const key of ["machine", "path"]) if (!repository.has(key)) listed.report("error", name, `needs ${key}`);
    const machine = repository.value("machine", values.word) ?? "";
    if (machine && !mayBeMachine(machine)) {
      repository.report("warning", "machine", `there is no machine named ${machine}`);
    }
    return {
      machine,
      path: repository.value("path", values.path) ?? "",
      public: repository.value("public", values.flag) ?? false,
    };
  });
  const rest = {
    webhook_secret: section.secret("webhook_secret", values.text),
    host: section.value("host", values.word) ?? "127.0.0.1",
    port: section.value("port", values.port) ?? 8790,
    max_mode: section.value("max_mode", values.oneOf("code", "auto")) ?? "code",
    repositories: Object.fromEntries(Object.entries(repositories).map(([name, each]) => [name.toLowerCase(), each])),
    api_root: section.value("api_root", values.url),
    // Nothing that needs an admin can be done in a thread, and no thread admits whoever writes in it.
    allowed_users: ["allowed_users", "admin_users"].flatMap((key) => section.list(key, values.githubUser)),
    allowed_chats: [],
    admin_users: [],
  };
  if (token && rest.allowed_users.length === 0) {
    section.report("warning", "allowed_users", "lists nobody, so no comment counts");
  }
  if (token && listed.isEmpty) section.report("warning", "repositories", "lists none, so no comment counts");
  return token && { token, ...rest };
}

/** One file often lists several platforms, of which only some have their secrets in this environment. */
function ifUsable<T>(section: Section, secrets: string[], read: (section: Section) => T | undefined): T | undefined {
  if (section.isEmpty) {
    read(section);
    return;
  }
  for (const key of secrets) {
    const variable = section.unsetVariable(key);
    if (!variable && section.has(key)) continue;
    const cause = variable ? `the variable ${variable} is not set` : `${key} is not set`;
    section.report("warning", key, `${cause}, ${SKIPPED}`);
    if (variable) section.skip();
    else read(section);
    return undefined;
  }
  return read(section);
}

function readAccess(section: Section, id: z.ZodType<string, string>): AccessLists {
  return {
    allowed_users: section.list("allowed_users", id),
    allowed_chats: section.list(["allowed_chats", "allowed_channels"], id),
    admin_users: section.list("admin_users", id),
  };
}
