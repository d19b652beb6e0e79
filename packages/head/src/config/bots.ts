import * as z from "zod";
import { annotate, withAlias, withCheck } from "./annotations.ts";
import type { Finding, Mapping } from "./mapping.ts";
import * as values from "./values.ts";

/** Who a platform admits, by that platform's own ids. */
export interface AccessLists {
  readonly allowed_users: readonly string[];
  /** It is written as `allowed_channels` where the platform calls them that. */
  readonly allowed_chats: readonly string[];
  readonly admin_users: readonly string[];
}

const SKIPPED = "so this platform is skipped";

function accessLists(id: z.ZodType<string, string>) {
  return {
    allowed_users: z.array(id),
    allowed_chats: withAlias(z.array(id), "allowed_channels"),
    admin_users: z.array(id),
  };
}

/**
 * A platform is unset unless it has all of its credentials. Missing ones only cause a warning, because one file often
 * lists several platforms, of which only some have their secrets in this environment.
 */
function platform<Keys extends object, Credential extends keyof Keys & string>(
  keys: z.ZodType<Keys>,
  credentials: readonly Credential[],
) {
  type Complete = Keys & { [Key in Credential]-?: NonNullable<Keys[Key]> };
  const isComplete = (config: Keys): config is Complete => credentials.every((key) => config[key] !== undefined);
  const schema = keys.transform((config) => (isComplete(config) ? config : undefined));
  return annotate(schema, { before: (mapping) => warnOfMissingCredential(mapping, credentials) });
}

function warnOfMissingCredential(mapping: Mapping, credentials: readonly string[]): void {
  const missing = credentials.find((key) => !mapping.has(key) || mapping.unsetVariable(key));
  if (mapping.isEmpty || missing === undefined) return;
  const variable = mapping.unsetVariable(missing);
  mapping.report("warning", missing, `${variable ? `the variable ${variable}` : missing} is not set, ${SKIPPED}`);
  // Its other variables are probably unset too, and must not stop the start.
  if (variable) mapping.skip();
}

const Telegram = platform(
  z.object({
    token: values.secret(values.telegramToken).optional(),
    api_root: values.url.optional(),
    ...accessLists(values.numericId),
  }),
  ["token"],
);

const Discord = platform(
  z.object({
    token: values.secret(values.token).optional(),
    command_prefix: values.word.default("/"),
    api_root: values.url.optional(),
    ...accessLists(values.numericId),
  }),
  ["token"],
);

const Lark = platform(
  z.object({
    app_id: values.larkAppId.optional(),
    app_secret: values.secret(values.token).optional(),
    use_cards: values.flag.default(true),
    domain: values.larkDomain.default("feishu"),
    ...accessLists(values.word),
  }),
  ["app_id", "app_secret"],
);

const Slack = platform(
  z.object({
    bot_token: values.secret(values.token).optional(),
    app_token: values.secret(values.token).optional(),
    api_root: values.url.optional(),
    ...accessLists(values.word),
  }),
  ["bot_token", "app_token"],
);

const GitHubKeys = z
  .object({
    token: values.secret(values.token).optional(),
    /** Without it no port is opened, and comments are only polled for. */
    webhook_secret: values.secret(values.text).optional(),
    host: values.word.default("127.0.0.1"),
    port: values.port.default(8790),
    max_mode: values.oneOf("code", "auto").default("code"),
    /** By `owner/repo`, in lower case. */
    repositories: z.record(
      values.matching(/^[\w.-]+\/[\w.-]+$/, "OWNER/REPO").toLowerCase(),
      z.object({ machine: values.word, path: values.path, public: values.flag.default(false) }),
    ),
    api_root: values.url.optional(),
    allowed_users: z.array(values.githubUser),
    admin_users: z.array(values.githubUser),
  })
  .transform(({ allowed_users, admin_users, ...rest }) => {
    // Nothing that needs an admin can be done in a thread, and no thread is open to everyone who writes in it.
    const access: AccessLists = {
      allowed_users: [...allowed_users, ...admin_users],
      allowed_chats: [],
      admin_users: [],
    };
    return { ...rest, ...access };
  });

const GitHub = withCheck(platform(GitHubKeys, ["token"]), (config, mapping) => {
  if (!config) return;
  if (config.allowed_users.length === 0) {
    mapping.report("warning", "allowed_users", "no users are listed, so every comment is ignored");
  }
  if (mapping.child("repositories").isEmpty) {
    mapping.report("warning", "repositories", "no repositories are listed, so every comment is ignored");
  }
});

/** The keys under `bot`. */
export const PLATFORM_SCHEMAS = { telegram: Telegram, discord: Discord, lark: Lark, slack: Slack, github: GitHub };

export type TelegramConfig = NonNullable<z.output<typeof Telegram>>;
export type DiscordConfig = NonNullable<z.output<typeof Discord>>;
export type LarkConfig = NonNullable<z.output<typeof Lark>>;
export type SlackConfig = NonNullable<z.output<typeof Slack>>;
export type GitHubConfig = NonNullable<z.output<typeof GitHub>>;

export type Bots = { readonly [Name in keyof typeof PLATFORM_SCHEMAS]?: z.output<(typeof PLATFORM_SCHEMAS)[Name]> };

/** Whether the file sets up at least one platform, and all of them are skipped. */
export function lacksEverySecret(
  { telegram, discord, lark, slack, github }: Bots,
  findings: readonly Finding[],
): boolean {
  return !(telegram ?? discord ?? lark ?? slack ?? github) && findings.some(({ message }) => message.endsWith(SKIPPED));
}

export const LACKS_EVERY_SECRET = {
  message: "No bot can run: its token is not set.",
  next: "Export the variable that the warning names, and try again.",
};
