import {
  type Logger,
  LogLevel,
  WebAPIPlatformError,
  WebAPIRateLimitedError,
  WebClient,
  type WebClientOptions,
} from "@slack/web-api";
import { fetch } from "undici";
import * as z from "zod";
import { DeliveryError } from "../../chat/adapter.ts";
import type { SlackConfig } from "../../config/bots.ts";
import { messageOf } from "../../lib/errors.ts";
import { proxyDispatcherFor } from "../../lib/proxy.ts";

const TIMEOUT_MS = 30_000;
const ignore = (): void => {};
/**
 * The SDK's logger would write to the console and bypass the masking of secrets. Anything important is also thrown as
 * an error.
 */
export const SILENT: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  setLevel: ignore,
  setName: ignore,
  getLevel: () => LogLevel.ERROR,
};

/** Slack's error codes, by what they mean for the outbox. */
const FAILURE_KINDS: readonly [RegExp, DeliveryError["kind"]][] = [
  [
    /^(message_not_found|cant_update_message|cant_delete_message|edit_window_closed|file_not_found|file_deleted)$/,
    "gone",
  ],
  [/^(channel_not_found|not_in_channel|is_archived|restricted_action\w*|messages_tab_disabled)$/, "away"],
  [
    /^(invalid_blocks\w*|msg_too_long|msg_blocks_too_long|no_text|invalid_arguments|missing_scope|file_upload\w+|storage_limit_reached)$/,
    "refused",
  ],
];

export function apiRootOf({ api_root }: SlackConfig): string {
  return api_root ?? "https://slack.com/api/";
}

/** The SDK's retries and rate limit waits are off. The outbox does both, and sends the newest text when it retries. */
export function clientOptionsFor(config: SlackConfig): WebClientOptions {
  const viaProxy = (url: string, init: object): Promise<unknown> =>
    fetch(url, { ...init, dispatcher: proxyDispatcherFor(String(url)) });
  return {
    slackApiUrl: apiRootOf(config),
    logger: SILENT,
    timeout: TIMEOUT_MS,
    retryConfig: { retries: 0 },
    rejectRateLimitedCalls: true,
    fetch: viaProxy as WebClientOptions["fetch"],
  };
}

export class SlackApi {
  private readonly client: WebClient;

  constructor(config: SlackConfig, token = config.bot_token) {
    this.client = new WebClient(token.reveal(), clientOptionsFor(config));
  }

  async call(method: string, args: Record<string, unknown> = {}): Promise<unknown> {
    try {
      return await this.client.apiCall(method, args);
    } catch (error) {
      if (error instanceof WebAPIRateLimitedError) {
        throw new DeliveryError("rate_limited", "rate limited", error.retryAfter * 1000);
      }
      const code = codeOf(error) ?? "";
      const kind = FAILURE_KINDS.find(([pattern]) => pattern.test(code))?.[1];
      throw kind ? new DeliveryError(kind, code) : error;
    }
  }

  async identify(): Promise<{ user_id: string; user: string }> {
    return z.object({ user_id: z.string(), user: z.string() }).parse(await this.call("auth.test"));
  }
}

/** Slack's error code, such as `invalid_auth`. An error page from a proxy has none. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof WebAPIPlatformError && /^\w+$/.test(error.data.error) ? error.data.error : undefined;
}

export function explain(error: unknown, key: "bot_token" | "app_token"): string {
  const whereToFind =
    key === "bot_token"
      ? "OAuth & Permissions; it begins with xoxb-"
      : "Basic Information, App-Level Tokens; it begins with xapp-";
  return /auth|token|account_inactive/.test(codeOf(error) ?? "")
    ? `Slack refused the token. Check bot.slack.${key} under ${whereToFind}.`
    : `Cannot reach Slack: ${messageOf(error).slice(0, 200)}`;
}
