import type { BotIdentity } from "../../chat/platform.ts";
import type { SlackConfig } from "../../config/bots.ts";
import { explain, SlackApi } from "./api.ts";

/**
 * Checks the app token by asking for a socket address. It does not connect, because Slack would then send it some of
 * the events.
 */
export async function identify(config: SlackConfig): Promise<BotIdentity> {
  const refuse =
    (key: "bot_token" | "app_token") =>
    (cause: unknown): never => {
      throw new Error(explain(cause, key), { cause });
    };
  const { user } = await new SlackApi(config).identify().catch(refuse("bot_token"));
  await new SlackApi(config, config.app_token).call("apps.connections.open").catch(refuse("app_token"));
  return {
    name: `@${user}`,
    nextStep: "Write to it under Apps, or /invite it to a channel. In Slack, a command begins with ! and not with /.",
  };
}
