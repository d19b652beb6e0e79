import { ApplicationFlags, DiscordAPIError, GatewayCloseCodes, REST, Routes } from "discord.js";
import * as z from "zod";
import type { BotIdentity } from "../../chat/platform.ts";
import type { DiscordConfig } from "../../config/bots.ts";
import { restOptionsFor } from "./adapter.ts";
import { explain, explainClose, inviteLink } from "./gateway.ts";

const Application = z.object({ id: z.string(), name: z.string(), flags: z.number().default(0) });
const MESSAGE_CONTENT = ApplicationFlags.GatewayMessageContent | ApplicationFlags.GatewayMessageContentLimited;

/** Uses only the REST API, because a token has a limited number of gateway logins a day. */
export async function identify(config: DiscordConfig): Promise<BotIdentity> {
  const rest = new REST({ ...restOptionsFor(config), retries: 0 }).setToken(config.token.reveal());
  const answer = await rest.get(Routes.currentApplication()).catch((cause: unknown) => {
    const isRefused = cause instanceof DiscordAPIError && cause.status === 401;
    throw new Error(isRefused ? explainClose(GatewayCloseCodes.AuthenticationFailed) : explain(cause), { cause });
  });
  const { id, name, flags } = Application.parse(answer);
  if ((flags & MESSAGE_CONTENT) === 0) throw new Error(explainClose(GatewayCloseCodes.DisallowedIntents));
  return { name, nextStep: `Invite it to your server with ${inviteLink(id)}` };
}
